// The properties that the engines decide, and what the checks share as they make them.

import { getOrMake } from '../../../base/maps.js';
import type { Observations, Site, Source } from '../../../frontend/verilog/watch/observations.js';
import { coneOfInfluence } from '../../../ir/cone.js';
import { systemOf, type Assumption, type Model } from '../../../ir/model.js';
import type { Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';
import type { SourcePosition } from '../../../source/diagnostics.js';
import { CHECKS, type CheckName } from './catalogue.js';
import type { Configuration } from './configuration.js';
import type { Reset } from './find-reset.js';
import { Leaks, type Twin } from './leaks.js';
import { Monitors } from './monitors.js';
import { Netlist } from './netlist.js';
import type { Unreset } from './unreset.js';

export interface Candidate {
  readonly check: CheckName;
  readonly name: string;
  readonly location: SourcePosition;
  readonly subject: string;
  readonly message: string;
  /** An error is found where this can be true, and a warning where it cannot. */
  target: Term;
  /** It says nothing new where all the candidates of one of these lists are findings, or are waived. */
  readonly follows: Candidate[][];
  /** It says nothing unless this one is reached. */
  needs?: Candidate;
  /** Of an open value: its second run, and the signal that the two runs start to differ in. */
  twin?: Twin & { readonly shown?: Term };
  /** Findings with the same one have one cause. */
  family?: unknown;
  /** Of a warning: what its subject is computed from. */
  source?: Source;
  /** It is no finding itself, and only asked about for the sake of those that follow it. */
  isHidden?: boolean;
}

export interface Design {
  readonly model: Model;
  readonly observations: Observations;
  readonly configuration: Configuration;
  readonly unreset: Unreset;
  readonly resets: readonly Reset[];
  /** For how many cycles a reset lasts, if it may come again. */
  readonly returnsFor?: number;
}

export type Subject = Pick<Site, 'scope' | 'subject' | 'location'>;

export interface Wording {
  /** Ends the name. */
  readonly part?: string;
  /** Goes into the message. By default it is the part. */
  readonly detail?: string;
}

export class Candidates {
  readonly all: Candidate[] = [];
  readonly assumptions: Assumption[] = [];
  readonly terms: Terms;
  readonly netlist: Netlist;
  readonly monitors: Monitors;
  readonly leaks: Leaks;
  private readonly counts = new Map<string, number>();
  private readonly merged = new Map<string, Candidate>();

  constructor(readonly design: Design) {
    const { model, observations } = design;
    this.terms = model.terms;
    this.netlist = new Netlist(model.terms, observations.circuit);
    this.monitors = new Monitors(model, this.netlist, design.returnsFor);
    this.leaks = new Leaks(model);
  }

  /** The design with all the twins and monitors that have been made so far. */
  get whole(): Model {
    const {
      design: { model },
      leaks,
      monitors,
    } = this;
    return {
      ...model,
      inputs: [...model.inputs, ...leaks.inputs, ...monitors.inputs],
      states: [...model.states, ...leaks.states, ...monitors.states],
      constraints: [...(model.constraints ?? []), ...monitors.constraints],
      assumptions: [...model.assumptions, ...this.assumptions],
    };
  }

  /** The design with `chosen` as its properties, and with only the twins and monitors that those need. */
  modelOf(chosen: readonly Pick<Candidate, 'check' | 'name' | 'location' | 'target'>[]): Model {
    const { whole, design } = this;
    const own = [...design.model.inputs, ...design.model.states.map(({ variable }) => variable)];
    const { inputs, states } = coneOfInfluence(systemOf(whole), [...own, ...chosen.map(({ target }) => target)]);
    return {
      ...whole,
      inputs,
      states,
      properties: chosen.map(({ check, name, location, target }) => ({
        name,
        kind: CHECKS[check].severity === 'error' ? 'check' : 'cover',
        location,
        target,
      })),
    };
  }

  /** Code that one instance of a module uses is not dead, so the instances make one candidate. */
  addMerged(check: CheckName, site: Site, target: Term, wording: Wording = {}): Candidate {
    const key = `${check} ${site.offset} ${site.subject} ${wording.part}`;
    const known = this.merged.get(key);
    if (known) known.target = this.terms.or(known.target, target);
    return getOrMake(this.merged, key, () => this.add(check, site, target, wording));
  }

  add(
    check: CheckName,
    { scope, subject, location }: Subject,
    target: Term,
    { part, detail = part }: Wording = {},
  ): Candidate {
    const stem = [...scope, check, subject, part ?? []].flat().join('.');
    const count = (this.counts.get(stem) ?? 0) + 1;
    this.counts.set(stem, count);
    const name = count > 1 ? `${stem}.${count}` : stem;
    this.all.push({
      check,
      name,
      location,
      subject,
      message: CHECKS[check].message(subject, detail),
      target,
      follows: [],
    });
    return this.all.at(-1)!;
  }
}

export const inOrder = <Each extends Site>(sites: readonly Each[]): Each[] =>
  sites.toSorted((left, right) => left.offset - right.offset);
