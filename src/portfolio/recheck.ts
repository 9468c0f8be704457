// Checks what an earlier run has stored against today's design, with the checkers that every engine's result goes
// through. A fact is checked on top of those of its premises that still hold. Where it fails, its largest inductive
// part is kept, which engines then start from. This is regression verification as Chockler and others do it for IC3.
import { appendTo } from '../base/maps.js';
import { MemoryExhausted } from '../base/memory.js';
import { parameters } from '../base/parameters.js';
import { within, type Work } from '../base/work.js';
import { checkClauses, checkEqualities, type Premises } from '../certify/gate-checker.js';
import { ProofChecker } from '../certify/proof-checker.js';
import { Rejection } from '../certify/rejection.js';
import { follow } from '../certify/trace-checker.js';
import type { Settings } from '../engines/task/engine.js';
import { houdini } from '../engines/invariants/houdini.js';
import { checkingSolver, ENGINES } from '../engines/registry.js';
import { negate, type Edge } from '../ir/aig/aig.js';
import { packClauses, unpackClauses, type Clauses } from '../ir/aig/gate-lemma.js';
import { NONE } from '../ir/aig/netlist.js';
import { coneOfInfluence } from '../ir/cone.js';
import type { Proof } from '../ir/proof.js';
import type { Term } from '../ir/terms/term.js';
import type { Trace } from '../ir/trace.js';
import { statesByVariable, type TransitionSystem } from '../ir/transition-system.js';
import type { Board } from './exchange/board.js';
import { FactBase } from './jobs/fact-base.js';
import { clausesStatedBy, type Fact, type Unnumbered } from './exchange/messages.js';
import type { PreparedGates } from './prepare-gates.js';
import { restated } from './restate.js';
import { inductiveClauses } from './salvage.js';
import { Decoder, wholeNumber } from './store/decoder.js';
import { clausesOf, MAX_DEPTH } from './store/stored-clauses.js';
import type { Stored, StoredFact, StoredTrace } from './store/format.js';
import { convert, restore, type Wire } from './exchange/wire.js';

/** The problem, and the forms of it that its engines use. */
export interface Today {
  readonly system: TransitionSystem;
  readonly targets: readonly Term[];
  readonly hints: readonly Term[];
  readonly names: readonly (readonly string[])[];
  readonly bound: number;
  readonly settings: Settings;
  readonly board: Board;
}

export interface Forms {
  readonly gates?: PreparedGates;
  readonly wire?: Wire;
}

export interface RecheckListener {
  onFact(fact: Fact): void;
  onProved(goal: number, fact: number, engine: string): void;
  onReached(goal: number, trace: Trace, engine: string): void;
  /** A check takes so long that the engines should not wait for it. */
  onSlow(): void;
}

type Stated<Kind> = Extract<StoredFact, { kind: Kind }>;

/** All its facts on words share their auxiliary variables. */
const AUTHOR = -1;

const engineNamed = (name: string): string => (Object.hasOwn(ENGINES, name) ? name : 'induction');

export class Recheck {
  /** It has been through all that is stored. */
  isComplete = false;
  private decoder?: Decoder;
  private forms: Forms = {};
  private wordSystem?: TransitionSystem;
  private readonly goals: ReadonlyMap<string, number>;
  /** By place: the facts of today that stand for a stored one. */
  private readonly held = new Map<number, readonly Fact[]>();
  private readonly proofs = new Map<Fact, Proof>();
  private readonly restatements = new Map<Fact, Fact>();
  /** By place, the goals that rest directly on a fact. */
  private readonly dependents = new Map<number, number[]>();
  /** The goals that the check of some clauses has shown them to rule out. */
  private readonly ruledOut = new Map<Fact, readonly number[]>();

  constructor(
    private readonly stored: Stored,
    private readonly today: Today,
    private readonly listener: RecheckListener,
  ) {
    this.goals = new Map(today.names.flatMap((names, goal) => names.map((name) => [name, goal])));
  }

  *traces(): Work<void> {
    yield* this.tolerantly(this.replayAll());
  }

  *facts(forms: Forms): Work<void> {
    this.forms = forms;
    yield* this.tolerantly(this.restoreAll());
    this.isComplete = true;
  }

  private *replayAll(): Work<void> {
    this.decoder = new Decoder(this.stored, this.today.system);
    for (const trace of this.stored.traces) yield* this.patiently(this.replay(trace));
  }

  private *replay({ steps, goals }: StoredTrace): Work<void> {
    const { system, targets, bound, board } = this.today;
    const engines = new Map(goals.flatMap(({ names, engine }) => this.goalsNamed(names).map((goal) => [goal, engine])));
    if (engines.size === 0) return;
    const trace = this.decoder!.trace(steps).slice(0, bound + 1);
    const wanted = [...engines.keys()].map((goal) => targets[goal]);
    const { steps: hits } = yield* follow(system, wanted, trace);
    for (const [goal, engine] of engines) {
      const step = hits.get(targets[goal]);
      if (step === undefined) continue;
      board.close(goal, true);
      this.listener.onReached(goal, trace.slice(0, step + 1), engineNamed(engine));
    }
  }

  private *restoreAll(): Work<void> {
    const { stored, today, decoder } = this;
    const { gates } = this.forms;
    if (!decoder) return;
    if (gates) decoder.placeGates(gates.blasted, gates.basis.netlist.size);
    const proofs = [...stored.facts.entries()].flatMap(([place, fact]) =>
      fact.kind === 'goal' ? { place, fact } : [],
    );
    for (const { fact } of proofs)
      for (const goal of this.goalsNamed(fact.names))
        for (const premise of fact.premises) appendTo(this.dependents, premise, goal);
    for (const { place, fact } of proofs) {
      const goals = this.goalsNamed(fact.names);
      if (goals.some((goal) => today.board.isAhead(goal))) yield* this.restore(place, goals, fact.engine);
    }
    // The other lemmas only help a search.
    const open = [...today.targets.keys()].filter((goal) => today.board.isOpen(goal));
    for (const [place, { kind }] of stored.facts.entries())
      if (open.length > 0 && (kind === 'clauses' || kind === 'words')) yield* this.restore(place, open, '');
  }

  /** A fact, after its premises. `goals` are those that it is wanted for, and `engine` is the one that proved them. */
  private *restore(root: number, goals: readonly number[], engine: string): Work<void> {
    const { held } = this;
    const { facts } = this.stored;
    const places = new Set(held.has(root) ? [] : [root]);
    for (const place of places)
      for (const premise of facts[place].premises) if (!held.has(wholeNumber(premise, place))) places.add(premise);
    for (const place of [...places].sort((a, b) => a - b)) {
      held.set(place, []);
      const premises = [...new Set(facts[place].premises.flatMap((premise) => held.get(premise)!))];
      yield* this.patiently(this.check(place, premises, goals, engine));
    }
  }

  private *check(place: number, premises: readonly Fact[], goals: readonly number[], engine: string): Work<void> {
    const fact = this.stored.facts[place];
    const { gates, wire } = this.forms;
    const hold = (...facts: Fact[]): void => void this.held.set(place, facts);
    switch (fact.kind) {
      case 'equalities':
        return gates && hold(...(yield* this.checkEqualities(fact, premises, goals)));
      case 'clauses':
        return gates && hold(...(yield* this.checkClauses(fact, premises, goals, this.dependents.get(place) ?? [])));
      case 'words':
        return wire && hold(...(yield* this.checkWords(fact, premises, engine)));
      case 'restated': {
        // What was restated may have been stated first by a premise.
        const earlier = fact.premises.flatMap((each) => this.stored.facts[each].premises);
        const sources = [...premises, ...earlier.flatMap((each) => this.held.get(each) ?? [])];
        return hold(...sources.flatMap((source) => this.restatements.get(source) ?? []));
      }
      case 'goal':
        for (const goal of this.goalsNamed(fact.names).filter((each) => !this.today.board.isReached(each))) {
          const proved = yield* this.checkGoal(goal, fact, premises);
          if (!proved) continue;
          hold(...this.held.get(place)!, proved);
          this.today.board.close(goal, false);
          this.listener.onProved(goal, proved.number, engineNamed(fact.engine));
        }
    }
  }

  private *checkEqualities(
    fact: Stated<'equalities'>,
    premises: readonly Fact[],
    goals: readonly number[],
  ): Work<Fact[]> {
    const { basis, definitions } = this.forms.gates!;
    const depth = wholeNumber(fact.depth, MAX_DEPTH);
    const known = this.gatePremises(premises, goals);
    const pairs: Edge[][] = [];
    for (let at = 0; at < fact.pairs.length; at += 2) {
      // The younger node gives way, and none that an input is defined as, so that no cycle of merges can close.
      const [older, own] = [fact.pairs[at], fact.pairs[at + 1]].map(this.decoder!.edge).sort((a, b) => a - b);
      if (older !== NONE && older >> 1 < own >> 1 && !definitions.get(older >> 1) && !definitions.get(own >> 1))
        pairs.push([own & ~1, older ^ (own & 1)]);
    }
    let lemma = { pairs: Int32Array.from(pairs.flat()), depth };
    if (!(yield* passes(checkEqualities(basis, lemma, known)))) {
      const halves = pairs.flatMap(([own, other]) => [
        [own, negate(other)],
        [negate(own), other],
      ]);
      const alive = yield* this.salvage(
        packClauses(basis.netlist, (node) => 2 * node, halves, depth),
        known,
      );
      const kept = pairs.filter((_, pair) => alive.has(2 * pair) && alive.has(2 * pair + 1));
      lemma = { pairs: Int32Array.from(kept.flat()), depth };
      yield* checkEqualities(basis, lemma, known);
    }
    return [this.publish({ kind: 'equalities', lemma, start: basis.start, premises: known.numbers })];
  }

  /** `dependents` were ruled out by the clauses, and one check shows that for them all. */
  private *checkClauses(
    fact: Stated<'clauses'>,
    premises: readonly Fact[],
    goals: readonly number[],
    dependents: readonly number[],
  ): Work<Fact[]> {
    const { basis } = this.forms.gates!;
    const known = this.gatePremises(premises, dependents.length > 0 ? dependents : goals);
    const { clauses, pack } = clausesOf(fact, this.decoder!, basis);
    let lemma = pack(clauses);
    const targets = dependents.map((goal) => basis.netlist.targets[goal]);
    const isWhole = yield* passes(checkClauses(basis, lemma, targets, known));
    if (!isWhole && !(targets.length > 0 && (yield* passes(checkClauses(basis, lemma, [], known))))) {
      const alive = yield* this.salvage(lemma, known);
      lemma = pack(clauses.filter((_, position) => alive.has(position)));
      yield* checkClauses(basis, lemma, [], known);
    }
    const checked = this.publish({ kind: 'clauses', lemma, premises: known.numbers });
    if (isWhole) this.ruledOut.set(checked, dependents);
    return [checked];
  }

  private *salvage(lemma: Clauses, known: Premises): Work<Set<number>> {
    const work = inductiveClauses(this.forms.gates!.basis, lemma, known);
    return (yield* within(parameters.store.salvageEffort, work)) ?? new Set();
  }

  private gatePremises(facts: readonly Fact[], goals: readonly number[]): Premises & { numbers: number[] } {
    const gates = this.forms.gates!;
    const wanted = new Set(goals);
    const groups = gates.groups.filter((group) => group.goals.some((goal) => wanted.has(goal)));
    const merges = facts.flatMap((fact) => (fact.kind === 'equalities' ? [fact.lemma.pairs] : []));
    return {
      substitution: gates.substitutionWith(merges),
      definitions: gates.definitions,
      clauses: facts
        .flatMap((fact) => clausesStatedBy(fact, gates.basis.netlist) ?? [])
        .map((lemma) => ({ lemma, chosen: unpackClauses(lemma) })),
      constraints: [...new Set(groups.flatMap(({ constraints }) => constraints))],
      numbers: [...gates.merges, ...facts.map(({ number }) => number)],
    };
  }

  private *checkWords(fact: Stated<'words'>, premises: readonly Fact[], engine: string): Work<Fact[]> {
    const { gates, wire } = this.forms;
    const { system: whole, targets, hints } = this.today;
    const system = (this.wordSystem ??= coneOfInfluence(whole, [...targets, ...hints]));
    const { lemmas, auxiliary = [] } = restore(fact.proof, this.decoder!.term) as Proof;
    // It keeps the definitions under which it is checked, so that no later check can take it under others.
    const inherited = premises.flatMap((premise) => this.proofs.get(premise)?.auxiliary ?? []);
    let proof = { lemmas, auxiliary: [...new Set([...inherited, ...auxiliary])] };
    convert(proof, (term) => {
      if (system.terms.table.all[term.id] !== term) throw new Rejection('it holds a term of no table');
    });
    const isUnconditional =
      fact.isUnconditional === true &&
      (yield* passes(this.checkOnWords({ ...system, constraints: [], initialConstraints: [] }, [], proof, engine)));
    if (!isUnconditional && !(yield* passes(this.checkOnWords(system, premises, proof, engine)))) {
      const base = new FactBase(system);
      const known = premises.flatMap((premise) => base.conditionsOf(this.proofs.get(premise)?.lemmas ?? []));
      const { salvageEffort: budget } = parameters.store;
      const search = houdini(system, base.conditionsOf(proof.lemmas), {
        facts: known,
        budget,
        hypothesisOf: (each) => each,
      });
      const kept = [...((yield* within(budget, search))?.support.keys() ?? [])];
      if (kept.length === 0) return [];
      proof = { lemmas: [{ invariant: system.terms.andAll(kept), depth: 1 }], auxiliary: [] };
      yield* this.checkOnWords(system, premises, proof, engine);
    }
    proof.auxiliary = [...statesByVariable(proof.auxiliary).values()];
    const conditions = new FactBase(system).conditionsOf(proof.lemmas);
    const checked = this.publish({
      kind: 'words',
      premises: premises.map(({ number }) => number),
      proof: wire!.pack(proof),
      author: AUTHOR,
      conditions: wire!.pack(conditions),
      isUnconditional,
    });
    this.proofs.set(checked, proof);
    const lemma = gates && restated(gates, conditions);
    if (lemma) this.restatements.set(checked, this.publish({ kind: 'restated', premises: [checked.number], lemma }));
    return [checked];
  }

  private *checkOnWords(
    system: TransitionSystem,
    premises: readonly Fact[],
    own: Proof,
    engine: string,
    target?: Term,
  ): Work<void> {
    const checker = new ProofChecker(system, checkingSolver(engineNamed(engine), this.today.settings));
    const known = premises.flatMap((premise) => this.proofs.get(premise) ?? []);
    for (const proof of known) checker.admit(proof);
    yield* checker.check({ ...own, lemmas: [...known.flatMap(({ lemmas }) => lemmas), ...own.lemmas] }, target);
  }

  private *checkGoal(goal: number, fact: Stated<'goal'>, premises: readonly Fact[]): Work<Fact | undefined> {
    const { system, targets } = this.today;
    const { gates } = this.forms;
    const isOnGates = fact.premises.some((place) => this.stored.facts[place].kind === 'clauses');
    let numbers = premises.map(({ number }) => number);
    if (!isOnGates) {
      if (!(yield* passes(this.checkOnWords(system, premises, { lemmas: [] }, fact.engine, targets[goal]))))
        return undefined;
    } else if (!gates) return undefined;
    else if (!premises.some((premise) => this.ruledOut.get(premise)?.includes(goal))) {
      const { basis } = gates;
      // It rests on its lemma, and on the merges and facts under that.
      const under = fact.premises.flatMap((place) => this.stored.facts[place].premises);
      const known = this.gatePremises(
        [...new Set([...premises, ...under.flatMap((place) => this.held.get(place)!)])],
        [goal],
      );
      const nothing = packClauses(basis.netlist, () => NONE, [], 0);
      if (!(yield* passes(checkClauses(basis, nothing, [basis.netlist.targets[goal]], known)))) return undefined;
      numbers = known.numbers;
    }
    const proved = this.publish({ kind: 'goal', goal, depth: isOnGates ? gates!.basis.start : 0, premises: numbers });
    this.proofs.set(proved, { lemmas: [{ invariant: system.terms.not(targets[goal]), depth: 0 }] });
    return proved;
  }

  private publish(fact: Unnumbered<Fact>): Fact {
    const numbered = { ...fact, number: this.today.board.nextFactNumber() };
    this.listener.onFact(numbered);
    return numbered;
  }

  private goalsNamed(names: readonly string[]): number[] {
    return [...new Set(names.flatMap((name) => this.goals.get(name) ?? []))];
  }

  private *patiently(work: Work<void>): Work<void> {
    const attempt = this.tolerantly(work);
    if (yield* within(parameters.store.holdEffort, attempt)) return;
    this.listener.onSlow();
    yield* attempt;
  }

  /** Damage can show as any error, and costs only the result that the work would have brought. */
  private *tolerantly(work: Work<void>): Work<true> {
    try {
      yield* work;
    } catch (error) {
      if (error instanceof MemoryExhausted) throw error;
    }
    return true;
  }
}

function* passes(check: Work<void>): Work<boolean> {
  try {
    yield* check;
    return true;
  } catch (error) {
    if (error instanceof Rejection) return false;
    throw error;
  }
}
