// Guesses that come from the claim itself. One about a memory speaks of a word only at the moment it is read: "if the
// head is at the marked place, the word at the head is right". With the equation put in and then dropped, it speaks of
// that word at all times. An input that is left over becomes an arbitrary index, which is a prophecy of the address
// that will be read (Mann, Irfan, Griggio, Padon and Barrett). Random runs seldom suggest these in a large memory.
import { parameters } from '../../base/parameters.js';
import { isBit, isConstant, isVariable, type Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';
import { disjunctsOf, substitution, variablesOf } from '../../ir/terms/traverse.js';
import type { TransitionSystem } from '../../ir/transition-system.js';
import type { Vocabulary } from './vocabulary.js';

/** With `index`, only the guesses that speak of it. */
export function generalizationsOf(system: TransitionSystem, claims: readonly Term[], index?: Term): Term[] {
  const { terms } = system;
  const inputs = new Set(system.inputs);
  const inputsOf = (term: Term): Term[] => variablesOf([term]).filter((variable) => inputs.has(variable));
  const guesses = new Set<Term>();
  const clauses = new Set(claims);
  for (const clause of clauses) {
    if (clauses.size > parameters.invariants.maxGeneralizations) break;
    const literals = disjunctsOf(terms, clause);
    for (const literal of literals) {
      const rest = terms.orAll(literals.filter((each) => each !== literal));
      for (const solution of solutionsOf(terms, terms.not(literal))) clauses.add(substitution(terms, [solution])(rest));
    }
    const address = inputsOf(clause).find(({ width }) => width === index?.width);
    if (index && !address) continue;
    const fixed = substitution(terms, address ? [[address, index!]] : []);
    const onState = literals.map(fixed).filter((literal) => inputsOf(literal).length === 0);
    guesses.add(terms.orAll(onState));
    const isFlag = (literal: Term): boolean => isVariable(literal.operator === 'not' ? literal.operands[0] : literal);
    for (const guard of [terms.false, ...onState.filter(isFlag)])
      for (const literal of onState) guesses.add(terms.or(guard, literal)).add(terms.or(guard, terms.not(literal)));
  }
  return [...guesses].filter((guess) => !isConstant(guess) && (!index || variablesOf([guess]).includes(index)));
}

/** The ways to make an equation of words true by replacing one variable. */
function solutionsOf(terms: Terms, { operator, operands }: Term): [variable: Term, value: Term][] {
  if (operator !== 'eq' || isBit(operands[0])) return [];
  return [operands, operands.toReversed()].flatMap(([side, value]): [Term, Term][] => {
    const variable = side.operator === 'extract' ? side.operands[0] : side;
    if (!isVariable(variable) || isConstant(value) || variablesOf([value]).includes(variable)) return [];
    const top = side.low + side.width;
    const above = top < variable.width ? [terms.extract(variable, variable.width - 1, top)] : [];
    const below = side.low > 0 ? [terms.extract(variable, side.low - 1, 0)] : [];
    return [[variable, terms.concat([...above, value, ...below])]];
  });
}

/**
 * A memory that is cleared word by word keeps a claim only behind the pointer that sweeps it, or once a flag says that it
 * is done. So each plain claim about all words is also guessed under each such condition.
 */
export function duringSweeps(terms: Terms, quantified: readonly Term[], { fixedIndex, flags }: Vocabulary): Term[] {
  const { maxSweepPositions, maxSweepFlags, maxSweptClaims } = parameters.invariants;
  const conditions = [...fixedIndex!.positions.slice(0, maxSweepPositions), ...flags.slice(0, maxSweepFlags)];
  return quantified
    .filter((guess) => disjunctsOf(terms, guess).length === 1)
    .slice(0, maxSweptClaims)
    .flatMap((guess) => conditions.flatMap((each) => [terms.or(each, guess), terms.implies(each, guess)]));
}
