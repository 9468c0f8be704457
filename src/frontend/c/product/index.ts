import type { Model } from '../../../ir/model.js';
import { Terms } from '../../../ir/terms/terms.js';
import { fail, SourceError } from '../../errors.js';
import type { Reporter } from '../../reporter.js';
import { insertPauses } from '../program/switching.js';
import { World } from '../execute/world.js';
import type { ProgramOptions } from '../program/options.js';
import type { Instruction, Program } from '../program/code.js';
import { assemble, withoutInputsInInitialValues } from './assemble.js';
import { isSignalArray } from './bridge.js';
import type { Encoding } from './encoding.js';
import { latchHints } from './latch-map.js';
import { encodeMachine } from './machine.js';
import { encodeUnrolled } from './unrolled.js';

/**
 * A program becomes a state machine where it can, since that lets every engine prove it. Under a bound it is unrolled
 * instead where it reads signals as arrays, uses the heap, or has a loop that a state machine would have to cut. A
 * directed test is unrolled to its end, since a state machine would need an invariant for each of its rounds.
 */
export function productOf(
  program: Program,
  given: Model | undefined,
  options: ProgramOptions,
  reporter: Reporter,
): Model {
  const kinds = new Set(
    program.routines.filter((each) => each !== program.entry).flatMap(({ code = [] }) => code.map(({ kind }) => kind)),
  );
  const uses = (...wanted: Instruction['kind'][]): boolean => wanted.some((kind) => kinds.has(kind));
  const design = given && uses('drive') ? withoutInputsInInitialValues(given) : given;
  const terms = design?.terms ?? new Terms();
  const world = (): World => new World(terms, program, options, reporter);
  const { bound } = options;
  const isThreaded = uses('par', 'wait', 'notify', 'lock');
  if (isThreaded) insertPauses(program);
  const array = design && program.statics.find(isSignalArray);
  if (array && isThreaded) fail(array.at, 'a model with threads cannot read signals as arrays; use next_cycle()');
  if (array && bound === undefined) fail(array.at, `'${array.name}' is indexed by cycle, so it needs --bound`);
  const hasCycles = design !== undefined || uses('cycle');
  const machine = (stutters: boolean): Encoding | undefined =>
    encodeMachine(world(), design, { isThreaded, stutters, hasCycles });

  const directed = (): Encoding | undefined => {
    try {
      return design?.properties.length === 0 && uses('cycle') && !array
        ? encodeUnrolled(world(), design, true)
        : undefined;
    } catch (error) {
      // A limit that unrolling breaks may be none for a state machine. Any other error comes again.
      if (error instanceof SourceError) return undefined;
      throw error;
    }
  };

  let encoding: Encoding;
  if (isThreaded || !hasCycles) encoding = machine(true)!;
  else if (bound === undefined) encoding = directed() ?? machine(false) ?? machine(true)!;
  else
    encoding =
      directed() ?? (array || uses('allocate') ? undefined : machine(false)) ?? encodeUnrolled(world(), design, false)!;
  const model = assemble(encoding, design);
  return design ? { ...model, hints: [...(design.hints ?? []), ...latchHints(model, design, encoding)] } : model;
}
