import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeAiger } from '../../../src/export/aiger.js';
import { readBtor2 } from '../../../src/frontend/btor2/index.js';
import { Random } from '../random.js';
import { inFolder, runTool, simulate, stimulusOf } from '../verilog/icarus.js';
import { PROPERTIES, sourceOf, type WholeDesign } from './whole-design.js';

/** What is known of the first step in which a property's condition is met. Infinity stands for never. */
export interface Knowledge {
  earliest: number;
  latest: number;
  /** Absent where nothing is known of a last step. */
  isReached?: boolean;
}

const FRAMES = 12;

/** Yosys takes seconds to turn a design into gates, so it does that for one in so many. */
const GATES_EVERY = 10;

/** Nothing where Yosys refuses the design. */
function readByYosys(design: WholeDesign, outputs: string[], writing: string) {
  // No optimisation, which would take a missing initial value for one that does not matter.
  const script = [
    `read_verilog -sv -formal design.sv; hierarchy -top ${design.name}; proc; flatten`,
    `setundef -undriven -anyconst; memory_collect; memory_map; expose w:${outputs.join(' w:')}; opt_clean`,
    design.style.hasSecondClock ? 'clk2fflogic -nopeepopt' : 'async2sync',
    `dffunmap; setundef -undriven -zero; ${writing} circuit`,
  ].join('; ');
  return inFolder((folder) => {
    writeFileSync(join(folder, 'design.sv'), sourceOf(design));
    const isRead = runTool('yosys', ['-q', '-p', script], folder, 3) !== undefined;
    return isRead ? readFileSync(join(folder, 'circuit')) : undefined;
  });
}

/** The design as AIGER, read by Yosys. Mostly our own code makes the gates of its words. */
export function circuitOf(design: WholeDesign) {
  const toGates = 'wreduce -keepdc; aigmap; techmap; dffunmap; setundef -zero; aigmap; opt_clean';
  if (design.seed % GATES_EVERY === 0) return readByYosys(design, ['bad'], `${toGates}; write_aiger -zinit`);
  const words = readByYosys(design, ['bad'], 'write_btor');
  return words && writeAiger(readBtor2('circuit', withBadStates(words.toString())));
}

/** What Yosys's reading of the design shows, under the stimulus that Icarus gets. */
export function valuesInYosys(design: WholeDesign) {
  const words = readByYosys(design, design.observed, 'write_btor');
  return words && simulate(readBtor2('circuit', words.toString()), stimulusOf(design), design.observed, new Random(1));
}

function withBadStates(btor: string) {
  const [, bad] = /^\d+ output (\d+) bad\b/m.exec(btor)!;
  const sort = btor.split('\n').length;
  const lines = Array.from({ length: PROPERTIES }, (_, index) => {
    const bit = sort + 2 * index + 1;
    return `${bit} slice ${sort} ${bad} ${index} ${index}\n${bit + 1} bad ${bit}\n`;
  });
  return `${btor}${sort} sort bitvec 1\n${lines.join('')}`;
}

/** What ABC makes of each property; nothing where it fails. */
export function askAbc(circuit: Buffer): Knowledge[] | undefined {
  const read = 'read design.aig; logic; undc; strash; zero';
  const search = `${read}; bmc3 -a -x -F ${FRAMES} -T 1; echo PDR; ${read}; pdr -a -T 1`;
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
