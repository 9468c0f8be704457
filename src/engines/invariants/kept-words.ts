// A checker often keeps a copy of one word as it goes into a memory, and compares the two when that comes out. The proof
// must say where the word is in between, and no register of the design need know. So a history variable notes the
// address at which each copy was written. It only watches, and so changes no run.
import { parameters } from '../../base/parameters.js';
import { dependencies } from '../../ir/cone.js';
import { isArray, isConstant, type Term } from '../../ir/terms/term.js';
import { armsOf, choicesOf, fold, variablesOf } from '../../ir/terms/traverse.js';
import { frozenRegisters, type State, type TransitionSystem } from '../../ir/transition-system.js';

export interface KeptWord {
  readonly memory: Term;
  readonly copy: Term;
  readonly address: Term;
  /** The address as an auxiliary variable, where the design has none. */
  readonly history?: State;
}

export function keptWords(system: TransitionSystem, targets: readonly Term[]): KeptWord[] {
  const { terms, states } = system;
  const cone = dependencies(system, targets);
  const registers = states.filter(({ variable, next }) => next && cone.has(variable));
  const fixed = frozenRegisters(registers);
  const kept: KeptWord[] = [];
  for (const { variable: memory, next: contents } of registers.filter(({ variable }) => isArray(variable))) {
    const addresses = addressesByData(contents!);
    for (const { variable: copy, next } of registers) {
      if (isArray(copy) || copy.width !== memory.width || !isCopy(copy, next!, addresses)) continue;
      if (kept.length === parameters.invariants.maxKeptWords) return kept;
      const chosen = variablesOf([next!]).find((each) => fixed.has(each) && each.width >= memory.indexWidth);
      const address = chosen
        ? terms.resize(chosen, memory.indexWidth)
        : terms.variable(`$address(${copy.name})`, memory.indexWidth);
      const followed = new Map<Term, Term>();
      const follow = (term: Term): Term => {
        const [taken, untaken] = armsOf(term).map((arm) => followed.get(arm)!);
        return addresses.get(term) ?? (taken ? terms.ite(term.operands[0], taken, untaken) : address);
      };
      const history = chosen ? undefined : { variable: address, next: fold(next!, followed, follow, armsOf) };
      kept.push({ memory, copy, address, history });
    }
  }
  return kept;
}

export const historiesOf = (kept: readonly KeptWord[]): State[] => kept.flatMap(({ history }) => history ?? []);

/** It can take a word as that is written, and hold it. */
function isCopy(register: Term, next: Term, addresses: ReadonlyMap<Term, Term>): boolean {
  const choices = choicesOf(next);
  return choices.has(register) && [...choices].some((choice) => addresses.has(choice));
}

function addressesByData(contents: Term): Map<Term, Term> {
  const addresses = new Map<Term, Term>();
  const versions = new Set([contents]);
  for (const version of versions) {
    for (const operand of version.operands) if (isArray(operand)) versions.add(operand);
    if (version.operator !== 'write') continue;
    const [, address, word] = version.operands;
    for (const data of choicesOf(word)) if (!isConstant(data)) addresses.set(data, address);
  }
  return addresses;
}
