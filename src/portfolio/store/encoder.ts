import { FALSE, type Edge } from '../../ir/aig/aig.js';
import { coneOf } from '../../ir/aig/traverse.js';
import type { BlastedSystem } from '../../ir/blast/blasted-system.js';
import type { Value } from '../../ir/terms/evaluate.js';
import type { Term } from '../../ir/terms/term.js';
import { fold } from '../../ir/terms/traverse.js';
import type { Trace } from '../../ir/trace.js';
import { allVariables, type TransitionSystem } from '../../ir/transition-system.js';
import type { StoredNode, StoredStep, StoredTerm, StoredValue } from './format.js';

/** Collects the terms and gates that stored facts and traces speak of. */
export class Encoder {
  readonly terms: StoredTerm[] = [];
  readonly nodes: StoredNode[] = [];
  private readonly termPlaces = new Map<Term, number>();
  private readonly edges = new Map([[0, FALSE]]);
  private readonly variablePlaces: ReadonlyMap<Term, number>;

  constructor(
    system: TransitionSystem,
    private readonly blasted?: BlastedSystem,
  ) {
    this.variablePlaces = new Map(allVariables(system).map((variable, place) => [variable, place]));
  }

  readonly term = (root: Term): number => fold(root, this.termPlaces, (term) => this.terms.push(this.entry(term)) - 1);

  /** Of the whole circuit. */
  readonly edge = (edge: Edge): number => {
    const { edges, nodes } = this;
    const blasted = this.blasted!;
    const { aig } = blasted;
    const known = (each: Edge): number => edges.get(each >> 1)! ^ (each & 1);
    for (const node of edges.has(edge >> 1) ? [] : coneOf(aig, [edge], (each) => edges.has(each))) {
      if (aig.isAnd(node)) nodes.push(['and', known(aig.left(node)), known(aig.right(node))]);
      else {
        const { term, position } = blasted.ownerOf(node);
        nodes.push(['bit', term === blasted.first.variable ? null : this.term(term), position]);
      }
      edges.set(node, 2 * nodes.length);
    }
    return known(edge);
  };

  steps(trace: Trace): StoredStep[] {
    const hex = (value: bigint): string => value.toString(16);
    const encode = (value: Value): StoredValue =>
      typeof value === 'bigint'
        ? hex(value)
        : [hex(value.fallback), value.entries().map(([index, word]) => [hex(index), hex(word)])];
    const steps: [count: number, values: StoredStep[1]][] = [];
    trace.forEach((step, index) => {
      if (index > 0 && step === trace[index - 1]) return void steps.at(-1)![0]++;
      const chosen = [...step].filter(([, value]) => value !== 0n);
      steps.push([1, chosen.map(([variable, value]) => [this.term(variable), encode(value)])]);
    });
    return steps;
  }

  private entry(term: Term): StoredTerm {
    const { operator, width, indexWidth, low, operands, value, name } = term;
    if (operator === 'constant') return [operator, width, value.toString(16)];
    if (operator !== 'variable')
      return [operator, width, indexWidth, low, ...operands.map((operand) => this.termPlaces.get(operand)!)];
    const place = this.variablePlaces.get(term);
    return place === undefined ? ['auxiliary', name, width, indexWidth] : [operator, place];
  }
}
