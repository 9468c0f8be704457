import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inFolder, runTool } from '../verilog/icarus.js';
import { PROPERTIES, sourceOf, type WholeDesign } from './whole-design.js';

/** What is known of the first step in which a property's condition is met. Infinity stands for never. */
export interface Knowledge {
  earliest: number;
  latest: number;
  /** Absent where nothing is known of a last step. */
  isReached?: boolean;
}

const FRAMES = 12;

/** Each design as AIGER; nothing for one that Yosys cannot read. Many share one run, which is much faster. */
export function circuitsOf(designs: WholeDesign[]): (Buffer | undefined)[] {
  const named = (hasSecondClock: boolean) =>
    designs.flatMap(({ name, style }) => (style.hasSecondClock === hasSecondClock ? [name] : [])).join(' ');
  // No optimisation, which would take a missing initial value for one that does not matter.
  const script = [
    'read_verilog -sv -formal all.sv; hierarchy; proc; flatten; opt_clean; memory_collect; memory_map',
    ...(named(true) ? [`clk2fflogic -nopeepopt ${named(true)}`] : []),
    'async2sync; expose w:bad; opt_clean; wreduce -keepdc; dffunmap; aigmap; techmap; dffunmap',
    'setundef -undriven -zero; aigmap; opt_clean',
    ...designs.map(
      ({ name }) => `setattr -mod -unset top; setattr -mod -set top 1 ${name}; write_aiger -zinit ${name}`,
    ),
  ].join('; ');
  const circuits = inFolder((folder) => {
    writeFileSync(join(folder, 'all.sv'), designs.map(sourceOf).join(''));
    const isRead = runTool('yosys', ['-q', '-p', script], folder, 5 + designs.length) !== undefined;
    return isRead ? designs.map(({ name }) => readFileSync(join(folder, name))) : undefined;
  });
  const half = designs.length >> 1;
  return (
    circuits ?? (half === 0 ? [undefined] : [...circuitsOf(designs.slice(0, half)), ...circuitsOf(designs.slice(half))])
  );
}

/** What ABC makes of each property; nothing where it fails. */
export function askAbc(circuit: Buffer): Knowledge[] | undefined {
  const search = `read design.aig; strash; bmc3 -a -F ${FRAMES} -T 1; echo PDR; read design.aig; strash; pdr -a -T 1`;
  const output = inFolder((folder) => {
    writeFileSync(join(folder, 'design.aig'), circuit);
    return runTool('yosys-abc', ['-c', search], folder, 5);
  });
  if (output === undefined) return undefined;
  const [bounded, unbounded] = output.split(/^PDR/m);
  const frameIn = (text: string, index: number) =>
    new RegExp(`Output +${index} was (?:trivially )?asserted in frame +(\\d+)`).exec(text)?.[1];
  const isComplete = /Undecided = 0\b/.test(unbounded);
  return Array.from({ length: PROPERTIES }, (_, index) => {
    const shortest = frameIn(bounded, index);
    if (shortest !== undefined) return { earliest: Number(shortest), latest: Number(shortest), isReached: true };
    if (frameIn(unbounded, index) !== undefined) return { earliest: 0, latest: Infinity, isReached: true };
    return { earliest: isComplete ? Infinity : 0, latest: Infinity };
  });
}
