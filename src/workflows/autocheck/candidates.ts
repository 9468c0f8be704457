// From what the reader observed to the properties that the engines decide.
import { getOrMake } from '../../base/maps.js';
import type { Branch, Observations, Site, Source, Stored } from '../../frontend/verilog/watch/observations.js';
import type { Model } from '../../ir/model.js';
import { statesByVariable } from '../../ir/transition-system.js';
import type { SourcePosition } from '../../source/diagnostics.js';
import { isConstant, type Term } from '../../ir/terms/term.js';
import { Timers } from '../timers.js';
import { CHECKS, type CheckName } from './catalogue.js';
import type { Configuration } from './configuration.js';
import { Leaks, originOf } from './leaks.js';
import type { Output } from './outputs.js';

export interface Candidate {
  readonly check: CheckName;
  readonly name: string;
  readonly location: SourcePosition;
  readonly message: string;
  /** An error is found where this can be true, and a warning where it cannot. */
  target: Term;
  /** It says nothing new where all the candidates of one of these lists are findings, or are waived. */
  readonly follows: Candidate[][];
  /** It says nothing unless this one is reached. */
  readonly needs?: Candidate;
  /** Of a leak: the parts of the target, by the names of the outputs. */
  outputs?: ReadonlyMap<string, Term>;
  /** It is no finding itself, and only asked about for the sake of those that follow it. */
  isHidden?: boolean;
}

export interface Design {
  readonly model: Model;
  readonly observations: Observations;
  readonly configuration: Configuration;
  /** The names of the states whose first values outlast the reset. */
  readonly outlasting: ReadonlySet<string>;
}

export class Candidates {
  readonly all: Candidate[] = [];
  private readonly timers: Timers;
  private readonly leaks: Leaks;
  private readonly counts = new Map<string, number>();
  private readonly merged = new Map<string, Candidate>();
  /** By register and value: that the state is entered. Nothing for one that is switched off. */
  private readonly entered = new Map<Term, Map<bigint, Candidate | undefined>>();
  private readonly judged: Term;
  private readonly wasJudged: Term;

  /** `outputs` are those that count for each kind of leak. */
  constructor(
    private readonly design: Design,
    private readonly outputs: (check: CheckName) => readonly Output[],
  ) {
    const { model } = design;
    this.timers = new Timers(model.terms);
    this.leaks = new Leaks(model);
    this.judged = model.judged ?? model.terms.true;
    this.wasJudged = this.timers.later(this.judged, 1, 'judged');
    this.addHazards();
    this.addLeaks();
    this.addMachines();
    this.addStuck();
    this.addBranches();
  }

  /** The design with `chosen` as its properties. */
  modelOf(chosen: readonly Candidate[]): Model {
    const { model } = this.design;
    return {
      ...model,
      inputs: [...model.inputs, ...this.leaks.inputs],
      states: [...model.states, ...this.leaks.states, ...this.timers.states],
      properties: chosen.map(({ check, name, location, target }) => ({
        name,
        kind: CHECKS[check].severity === 'error' ? 'check' : 'cover',
        location,
        target,
      })),
    };
  }

  private addHazards(): void {
    const { terms } = this.design.model;
    for (const hazard of inOrder(this.design.observations.hazards)) {
      const { kind, occurs, yields, deadEnds } = hazard;
      if (kind === 'contention') continue;
      this.add(
        kind,
        hazard,
        yields && occurs !== terms.false ? terms.and(occurs, this.leaks.matters(yields, deadEnds)) : occurs,
      );
    }
  }

  private addLeaks(): void {
    const { model, observations, outlasting } = this.design;
    const stateOf = statesByVariable(model.states);
    const unreset = inOrder(observations.stored)
      .filter(({ isMemory }) => !isMemory)
      .map((site) => {
        const states = site.source.states?.filter(({ name }) => outlasting.has(name)) ?? [];
        return { site, origin: states.flatMap((state) => originOf(stateOf.get(state)!)) };
      });
    const assigned = inOrder(observations.unknowns).map((site) => ({ site, origin: site.values }));
    for (const [check, all] of [
      ['x_output', assigned],
      ['unreset', unreset],
    ] as const) {
      const some = all.filter(({ origin }) => origin.length > 0);
      this.leaks
        .atOutputs(
          some.map(({ origin }) => origin),
          this.outputs(check),
        )
        .forEach((outputs, index) => {
          this.add(check, some[index].site, model.terms.orAll([...outputs.values()])).outputs = outputs;
        });
    }
  }

  private addMachines(): void {
    const { terms } = this.design.model;
    for (const { register, states } of this.design.observations.machines) {
      const [now] = register.values;
      const isIdle =
        isConstant(this.design.configuration.simplify(now)) && this.design.configuration.explains(register.source);
      const before = this.timers.previous(now, register.subject);
      const entered = this.entered.set(now, new Map()).get(now)!;
      for (const { name, value, location, isAssigned } of states) {
        const [is, was] = [now, before].map((term) => terms.eq(term, terms.constant(now.width, value)));
        const site = { ...register, location };
        const isOff = isAssigned && this.isSwitchedOff(is, register.source);
        const reached = isOff ? undefined : this.addMerged('fsm_unreachable', site, terms.and(this.judged, is), name);
        entered.set(value, reached);
        if (reached && !isIdle)
          this.addMerged('fsm_deadlock', site, terms.andAll([this.wasJudged, was, terms.not(is)]), name, reached);
      }
    }
  }

  private addStuck(): void {
    const {
      model: { terms },
      observations,
      configuration,
    } = this.design;
    const registers = new Set(observations.stored.flatMap(({ source, values }) => (source.states ? values : [])));
    const isCopy = ({ source, values }: Stored): boolean =>
      !source.states && values.every((value) => registers.has(value));
    for (const stored of inOrder(observations.stored).filter((each) => !isCopy(each))) {
      const { values, source, subject } = stored;
      if (values.every((value) => isConstant(configuration.simplify(value))) && configuration.explains(source))
        continue;
      // An output that only passes the reset on is as it should be.
      if (values.every((value) => !isConstant(value) && isConstant(configuration.withoutReset(value)))) continue;
      const changes = values.map((value) =>
        isConstant(value) ? terms.false : terms.ne(value, this.timers.previous(value, subject)),
      );
      this.addMerged('stuck', stored, terms.and(this.wasJudged, terms.orAll(changes)));
    }
  }

  private addBranches(): void {
    const {
      model: { terms },
      observations,
      configuration,
    } = this.design;
    const causes = new Map<Branch | undefined, Candidate[][] | 'off'>();
    for (const branch of observations.branches) {
      const { parent, taken, hit, source, isDefensive, match } = branch;
      const outer = causes.get(parent) ?? [];
      const machine = match && this.entered.get(match.subject);
      const states = machine && match.values.flatMap((value) => machine.get(value) ?? []);
      const isReset = taken !== terms.false && configuration.withoutReset(taken) === terms.false;
      if (outer === 'off' || isReset || states?.length === 0 || this.isSwitchedOff(taken, source)) {
        causes.set(branch, 'off');
        continue;
      }
      const follows = states ? [...outer, states] : outer;
      const candidate = this.addMerged('dead_branch', branch, hit);
      candidate.isHidden = isDefensive;
      if (candidate.follows.length === 0) candidate.follows.push(...follows);
      causes.set(branch, [...follows, [candidate]]);
    }
  }

  private isSwitchedOff(condition: Term, source: Source): boolean {
    const { model, configuration } = this.design;
    return configuration.simplify(condition) === model.terms.false && configuration.explains(source);
  }

  /** Code that one instance of a module uses is not dead, so the instances make one candidate. */
  private addMerged(check: CheckName, site: Site, target: Term, state?: string, needs?: Candidate): Candidate {
    const key = `${check} ${site.offset} ${site.subject} ${state}`;
    const known = this.merged.get(key);
    if (known) known.target = this.design.model.terms.or(known.target, target);
    return getOrMake(this.merged, key, () => this.add(check, site, target, state, needs));
  }

  private add(
    check: CheckName,
    { scope, subject, location }: Site,
    target: Term,
    state?: string,
    needs?: Candidate,
  ): Candidate {
    const stem = [...scope, check, subject, state ?? []].flat().join('.');
    const count = (this.counts.get(stem) ?? 0) + 1;
    this.counts.set(stem, count);
    const name = count > 1 ? `${stem}.${count}` : stem;
    this.all.push({
      check,
      name,
      location,
      message: CHECKS[check].message(subject, state),
      target,
      follows: [],
      needs,
    });
    return this.all.at(-1)!;
  }
}

const inOrder = <Each extends Site>(sites: readonly Each[]): Each[] =>
  sites.toSorted((left, right) => left.offset - right.offset);
