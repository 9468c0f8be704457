// A cheaper way than a twin to show that open values change no output: beside each term stands its taint, which says that
// it may depend on them. Taint is low only where the term is the same whatever those values are, by the rules of
// gate-level information flow tracking (Tiwari and others), so a proof holds for the twins too. A trace shows nothing.

import { Influence } from '../../../frontend/influence.js';
import type { Model } from '../../../ir/model.js';
import { isArray, isVariable, type Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';
import { fold } from '../../../ir/terms/traverse.js';
import { statesByVariable, type State } from '../../../ir/transition-system.js';
import { conditionsOf, isShut, type Exposure, type Origin } from './leaks.js';
import type { Monitors } from './monitors.js';
import type { Output } from './outputs.js';

/**
 * One bit of taint for each word makes the smaller problem. One for each bit also sees that a mask hides a field, or that
 * a shift register is flushed. A memory has one bit either way.
 */
export type Grain = 'words' | 'bits';

/** True where an output that counts may depend on `origin`. */
export function taintReaches(
  model: Model,
  monitors: Monitors,
  origin: Origin,
  { outputs, judged, staysBlank }: Omit<Exposure, 'outputs'> & { outputs: readonly Pick<Output, 'term' | 'counts'>[] },
  grain: Grain,
): Term {
  const { terms } = model;
  const stateOf = statesByVariable(model.states);
  const sources = conditionsOf(terms, origin);
  const reach = new Influence(
    model,
    outputs.map(({ term }) => term),
  ).of(sources.keys());
  const widthOf = (term: Term): number => (grain === 'words' || isArray(term) ? 1 : term.width);
  const ownTaint = (term: Term): Term => terms.replicate(sources.get(term) ?? terms.false, widthOf(term));

  const taints = new Map<Term, Term>();
  const pending: State[] = [];
  const compute = (term: Term): Term => {
    if (!reach.has(term) || (isVariable(term) && !stateOf.has(term))) return ownTaint(term);
    if (isVariable(term)) {
      pending.push(stateOf.get(term)!);
      return terms.variable(`$taint(${term.name})`, widthOf(term));
    }
    const below = term.operands.map((operand) => taints.get(operand)!);
    const passed = grain === 'bits' && !isArray(term) && bitTaint(terms, term, below);
    return terms.or(ownTaint(term), passed || terms.replicate(wordTaint(terms, term, below), widthOf(term)));
  };
  const taintOf = (root: Term): Term => fold(root, taints, compute, (term) => (reach.has(term) ? term.operands : []));
  const reaches = terms.orAll(outputs.map(({ term, counts }) => terms.and(counts, terms.reduceOr(taintOf(term)))));
  for (const { variable, initial, next } of pending)
    monitors.states.push({
      variable: taints.get(variable)!,
      initial: initial ? terms.or(ownTaint(variable), taintOf(initial)) : ownTaint(variable),
      next: next
        ? terms.ite(isShut(terms, staysBlank, sources, variable), terms.zero(widthOf(variable)), taintOf(next))
        : ownTaint(variable),
    });
  return terms.and(judged, reaches);
}

/** Whether any bit of a term is tainted, given the taints of its operands. */
function wordTaint(terms: Terms, { operator, operands }: Term, taints: readonly Term[]): Term {
  const any = taints.map((taint) => terms.reduceOr(taint));
  if (operator === 'ite') return terms.or(any[0], terms.ite(operands[0], any[1], any[2]));
  if (operator !== 'and' && operator !== 'or') return terms.orAll(any);
  const opens = operands.map((operand) => terms.reduceOr(operator === 'and' ? operand : terms.not(operand)));
  return gateTaint(terms, any, opens);
}

/** The taint of each bit, for the operators that treat bits apart. */
function bitTaint(terms: Terms, term: Term, taints: readonly Term[]): Term | undefined {
  const { operator, operands, width } = term;
  switch (operator) {
    case 'not':
      return taints[0];
    case 'xor':
      return terms.or(taints[0], taints[1]);
    case 'and':
    case 'or':
      return gateTaint(terms, taints, operator === 'and' ? operands : operands.map((operand) => terms.not(operand)));
    case 'ite': {
      const mayDiffer = terms.or(terms.xor(operands[1], operands[2]), terms.or(taints[1], taints[2]));
      return terms.ite(taints[0], mayDiffer, terms.ite(operands[0], taints[1], taints[2]));
    }
    case 'concat':
    case 'extract':
    case 'replicate':
      return terms.rebuild(term, taints);
    case 'shl':
    case 'lshr':
    case 'ashr':
      return terms.ite(terms.reduceOr(taints[1]), terms.ones(width), terms[operator](taints[0], operands[1]));
    default:
      return undefined;
  }
}

/** An operand of a gate that is clean, and decides the result, hides the other. Where it `opens`, it decides nothing. */
const gateTaint = (terms: Terms, [first, second]: readonly Term[], opens: readonly Term[]): Term =>
  terms.or(terms.and(first, terms.or(second, opens[1])), terms.and(second, opens[0]));
