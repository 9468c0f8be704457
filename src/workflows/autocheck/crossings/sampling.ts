// What a register may take from others that change at the same moment, and where that leads.

import type { Register } from '../../../frontend/verilog/watch/observations.js';
import { allOnes, isArray, type Term } from '../../../ir/terms/term.js';
import { substitution } from '../../../ir/terms/traverse.js';
import type { Candidates } from '../common/candidates.js';
import type { Output } from '../common/outputs.js';

/** In terms of the Model. */
export interface Mistake {
  /** What the receiver takes if each changing bit of its sources is seen old or new at will. */
  readonly taken: Term;
  /** That is not what it takes when they stand still. */
  readonly occurs: Term;
}

export function takenWhileChanging(
  { terms, netlist, monitors }: Candidates,
  receiver: Register,
  sources: readonly Register[],
  bits = allOnes(receiver.value.width),
): Mistake {
  const { inModel } = netlist;
  const seen = sources.map(({ value, next }): [Term, Term] => {
    if (isArray(value)) return [value, next!];
    const early = monitors.input(`early(${value.name})`, value.width);
    return [value, terms.xor(value, next ? terms.and(early, terms.xor(value, next)) : early)];
  });
  const [steady, taken] = [receiver.next!, substitution(terms, seen)(receiver.next!)].map(inModel);
  const address = isArray(steady) ? monitors.input('word', steady.indexWidth) : undefined;
  const [left, right] = [steady, taken].map((term) => (address ? terms.read(term, address) : term));
  return { taken, occurs: terms.reduceOr(terms.and(terms.xor(left, right), terms.constant(steady.width, bits))) };
}

/**
 * True where an output that counts differs from that of a twin, in which the receivers made their mistakes. Until the
 * first mistake the twin is the design itself, so a proof that there is none settles this too.
 */
export function twinAfterHazard(
  { terms, netlist, monitors }: Candidates,
  mistakes: ReadonlyMap<Register, Mistake>,
  outputs: readonly Output[],
): Term {
  const { inModel } = netlist;
  const [{ clock }] = mistakes.keys();
  const erred = monitors.clocked(clock, terms.true, terms.false);
  erred.load(
    terms.or(
      erred.value,
      terms.and(monitors.isFirstRun, terms.orAll([...mistakes.values()].map(({ occurs }) => occurs))),
    ),
  );
  const copies = new Map(
    [...netlist.downstream(mistakes.keys())].map((register) => [
      register,
      monitors.clocked(register.clock, register.value, undefined, (stored) =>
        terms.ite(erred.value, stored, inModel(register.value)),
      ),
    ]),
  );
  const inTwin = substitution(
    terms,
    [...copies].map(([{ value }, copy]) => [value, copy.value]),
  );
  for (const [register, copy] of copies) {
    const [next, mistake] = [inModel(inTwin(register.next!)), mistakes.get(register)];
    copy.load(mistake ? terms.ite(terms.and(monitors.isFirstRun, mistake.occurs), mistake.taken, next) : next);
  }
  const differences = outputs.map(({ term, counts }) => inModel(terms.and(counts, terms.ne(term, inTwin(term)))));
  return terms.and(erred.value, terms.orAll(differences));
}
