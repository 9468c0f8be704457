// A claim about whatever word of a memory is read needs an invariant about all its words, which predicates cannot state.
// So a variable that is arbitrary and fixed foretells the address whose word will break the claim, and history variables
// carry each address along with the word that was read there, through registers and stalls. A failure counts only where
// the two agree, and any real failure has a run in which they do (Mann, Irfan, Griggio, Padon and Barrett). An invariant
// about the foretold word holds of every word, and is used at the address that the history names.
import { appendTo } from '../../../base/maps.js';
import { parameters } from '../../../base/parameters.js';
import { dependencies } from '../../../ir/cone.js';
import type { Proof } from '../../../ir/proof.js';
import { isArray, isBit, isVariable, type Term } from '../../../ir/terms/term.js';
import { fold } from '../../../ir/terms/traverse.js';
import { statesByVariable, type State, type TransitionSystem } from '../../../ir/transition-system.js';
import type { Reformulation } from './reformulation.js';

/** Undefined where the target depends on no read of `memory`, or on one through too many registers. */
export function withProphecy(system: TransitionSystem, target: Term, memory: Term): Reformulation | undefined {
  const { terms } = system;
  const stateOf = statesByVariable(system.states);
  const { reads, derived } = flowFrom(system, target, memory);
  if (!derived.has(target)) return undefined;

  /** By register, the address from which its value comes. */
  const histories = new Map<Term, Term>();
  const addresses = new Map<Term, Term>();
  const sourcesOf = (term: Term): readonly Term[] =>
    reads.has(term) ? [] : term.operands.filter((operand) => derived.has(operand));
  const addressIn = (term: Term): Term => {
    if (reads.has(term)) return term.operands[1];
    if (isVariable(term))
      return histories.set(term, terms.variable(`$from(${term.name})`, memory.indexWidth)).get(term)!;
    const [first, second, third] = term.operands.map((operand) => addresses.get(operand));
    const [choice] = term.operands;
    if (term.operator === 'ite' && second && third) return terms.ite(choice, second, third);
    if (term.operator === 'ite') return second ?? third ?? first!;
    // The operand that decides a connective is the one to follow.
    if (isBit(term) && first && second && term.operator === 'or') return terms.ite(choice, first, second);
    if (isBit(term) && first && second && term.operator === 'and') return terms.ite(choice, second, first);
    return addresses.get(sourcesOf(term)[0])!;
  };
  const address = fold(target, addresses, addressIn, sourcesOf);
  const auxiliary: State[] = [];
  for (const [register, variable] of histories) {
    if (histories.size > parameters.cegar.maxHistories) return undefined;
    auxiliary.push({ variable, next: fold(stateOf.get(register)!.next!, addresses, addressIn, sourcesOf) });
  }

  const index = terms.variable('$foretold', memory.indexWidth);
  auxiliary.push({ variable: index, next: index });
  const added = new Set(auxiliary.map(({ variable }) => variable));
  return {
    system: { ...system, states: [...system.states, ...auxiliary] },
    target: terms.and(target, terms.eq(address, index)),
    forward: (condition) => condition,
    proofOf: ({ lemmas }): Proof => ({
      lemmas: lemmas.map((lemma) => ({ ...lemma, forAll: { index, instances: [address] } })),
      auxiliary,
    }),
    traceOf: (trace) => trace.map((choices) => new Map([...choices].filter(([variable]) => !added.has(variable)))),
  };
}

/** The reads of a memory in the target's cone, and the words and bits that are computed from them. */
function flowFrom(system: TransitionSystem, target: Term, memory: Term): { reads: Set<Term>; derived: Set<Term> } {
  const users = new Map<Term, Term[]>();
  for (const node of dependencies(system, [target]))
    for (const operand of node.operands) appendTo(users, operand, node);
  for (const { variable, next } of system.states) if (next) appendTo(users, next, variable);
  const closure = (starts: Iterable<Term>, admits: (term: Term) => boolean): Set<Term> => {
    const reached = new Set(starts);
    for (const term of reached) for (const user of users.get(term) ?? []) if (admits(user)) reached.add(user);
    return reached;
  };
  const versions = [...closure([memory], isArray)];
  const reads = new Set(
    versions.flatMap((each) => users.get(each) ?? []).filter(({ operator }) => operator === 'read'),
  );
  return { reads, derived: closure(reads, (term) => !isArray(term)) };
}
