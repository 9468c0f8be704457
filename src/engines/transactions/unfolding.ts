// One pass of symbolic simulation over the control graph, which gives a table of cases.
import { appendTo, getOrMake, groupBy } from '../../base/maps.js';
import { parameters } from '../../base/parameters.js';
import { sliceIsOver, type Work } from '../../base/work.js';
import { SymbolicStep } from '../../ir/symbolic-step.js';
import { literalEquation } from '../../ir/terms/equation.js';
import { evaluator } from '../../ir/terms/evaluate.js';
import { bitLength, isArray, isConstant, type Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';
import { conjunctsOf, variablesOf } from '../../ir/terms/traverse.js';
import { statesByVariable, type State, type TransitionSystem } from '../../ir/transition-system.js';
import type { CaseSplitter } from '../../solvers/sweeping/case-splitter.js';
import { Signatures } from '../../solvers/sweeping/signatures.js';
import { comesRound, type Arrival, type Node } from './cases.js';
import type { Edge, Place } from './control-graph.js';
import { Relation } from './relation.js';
import type { Stage } from './schedule.js';

/** What is learned in one pass, and kept for the next. */
export class Knowledge {
  readonly relations = new Map<Place, Relation>();
  /** The heads of loops that cannot be unrolled, or waited in. */
  readonly endless = new Set<Place>();
  readonly signatures = new Signatures();
  /** All cuts use the same parameters, so that a transaction has the same terms from whichever it starts. */
  readonly parameters = new Map<Term, Term>();
}

export class Unfolding {
  readonly nodes: Node[] = [];
  /** The claims that are taken to hold at each cut. */
  readonly assumed = new Map<Place, Term[]>();
  readonly cutArrivals = new Map<Place, Arrival[]>();
  /** `again` where the pass rested on something that it has then found to be wrong. */
  outcome: 'closed' | 'again' | 'too-large' = 'closed';
  /** The parameters that say which way runs came where they meet, earliest first. */
  private readonly selectors: Term[] = [];
  private readonly terms: Terms;
  private readonly stateOf: ReadonlyMap<Term, State>;
  private readonly waiting = new Map<Place, Arrival[]>();
  private readonly cuts = new Map<Place, Node>();
  private readonly cutPlaces = new Set<Place>();
  /** Pairs of paths through a loop of which the second could follow the first, when that was last asked. */
  private readonly sequels = new Set<string>();
  private readonly passed = new Set<Place>();

  /** `claims` are taken to hold at cuts, as far as they speak of registers alone. */
  constructor(
    private readonly system: TransitionSystem,
    private readonly claims: readonly Term[],
    private readonly knowledge: Knowledge,
    private readonly splitter: CaseSplitter,
  ) {
    this.terms = system.terms;
    this.stateOf = statesByVariable(system.states);
  }

  /** The last choices between two ways set special cases apart. After those, an earlier choice settles more than a later. */
  get splits(): Term[] {
    const last = this.selectors
      .filter(({ width }) => width === 1)
      .slice(-parameters.transactions.maxEarlySplits)
      .reverse();
    return [...new Set([...last, ...this.selectors])];
  }

  *run(stages: readonly Stage[]): Work<void> {
    const noteCuts = (stage: Stage): unknown =>
      stage.kind === 'loop' ? stage.body.forEach(noteCuts) : stage.kind === 'cut' && this.cutPlaces.add(stage.place);
    stages.forEach(noteCuts);
    if (!(yield* this.runStages(stages))) return;
    for (const [place, arrivals] of this.outcome === 'closed' ? this.cutArrivals : []) {
      const { leaders } = this.knowledge.relations.get(place)!;
      for (const arrival of arrivals)
        this.connect(
          arrival,
          this.cuts.get(place)!,
          new Map(leaders.map((each) => [this.parameterFor(each), arrival.values.get(each)!])),
        );
    }
  }

  /** False where the pass cannot go on. */
  private *runStages(stages: readonly Stage[], loop?: Stage & { kind: 'loop' }, lap = 0): Work<boolean> {
    for (const stage of stages) {
      if (stage.kind === 'loop') {
        // The first lap also serves the runs that enter the loop in its middle.
        for (let count = 1; count === 1 || this.waiting.has(stage.head); count++) {
          if (count > parameters.transactions.maxLaps) return this.giveUpOn(stage.head);
          if (!(yield* this.runStages(stage.body, stage, count))) return false;
        }
        continue;
      }
      for (const node of this.nodesAt(stage, loop !== undefined)) {
        const endless = yield* this.advance(node, loop, lap);
        if (endless) return this.giveUpOn(endless);
        if (this.nodes.length > parameters.transactions.maxCases) return ((this.outcome = 'too-large'), false);
        if (sliceIsOver()) yield;
      }
    }
    return true;
  }

  private giveUpOn(head: Place): false {
    this.knowledge.endless.add(head);
    this.outcome = 'again';
    return false;
  }

  private nodesAt({ kind, place }: Stage & { kind: 'step' | 'cut' }, isInLoop: boolean): Node[] {
    const { terms } = this;
    // In step 0 each variable names itself, so that a certificate can match initial values with their copies by congruence.
    if (this.nodes.length === 0) return [this.addNode(place, new Map(), terms.true, [], (variable) => variable)];
    if (kind === 'cut') return this.passed.has(place) ? [] : this.cutAt(place);
    const arrivals = this.waiting.get(place) ?? [];
    this.waiting.delete(place);
    const groups = [...groupBy(arrivals, ({ values }) => [...values.values()].map(({ id }) => id).join()).values()];
    if (groups.length === 0) return [];
    return isInLoop && groups.length <= parameters.transactions.maxApart
      ? groups.map((group) => this.merged(place, [group]))
      : [this.merged(place, groups)];
  }

  /** One case for groups of arrivals. Those of a group have the same values, and a selector says which group is meant. */
  private merged(place: Place, groups: readonly Arrival[][]): Node {
    const { terms } = this;
    const selector = groups.length > 1 ? terms.variable('$way', bitLength(BigInt(groups.length - 1))) : undefined;
    if (selector) this.selectors.push(selector);
    const choice = (options: readonly Term[]): Term => (selector ? chosenBy(terms, selector, options) : options[0]);
    const values = [...place.live].map(
      (each) => [each, choice(groups.map(([{ values }]) => values.get(each)!))] as const,
    );
    const condition = choice(
      groups.map((group) =>
        anyOf(
          terms,
          group.map((arrival) => arrival.condition),
        ),
      ),
    );
    const node = this.addNode(place, new Map(values), condition, groups.flat());
    groups.forEach((group, index) => {
      const witnesses = new Map(selector ? [[selector, terms.constant(selector.width, index)]] : []);
      for (const arrival of group) this.connect(arrival, node, witnesses);
    });
    return node;
  }

  private cutAt(place: Place): Node[] {
    const { terms } = this;
    this.passed.add(place);
    const relation = this.knowledge.relations.get(place);
    if (!relation) return [];
    const values = relation.valuesFrom(terms, this.parameterFor);
    const own = new Set(variablesOf(values.values()));
    const step = SymbolicStep.of(terms, new Map([...place.control, ...values]), new Map());
    const claims = this.claims.filter(
      (claim) => step.at(claim) !== terms.false && variablesOf([step.at(claim)]).every((each) => own.has(each)),
    );
    const condition = terms.andAll(claims.map((claim) => step.at(claim)));
    this.assumed.set(place, claims);
    const node = this.addNode(place, values, condition, [], this.parameterFor);
    this.cuts.set(place, node);
    return [node];
  }

  private readonly parameterFor = (variable: Term): Term =>
    getOrMake(this.knowledge.parameters, variable, () => this.terms.variableLike(variable, variable.name));

  private addNode(
    place: Place,
    data: ReadonlyMap<Term, Term>,
    condition: Term,
    arrivals: readonly Arrival[],
    newName?: (variable: Term) => Term,
  ): Node {
    const number = this.nodes.length;
    const [values, names] = [new Map([...place.control, ...data]), new Map<Term, Term>()];
    const step = SymbolicStep.of(this.terms, values, names, number === 0 ? this.stateOf : undefined, newName);
    return (this.nodes[number] = { number, place, values, condition, names, moves: [], step, arrivals });
  }

  private connect(arrival: Arrival, to: Node, witnesses: ReadonlyMap<Term, Term>): void {
    arrival.from.moves.push({ to: to.number, when: arrival.when, witnesses });
  }

  /** Takes one step from a case. Gives the head of a loop that turns out to be endless, or of a wait whose data changes. */
  private *advance(node: Node, loop: (Stage & { kind: 'loop' }) | undefined, lap: number): Work<Place | undefined> {
    const { terms } = this;
    const staysInLoop = ({ to }: Edge): boolean => loop?.members.has(to) === true;
    const ways = node.place.edges
      .flatMap((edge) =>
        (staysInLoop(edge) && edge.paths.length <= parameters.transactions.maxApart ? edge.paths : [edge.when]).map(
          (path) => ({
            edge,
            path,
            when: withEquations(terms, node.step.at(path)),
          }),
        ),
      )
      .filter(({ when }) => terms.and(node.condition, when) !== terms.false);
    const isForking = ways.filter(({ edge }) => staysInLoop(edge)).length > 1;
    const isLong = lap % parameters.transactions.lapsPerQuestion === 0;
    const isDue = isLong || lap < parameters.transactions.lapsPerQuestion;
    for (const { edge, path, when } of ways) {
      const { to } = edge;
      const sequel = [...node.arrivals.map((arrival) => arrival.path), path].map(({ id }) => id).join();
      const isAsked = isDue || (isForking && !this.sequels.has(sequel));
      if (isAsked && staysInLoop(edge) && edge.isByData && !isConstant(when)) {
        this.sequels.delete(sequel);
        const model = yield* this.splitter.allows(node.condition, when, this.selectors);
        if (!model) continue;
        if (isLong && comesRound(node, model, loop!.members)) return loop!.head;
        this.sequels.add(sequel);
      }
      const step = node.step.under(when);
      const values = new Map([...to.live].map((register) => [register, step.at(this.stateOf.get(register)!.next!)]));
      const arrival = { from: node, path, when, condition: terms.and(node.condition, when), values };
      if (this.cutPlaces.has(to)) yield* this.arriveAtCut(to, arrival);
      else if (to !== node.place || to === loop?.head) appendTo(this.waiting, to, arrival);
      else if ([...values].every(([register, value]) => value === node.values.get(register)))
        this.connect(arrival, node, new Map());
      else return node.place;
    }
    return undefined;
  }

  private *arriveAtCut(place: Place, arrival: Arrival): Work<void> {
    const { terms, splitter } = this;
    const { relations, signatures } = this.knowledge;
    const model = yield* splitter.allows(arrival.condition, terms.true, this.selectors);
    if (!model) return;
    // Random values seldom meet the condition, unless the solver has chosen the flags.
    const flags = new Set(
      variablesOf([arrival.condition]).filter(({ width }) => width <= parameters.transactions.maxSteeringBits),
    );
    const drawn = Array.from({ length: parameters.transactions.samples }, () =>
      evaluator((parameter) =>
        flags.has(parameter) || this.selectors.includes(parameter) ? model(parameter) : signatures.draw(parameter),
      ),
    );
    const samples = [model, ...drawn.filter((sample) => sample(arrival.condition) === 1n)];
    const isFirst = !relations.has(place);
    const relation = getOrMake(relations, place, () => new Relation(arrival.values));
    const isWeaker = relation.weaken((register) => samples.map((sample) => sample(arrival.values.get(register)!)));
    if ((isFirst || isWeaker) && this.passed.has(place)) this.outcome = 'again';
    appendTo(this.cutArrivals, place, arrival);
  }
}

/** Not rewritten, so that the checker gets each option back just as it was. Values past the last repeat an option. */
function chosenBy(terms: Terms, selector: Term, options: readonly Term[], bit = selector.width - 1): Term {
  if (options.length === 1) return options[0];
  const low = chosenBy(terms, selector, options.slice(0, 2 ** bit), bit - 1);
  const high = options.length > 2 ** bit ? chosenBy(terms, selector, options.slice(2 ** bit), bit - 1) : low;
  if (low === high || isArray(low)) return terms.ite(terms.bit(selector, bit), high, low);
  return terms.table.node('ite', low.width, [terms.bit(selector, bit), high, low]);
}

/** Not rewritten either. */
function anyOf(terms: Terms, conditions: readonly Term[]): Term {
  if (conditions.includes(terms.true)) return terms.true;
  return [...new Set(conditions)].reduce((others, each) => terms.table.node('or', 1, [others, each]));
}

/** Where neither of two words is less than the other, it says that they are equal, so that one can replace the other. */
function withEquations(terms: Terms, condition: Term): Term {
  const denied = conjunctsOf(terms, condition).flatMap(({ operator, operands: [atom] }) =>
    operator === 'not' && (atom.operator === 'ult' || atom.operator === 'slt') ? atom : [],
  );
  const equations = denied.flatMap(({ operator, operands: [left, right] }) => {
    const hasMirror = denied.some(
      (other) => other.operator === operator && other.operands[0] === right && other.operands[1] === left,
    );
    return hasMirror && left.id > right.id && !isConstant(left) && !isConstant(right)
      ? literalEquation(terms, left, right)
      : [];
  });
  return terms.andAll([condition, ...equations]);
}
