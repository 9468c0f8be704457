// Whose duty an assumption is. One inside a design instance is that block's rule for its parent: where the parent's
// logic drives what it reads, assuming it would cut off just the runs on which the parent is wrong.
import { getOrMake } from '../../../base/maps.js';
import { isArray, isVariable, type Term } from '../../../ir/terms/term.js';
import { findComponents } from '../../components.js';
import { rootsOf } from '../design/traverse.js';
import { nameOf, type Variable } from '../design/tree.js';
import { annotationOf } from '../execute/annotated-terms.js';
import type { Lowered } from './checks.js';
import type { Lowering } from './lowering.js';
import type { Word } from './words.js';

const RESET_NAME = /(^|_)[as]?(rst|reset)(n|_|\d|$)/i;

export class AssumptionReader {
  /** For each instance that drives something outside itself: the variables out there, its own ports aside. */
  private readonly blocks = new Map<string, Set<Variable>>();
  private readonly freedom = new Map<Term, boolean>();

  constructor(private readonly lowering: Lowering) {
    const { variables, drivers, processes } = lowering.design;
    const block = (path: readonly string[]): Set<Variable> => getOrMake(this.blocks, path.join('.'), () => new Set());
    for (const { path, direction } of variables)
      if (direction === 'output' || direction === 'inout') block(path.slice(0, -1));
    // A module may also drive through an interface.
    const writers = [
      ...drivers.flatMap(({ scope, target, port }) => (port ? [] : { scope, written: rootsOf(target) })),
      ...processes.map(({ scope, footprint }) => ({
        scope,
        written: [...footprint.blocking, ...footprint.nonblocking],
      })),
    ];
    for (const { scope, written } of writers)
      for (const variable of written)
        for (let depth = scope.length; depth > 1 && !isWithin(variable, scope.slice(0, depth)); depth--)
          if (lowering.design.instances.has(scope.slice(0, depth).join('.')))
            block(scope.slice(0, depth)).add(variable);
  }

  /** The logic around the assumption's design instance drives one of the inputs that it reads. */
  isParentsDuty(lowered: Lowered): boolean {
    const { nets, draft, timing, resets } = this.lowering;
    const { instance } = lowered.check;
    const depth = instance.findLastIndex(
      (_, last) => last > 0 && this.blocks.has(instance.slice(0, last + 1).join('.')),
    );
    if (depth < 0) return false;
    const path = instance.slice(0, depth + 1);
    const driven = this.blocks.get(path.join('.'))!;
    const isInput = (variable: Variable): boolean =>
      isWithin(variable, path)
        ? variable.direction === 'input' && variable.path.length === path.length + 1
        : !driven.has(variable);
    const isReset = ({ value, variable, width }: Word): boolean =>
      width === 1 &&
      (RESET_NAME.test(nameOf(variable)) || [...resets].some((reset) => timing.clocks.areOneNet(reset, value)));
    const inputs: Word[] = [];
    this.walk(lowered, (term) => {
      const word = nets.wordOf(term);
      if (!word || word.variable.isAssertionLocal) return isArray(term) ? [] : draft.sourcesOf(term);
      if (isInput(word.variable)) inputs.push(word);
      return word.isRegister || isInput(word.variable) ? [] : draft.sourcesOf(term);
    });
    const data = inputs.filter((word) => !isReset(word)).map(({ value }) => value);
    const varying = data.filter((input) => !timing.clocks.isConstant(input));
    // Beside a free input, a tied one only says which mode the rule is about.
    return varying.length > 0 ? varying.some((input) => !this.isFree(input)) : data.length > 0;
  }

  /** It reads no free value in its own step. */
  cutsRuns(lowered: Lowered): boolean {
    const { draft, timing } = this.lowering;
    let steers = lowered.isInitial === true;
    this.walk(lowered, (term) => {
      steers ||= isVariable(term) && this.isChoice(term);
      return draft.roles.get(term)?.kind === 'state' && !timing.samples.has(term) ? [] : draft.sourcesOf(term);
    });
    return !steers && lowered.isReached === true;
  }

  /** Visits what an assumption reads, its clock and its `disable iff` aside. */
  private walk({ target, recurring, disabled }: Lowered, next: (term: Term) => readonly Term[]): void {
    const { clockTerms } = this.lowering.timing;
    const seen = new Set([target, ...recurring]);
    const isDisable = (term: Term): boolean =>
      term === disabled || (disabled?.operator === 'not' && term === disabled.operands[0]);
    for (const term of seen)
      if (!clockTerms.has(term) && !isDisable(term)) for (const source of next(term)) seen.add(source);
  }

  /** An input, or a constant that is chosen freely. */
  private isChoice(variable: Term): boolean {
    const role = this.lowering.draft.roles.get(variable);
    return !role || (role.kind === 'state' && role.next() === variable && !role.initial());
  }

  /** Only wiring lies between it and free values. */
  private isFree(root: Term): boolean {
    const { draft, nets } = this.lowering;
    const isOutside = (term: Term): boolean => {
      const { path, direction } = nets.wordOf(term)?.variable ?? {};
      return path?.length === 2 && direction === 'input';
    };
    const isWiring = (term: Term): boolean =>
      draft.roles.get(term)?.kind === 'wire' ||
      annotationOf(term) === 'known' ||
      ['extract', 'concat', 'not', 'constant'].includes(term.operator);
    const sourcesOf = (term: Term): readonly Term[] =>
      isWiring(term) && !isOutside(term) ? draft.sourcesOf(term) : [];
    findComponents(
      root,
      sourcesOf,
      (term) => this.freedom.has(term),
      (component) => {
        const isFree = component.every((term) =>
          isWiring(term)
            ? sourcesOf(term).every((source) => this.freedom.get(source) !== false)
            : isVariable(term) && this.isChoice(term),
        );
        for (const term of component) this.freedom.set(term, isFree);
      },
    );
    return this.freedom.get(root)!;
  }
}

const isWithin = ({ path }: Variable, instance: readonly string[]): boolean =>
  instance.every((name, depth) => path[depth] === name);
