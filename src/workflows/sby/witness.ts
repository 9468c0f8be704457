// A trace in Yosys's witness format, which `sim -r` and `yosys-witness` read: the values that a run has chosen.
import type { Model } from '../../ir/model.js';
import { isConstant } from '../../ir/terms/term.js';
import type { Wave, Waveform } from '../../report/waveform.js';

/** The names of the instances on a path, from below the top module, and then the name within the last. */
export type Hierarchy = (path: readonly string[]) => string[];

export function witnessText(model: Model, { steps, waves }: Waveform, hierarchy: Hierarchy): string {
  // The Model names a variable after the signal that it stands for, with a range where it is only a part of that.
  const stems = (names: readonly string[]): Set<string> =>
    new Set(names.flatMap((name) => [name, name.replace(/\[[\d:]+\]$/, '')]));
  const free = stems(model.inputs.map(({ name }) => name));
  const open = stems(
    model.states.flatMap(({ variable, initial }) => (initial && isConstant(initial) ? [] : variable.name)),
  );
  const nameOf = ({ signal, part }: Wave): string => (part?.whole ?? signal).path.join('.');
  const everyStep = waves.filter((wave) => wave.signal.kind === 'input' || free.has(nameOf(wave)));
  const listed = new Set([...everyStep, ...waves.filter((wave) => open.has(nameOf(wave)))]);

  const pathOf = (path: readonly string[]): string[] => hierarchy(path).map((name) => `\\${name}`);
  // Yosys gives a memory one dimension.
  const pathOfWave = ({ signal, part }: Wave): string[] =>
    part
      ? [...pathOf(part.whole.path), `\\[${part.index! + BigInt(part.whole.words?.first ?? 0)}]`]
      : pathOf(signal.path);
  const positions = [...listed].map(() => 0);
  const bitsAt = (step: number): string =>
    (step === 0 ? [...listed] : everyStep)
      .map(({ changes, width }, index) => {
        if (changes[positions[index] + 1]?.step === step) positions[index]++;
        return changes[positions[index]].value.toString(2).padStart(width, '0');
      })
      .reverse()
      .join('');
  const witness = {
    format: 'Yosys Witness Trace',
    generator: 'rtlprove',
    clocks: (model.clocks ?? []).map(({ path, edge }) => ({ path: pathOf(path), edge, offset: 0 })),
    signals: [...listed].map((wave, index) => ({
      path: pathOfWave(wave),
      width: wave.width,
      offset: 0,
      init_only: index >= everyStep.length,
    })),
    steps: Array.from({ length: steps }, (_, step) => ({ bits: bitsAt(step) })),
  };
  return `${JSON.stringify(witness, null, 1)}\n`;
}
