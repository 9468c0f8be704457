import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { LIMITS as C_LIMITS } from '../../../src/frontend/c/program/limits.js';
import { LIMITS } from '../../../src/frontend/verilog/design/limits.js';
import { systemOf, type Model } from '../../../src/ir/model.js';
import { allVariables } from '../../../src/ir/transition-system.js';
import { formatDiagnostic, InputError } from '../../../src/source/diagnostics.js';
import { variablesOf } from '../../../src/ir/terms/traverse.js';
import { interruptible } from '../../../src/portfolio/pool/interruptible.js';
import { folderWith } from '../command.js';
import { Random } from '../random.js';
import { formatsOf, type Format } from './formats.js';
import { mutated } from './mutator.js';
import { NEIGHBOURS } from './originals.js';

const PATIENCE_MILLISECONDS = 20_000;
const WATCHED_TOGETHER = 200;
/** These are about what a file lacks, and so have no place in it. */
const WITHOUT_PLACE = /no function 'main'|reads no file|no module/;

export interface Reading {
  readonly seed: number;
  readonly format: string;
  /** `result`, `error`, or what went wrong. */
  readonly outcome: string;
  readonly milliseconds: number;
}

/** Damaged files of every format. Each must give a result or a located error, and soon. */
export class Mutants {
  private readonly folder = folderWith(NEIGHBOURS);
  private readonly formats: (Format & { sound: string[] })[];

  /** `root` is that of the repository. */
  constructor(root: string) {
    this.formats = formatsOf(root).flatMap((format) => {
      const isSound = (text: string) => this.outcome(format, Buffer.from(text, 'latin1'), new Random(0)) === 'result';
      return Array(format.share).fill({ ...format, sound: format.originals.filter(isSound) });
    });
  }

  make(seed: number) {
    const random = new Random(seed);
    const format = this.formats[seed % this.formats.length];
    const [original, donor] = [
      random.pick(random.chance(0.9) ? format.sound : format.originals),
      random.pick(format.originals),
    ];
    return {
      format,
      random,
      bytes: Buffer.from(mutated(original, donor, format.words.split(/\s+/), random), 'latin1'),
    };
  }

  *read(first: number, count: number): Generator<Reading> {
    // A watchdog costs more than most mutants do, so several share one.
    for (let seed = first; seed < first + count;) {
      const readings: Reading[] = [];
      const [end, start] = [Math.min(seed + WATCHED_TOGETHER, first + count), performance.now()];
      const { stopped } = interruptible(() => {
        for (; seed < end && performance.now() - start < PATIENCE_MILLISECONDS / 10; seed++)
          readings.push(this.readOne(seed));
      }, PATIENCE_MILLISECONDS);
      yield* readings;
      if (stopped === 'interrupt') return;
      if (stopped)
        yield {
          format: this.make(seed).format.name,
          seed: seed++,
          outcome: 'no answer',
          milliseconds: PATIENCE_MILLISECONDS,
        };
    }
  }

  private readOne(seed: number): Reading {
    const start = performance.now();
    const { format, bytes, random } = this.make(seed);
    const outcome = this.outcome(format, bytes, random);
    return { seed, format: format.name, outcome, milliseconds: Math.round(performance.now() - start) };
  }

  private outcome(format: Format, bytes: Buffer, random: Random) {
    const path = join(this.folder, `mutant${random.pick(format.extensions)}`);
    writeFileSync(path, bytes);
    return outcomeOf(() => format.read(path, random));
  }
}

function outcomeOf(read: () => Model | void) {
  const usual = [{ ...LIMITS }, { ...C_LIMITS }];
  // A damaged loop often has no end, and takes seconds to reach the real limits. Those have tests of their own.
  Object.assign(LIMITS, { loopIterations: 2048, openLoopIterations: 256, steps: 8192, generateIterations: 512 });
  Object.assign(C_LIMITS, { knownIterations: 2048, breakableIterations: 64, callDepth: 64, instructions: 20_000 });
  try {
    const model = read();
    if (model) requireSound(model);
    return 'result';
  } catch (error) {
    if (!(error instanceof InputError)) return (error as Error).stack!;
    const unclear = error.diagnostics.find(
      ({ position, message }) =>
        /\bundefined'|\bNaN\b|\[object |nested too deeply/.test(message) ||
        !(position ? position.line >= 0 && position.column > 0 : WITHOUT_PLACE.test(message)),
    );
    return unclear ? `an unclear error: ${formatDiagnostic(unclear)}` : 'error';
  } finally {
    Object.assign(LIMITS, usual[0]);
    Object.assign(C_LIMITS, usual[1]);
  }
}

/** What the engines take for granted of a Model. */
function requireSound(model: Model) {
  const system = systemOf(model);
  const conditions = [
    ...system.constraints,
    ...system.initialConstraints,
    ...model.properties.map(({ target }) => target),
  ];
  const values = system.states.flatMap(({ variable, initial, next }) =>
    [initial, next].flatMap((value) => (value ? [{ variable, value }] : [])),
  );
  const known = new Set(allVariables(system));
  const stray = variablesOf([...conditions, ...values.map(({ value }) => value)]).find((each) => !known.has(each));
  if (stray) throw new Error(`${stray.name} is no variable of the model`);
  if (conditions.some(({ width }) => width !== 1)) throw new Error('a condition is not one bit wide');
  if (values.some(({ variable, value }) => variable.width !== value.width || variable.indexWidth !== value.indexWidth))
    throw new Error('a state and its value differ in sort');
}
