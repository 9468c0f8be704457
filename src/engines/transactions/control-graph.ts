// The control flow of a system: a place for each value of its control registers, with all data left open.
import { getOrMake, groupBy } from '../../base/maps.js';
import { parameters } from '../../base/parameters.js';
import { sliceIsOver, type Work } from '../../base/work.js';
import { dependencies } from '../../ir/cone.js';
import { cofactor, SymbolicStep } from '../../ir/symbolic-step.js';
import { asEquation } from '../../ir/terms/equation.js';
import { isBit, isConstant, type Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';
import { conjunctsOf, variablesOf } from '../../ir/terms/traverse.js';
import { statesByVariable, type State, type TransitionSystem } from '../../ir/transition-system.js';
import { controlRegisters } from './control-registers.js';

/** Ways through the conditions of one step, and in all. */
const MAX_PATHS = { ofStep: 256, inAll: 8192 };

export interface Place {
  readonly control: ReadonlyMap<Term, Term>;
  readonly edges: Edge[];
  /** The other registers whose values here can matter. */
  readonly live: Set<Term>;
}

export interface Edge {
  readonly to: Place;
  /** Conditions on the data and the inputs that exclude each other. The edge is taken under any of them. */
  readonly paths: readonly Term[];
  /** Their disjunction. */
  readonly when: Term;
  /** A register is among the variables that it branches on. */
  readonly isByData: boolean;
  /** A live register takes its value from a wide input. */
  loadsInput: boolean;
}

/** The first place is step 0. Undefined where the control has too many values or branches. */
export function* controlGraph(system: TransitionSystem, targets: readonly Term[]): Work<Place[] | undefined> {
  // A register that only initial values read has no part in any later step.
  const lasting = dependencies({ states: system.states.map(({ variable, next }) => ({ variable, next })) }, [
    ...targets,
    ...system.constraints,
  ]);
  const excluded = new Set(system.states.map(({ variable }) => variable).filter((each) => !lasting.has(each)));
  for (let demotions = 0; demotions <= parameters.transactions.maxDemotions; demotions++) {
    const builder = new GraphBuilder(system, controlRegisters(system, excluded));
    if (yield* builder.explore()) return yield* builder.withLiveness(targets);
    const busiest = builder.busiestRegister();
    if (!busiest) break;
    excluded.add(busiest);
  }
  return undefined;
}

class GraphBuilder {
  private readonly start: Place = { control: new Map(), edges: [], live: new Set() };
  private readonly places = new Map([['start', this.start]]);
  private readonly stateOf: ReadonlyMap<Term, State>;

  constructor(
    private readonly system: TransitionSystem,
    private readonly control: readonly Term[],
  ) {
    this.stateOf = statesByVariable(system.states);
  }

  *explore(): Work<boolean> {
    const { system, places, control, stateOf } = this;
    const { terms } = system;
    let pathCount = 0;
    for (const place of places.values()) {
      const step = this.stepAt(place);
      const allowed = step.at(terms.andAll(this.constraintsAt(place)));
      const [constrained, ways] = [step.under(allowed), [] as Way[]];
      const nexts = control.map((register) => constrained.at(stateOf.get(register)!.next!));
      if (!split(terms, { literals: [], allowed, nexts }, ways) || (pathCount += ways.length) > MAX_PATHS.inAll)
        return false;
      for (const [key, alike] of groupBy(ways, (way) =>
        way.nexts.map((next) => (isConstant(next) ? next.id : '')).join(),
      )) {
        const values = control.map((register, index) => [register, alike[0].nexts[index]] as const);
        const to = getOrMake(places, key, () => ({
          control: new Map(values.filter(([, value]) => isConstant(value))),
          edges: [],
          live: new Set<Term>(),
        }));
        const shared = alike[0].literals.filter((literal) => alike.every(({ literals }) => literals.includes(literal)));
        const pathOf = ({ literals }: Way): Term => terms.andAll([allowed, ...literals]);
        const rests = alike.map(({ literals }) => terms.andAll(literals.filter((each) => !shared.includes(each))));
        place.edges.push({
          to,
          paths: alike.map(pathOf),
          when: terms.andAll([allowed, ...shared, terms.orAll(rests)]),
          isByData: variablesOf(alike.flatMap(({ literals }) => literals)).some((each) => stateOf.get(each)?.next),
          loadsInput: false,
        });
      }
      if (places.size > parameters.transactions.maxPlaces) return false;
      if (sliceIsOver()) yield;
    }
    return true;
  }

  /** The register that has had the most values, if those were many. */
  busiestRegister(): Term | undefined {
    const countOf = (register: Term): number =>
      new Set([...this.places.values()].map(({ control }) => control.get(register))).size;
    const [busiest] = this.control
      .map((register) => ({ register, count: countOf(register) }))
      .sort((a, b) => b.count - a.count);
    return busiest?.count > Math.sqrt(parameters.transactions.maxPlaces) ? busiest.register : undefined;
  }

  /** A register is live where a branch, a constraint or a target reads it, or the next value of a live one does. */
  *withLiveness(targets: readonly Term[]): Work<Place[]> {
    const { stateOf } = this;
    const places = [...this.places.values()];
    const pending = new Set<Place>();
    const use = (place: Place, variables: readonly Term[]): void => {
      for (const variable of variables)
        if (stateOf.get(variable)?.next && !place.live.has(variable) && place.live.add(variable)) pending.add(place);
    };
    const entering = groupBy(
      places.flatMap((from) =>
        from.edges.map((edge) => ({ from, edge, seen: new Set<Term>(), step: this.stepAt(from).under(edge.when) })),
      ),
      ({ edge }) => edge.to,
    );
    for (const place of places) {
      const step = this.stepAt(place);
      const roots = [...targets, ...this.constraintsAt(place)].map((each) => step.at(each));
      use(place, variablesOf([...roots, ...place.edges.flatMap(({ paths }) => paths)]));
      if (sliceIsOver()) yield;
    }
    for (const place of pending) {
      pending.delete(place);
      for (const { from, edge, seen, step } of entering.get(place) ?? []) {
        const added = [...place.live].filter((register) => !seen.has(register) && seen.add(register));
        const read = variablesOf(added.map((register) => step.at(stateOf.get(register)!.next!)));
        edge.loadsInput ||= read.some((variable) => !stateOf.get(variable)?.next && !isBit(variable));
        use(from, read);
        if (sliceIsOver()) yield;
      }
    }
    return places;
  }

  private constraintsAt(place: Place): readonly Term[] {
    const { constraints, initialConstraints } = this.system;
    return place === this.start ? [...initialConstraints, ...constraints] : constraints;
  }

  private stepAt(place: Place): SymbolicStep {
    const initialStates = place === this.start ? this.stateOf : undefined;
    return SymbolicStep.of(this.system.terms, place.control, new Map(), initialStates, (variable) => variable);
  }
}

/** The next values of the control, and what is left of the constraints, where some literals hold. */
interface Way {
  readonly literals: readonly Term[];
  readonly allowed: Term;
  readonly nexts: readonly Term[];
}

/** Adds the ways on which each next value is a constant, or has no condition left. False where they are too many. */
function split(terms: Terms, way: Way, ways: Way[]): boolean {
  const { literals, allowed, nexts } = way;
  if (allowed === terms.false) return true;
  const atom = nexts.reduce<Term | undefined>((found, next) => found ?? atomIn(next), undefined);
  if (!atom) return ways.push(way) <= MAX_PATHS.ofStep;
  if (literals.length >= MAX_PATHS.ofStep) return false;
  return [terms.true, terms.false].every((value) => {
    const literal = value === terms.true ? atom : terms.not(atom);
    const implied = conjunctsOf(terms, literal).map((each) => asEquation(terms, each));
    const fixed = cofactor(
      terms,
      new Map([...implied.map(({ replaced, kept }) => [replaced, kept] as const), [atom, value]]),
    );
    return split(terms, { literals: [...literals, literal], allowed: fixed(allowed), nexts: nexts.map(fixed) }, ways);
  });
}

/** The first condition that a value rests on. Below a word that is not a choice, only its first operands are tried. */
function atomIn(value: Term): Term | undefined {
  let term: Term | undefined = value;
  while (term && !isConstant(term)) {
    const { operator, operands }: Term = term;
    if (isBit(term) && (operands.length === 0 || !isBit(operands[0]))) return term;
    term = operator === 'ite' ? operands[0] : operands.find((operand) => !isConstant(operand));
  }
  return undefined;
}
