// Values that the design leaves open, and whether one can change an output.

import { groupBy } from '../../../base/maps.js';
import { dependencies } from '../../../ir/cone.js';
import { isArray, isConstant, isVariable, type Term } from '../../../ir/terms/term.js';
import { fold, postOrder } from '../../../ir/terms/traverse.js';
import { statesByVariable } from '../../../ir/transition-system.js';
import { inOrder, type Candidates, type Subject } from '../common/candidates.js';
import type { CheckName } from '../common/catalogue.js';
import type { Origin } from '../common/leaks.js';
import type { Output } from '../common/outputs.js';
import { blankStates } from './blank-states.js';

interface OpenValue {
  readonly site: Subject;
  readonly origin: Origin;
  /** The signal in which a reader sees the two runs differ. */
  readonly shown?: Term;
  readonly detail?: string;
}

const always = (values: readonly Term[]): Origin => values.map((term) => ({ term }));

/** `outputsFor` gives those that count for each check. */
export function addOpenValues(candidates: Candidates, outputsFor: (check: CheckName) => readonly Output[]): void {
  const {
    terms,
    leaks,
    monitors,
    design: { observations, resets },
  } = candidates;
  // What a design puts out while it is being reset does not count, unless it is a guess that this is a reset at all.
  const resetting = terms.orAll(monitors.resets.filter((_, index) => resets[index].isPlain));
  const judged = terms.and(monitors.judged, terms.not(resetting));
  const marked = (sites: typeof observations.unknowns): OpenValue[] =>
    inOrder(sites).map((site) => ({ site, origin: always(site.values), shown: site.values[0] }));
  const unreset = firstValues(candidates, false);
  const staysBlank = blankStates(
    candidates,
    unreset.flatMap(({ origin }) => origin),
  );
  for (const [check, all] of [
    ['x_output', marked(observations.unknowns)],
    ['undriven', marked(observations.undriven)],
    ['unreset', unreset],
    ['unwritten', [...firstValues(candidates, true), ...unwrittenWords(candidates)]],
  ] as const) {
    const some = all.filter(({ origin }) => origin.length > 0);
    const when = check === 'unwritten' ? terms.and(judged, monitors.isFirstRun) : judged;
    const exposure = { outputs: outputsFor(check), judged: when, staysBlank };
    leaks
      .atOutputs(
        some.map(({ origin }) => origin),
        exposure,
      )
      .forEach((twin, index) => {
        const { site, shown, detail } = some[index];
        if (twin.changes.size === 0 && (check === 'undriven' || check === 'unwritten')) return;
        candidates.add(check, site, terms.orAll([...twin.changes.values()]), { detail }).twin = { ...twin, shown };
      });
  }
}

/** The registers that the reset leaves open: either those of arrays that run-time values index, or the others. */
function firstValues({ design: { model, observations, unreset } }: Candidates, ofMemories: boolean): OpenValue[] {
  const registers = new Set(observations.stored.flatMap(({ source }) => source.states ?? []));
  const byName = groupBy(
    model.states.filter(({ variable }) => registers.has(variable)),
    ({ variable }) => variable.name,
  );
  return inOrder(observations.stored)
    .filter(({ isMemory }) => isMemory === ofMemories)
    .map((site) => {
      const names = new Set(site.source.states?.flatMap(({ name }) => unreset.blamed.get(name) ?? []));
      const states = [...names]
        .flatMap((name) => byName.get(name) ?? [])
        .filter(({ initial }) => !ofMemories || !initial || !isConstant(initial));
      const isInitialised = states.every(
        ({ variable, initial }) => initial && isConstant(initial) && site.source.states!.includes(variable),
      );
      return {
        site,
        origin: always(states.map(({ variable }) => variable)),
        shown: site.values.length === 1 ? site.values[0] : undefined,
        detail: isInitialised ? 'has an initial value but no reset' : undefined,
      };
    });
}

/** One arbitrary word of each memory is followed, so no solver has to compare two memories. */
function unwrittenWords({ terms, monitors, netlist, design: { model } }: Candidates): OpenValue[] {
  const memories = netlist.registers.filter(({ value }) => isArray(value));
  if (memories.length === 0) return [];
  const stateOf = statesByVariable(model.states);
  const reads = [
    ...dependencies(
      model,
      model.signals.map(({ term }) => term),
    ),
  ].filter(({ operator }) => operator === 'read');
  const earlier = (array: Term): readonly Term[] => (isVariable(array) ? [] : array.operands.filter(isArray));
  const baseOf = (array: Term): Term | undefined => postOrder([array], (term) => !isArray(term)).find(isVariable);
  const readsOf = groupBy(reads, ({ operands: [array] }) => baseOf(array));
  return memories.flatMap((site) => {
    const { variable, initial, next } = stateOf.get(baseOf(netlist.inModel(site.value))!) ?? {};
    if (!variable || !next) return [];
    const word = monitors.state('word', terms.zero(variable.indexWidth), undefined, (self) => self);
    /** Whether an array has that word written, given whether the memory has. */
    const holdsWord = (array: Term, isWritten: Term): Term => {
      const known = new Map<Term, Term>();
      return fold(
        array,
        known,
        (each) => {
          const [first, second, third] = each.operands;
          if (each.operator === 'write') return terms.or(terms.eq(second, word), known.get(first)!);
          if (each.operator === 'ite') return terms.ite(first, known.get(second)!, known.get(third)!);
          return each.operator === 'fill' ? terms.true : each === variable ? isWritten : terms.false;
        },
        earlier,
      );
    };
    const atFirst = initial ? holdsWord(initial, terms.false) : terms.false;
    if (atFirst === terms.true) return [];
    const isWritten = monitors.state('written', terms.true, atFirst, (self) => holdsWord(next, self));
    const origin = (readsOf.get(variable) ?? []).map((term) => ({
      term,
      when: terms.and(terms.eq(term.operands[1], word), terms.not(holdsWord(term.operands[0], isWritten))),
    }));
    return { site, origin };
  });
}
