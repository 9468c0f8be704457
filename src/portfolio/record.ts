import { getOrMake } from '../base/maps.js';
import { parameters } from '../base/parameters.js';
import { NONE } from '../ir/aig/netlist.js';
import type { Trace, Valuation } from '../ir/trace.js';
import type { TransitionSystem } from '../ir/transition-system.js';
import type { Verdict } from './ledger.js';
import type { PreparedGates } from './prepare-gates.js';
import type { ProofStore } from './proof-store.js';
import { Encoder } from './store/encoder.js';
import { STORE_FORMAT, type Stored, type StoredFact, type StoredTrace } from './store/format.js';
import { storedVariablesOf } from './store/variables.js';
import { convert } from './exchange/wire.js';

/** All that a campaign has found. */
export interface Harvest {
  readonly system: TransitionSystem;
  /** By goal, the names under which a later run will know it. */
  readonly names: readonly (readonly string[])[];
  readonly verdicts: ReadonlyMap<number, Verdict>;
  readonly store: ProofStore;
  readonly gates?: PreparedGates;
}

/** The facts and traces of a run, for `Recheck` in the next. `better` has traces that replace those first found. */
export function record(harvest: Harvest, better: ReadonlyMap<number, Trace>): Stored {
  const encoder = new Encoder(harvest.system, harvest.gates?.blasted);
  return {
    format: STORE_FORMAT,
    variables: storedVariablesOf(harvest.system),
    facts: factsOf(harvest, encoder),
    traces: tracesOf(harvest, better, encoder),
    terms: encoder.terms,
    nodes: encoder.nodes,
  };
}

function factsOf({ names, verdicts, store, gates }: Harvest, encoder: Encoder): StoredFact[] {
  // Merges only serve the proofs that rest on them, and the first ones are found anew in every run.
  const kept = new Set([...store.facts.values()].filter(({ kind }) => kind !== 'equalities' && kind !== 'restated'));
  for (const { premises } of kept)
    for (const number of premises) if (!gates?.merges.includes(number)) kept.add(store.factOf(number));
  const facts = [...kept].sort((a, b) => a.number - b.number);
  const places = new Map(facts.map(({ number }, place) => [number, place]));
  return facts.map((fact): StoredFact => {
    const premises = fact.premises.flatMap((number) => places.get(number) ?? []);
    const { kind } = fact;
    switch (kind) {
      case 'equalities':
        return { kind, premises, pairs: Array.from(fact.lemma.pairs, encoder.edge), depth: fact.lemma.depth };
      case 'clauses': {
        const { fanins, literals, depth } = fact.lemma;
        const origins = Array.from(fact.lemma.origins, (origin) => (origin === NONE ? NONE : encoder.edge(origin)));
        return { kind, premises, fanins: [...fanins], origins, literals: [...literals], depth };
      }
      case 'restated':
        return { kind, premises };
      case 'goal':
        return { kind, premises, names: names[fact.goal], engine: verdicts.get(fact.goal)?.engine ?? 'induction' };
      case 'words': {
        const proof = convert(store.statementOf(fact), encoder.term);
        return { kind, premises, proof, isUnconditional: fact.isUnconditional };
      }
    }
  });
}

function tracesOf({ names, verdicts }: Harvest, better: ReadonlyMap<number, Trace>, encoder: Encoder): StoredTrace[] {
  const witnesses = [...verdicts.values()]
    .filter((verdict) => verdict.kind === 'reached')
    .map(({ goal, engine, trace }) => ({ names: names[goal], engine, trace: better.get(goal) ?? trace }))
    .sort((a, b) => b.trace.length - a.trace.length);
  // One run often reaches many goals. Their traces are its prefixes, and share its steps.
  const runs = new Map<Valuation, (typeof witnesses)[]>();
  for (const witness of witnesses) {
    const alike = getOrMake(runs, witness.trace[0], () => []);
    const run = alike.find(([longest]) => witness.trace.every((step, index) => step === longest.trace[index]));
    if (run) run.push(witness);
    else alike.push([witness]);
  }
  const traces: StoredTrace[] = [];
  let room = parameters.store.maxValues;
  for (const run of [...runs.values()].flat().reverse()) {
    const [{ trace }] = run;
    room -= trace.reduce((sum, step, index) => sum + (step === trace[index - 1] ? 0 : step.size), 0);
    if (room < 0) break;
    traces.push({ steps: encoder.steps(trace), goals: run.map(({ names, engine }) => ({ names, engine })) });
  }
  return traces;
}
