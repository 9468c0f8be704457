import type { SourcePosition } from '../source/diagnostics.js';
import type { DebugInfo, Origin, Shape } from './debug.js';
import type { ProgramInfo } from './program.js';
import type { Term } from './terms/term.js';
import type { State, TransitionSystem } from './transition-system.js';

export interface Property {
  readonly name: string;
  readonly kind: 'assert' | 'cover' | 'check';
  readonly location?: SourcePosition;
  /** True in a step where an assertion fails, or where a cover is hit. */
  readonly target: Term;
  /** An assertion is vacuous if this is true in no step. */
  readonly trigger?: Term;
  /** What it means that the trigger never occurs, where the assertion has no text to show that. */
  readonly withoutTrigger?: string;
  /** The assertion also fails (a cover is also hit) on a fair, infinite run where each of these is true infinitely often. */
  readonly justice?: readonly Term[];
  /** Every run that fails it by `justice` has a step in which this is true, such as a count of cycles at its limit. */
  readonly overdue?: Term;
  /** Runs on which it fails are not modelled in full, so other properties hold only as far as it does. */
  readonly isPremise?: boolean;
  /** Parameters alone keep its trigger from occurring. */
  readonly isConfiguredOff?: boolean;
  /** It has an operator of a sequence or a property. */
  readonly isTemporal?: boolean;
  /** As the source has it, on one line. */
  readonly text?: string;
  /** Of `$error` and `$fatal`. */
  readonly message?: string;
  /** It is judged at the edges of a clock, as opposed to in every step. */
  readonly clocked?: boolean;
}

export interface Assumption {
  readonly name: string;
  readonly location?: SourcePosition;
  /** True in every step. */
  readonly holds: Term;
  /** Each is true infinitely often on a fair run. Only liveness depends on them. */
  readonly fairness?: readonly Term[];
  /** It sits inside an instance and constrains logic of the parent. */
  readonly constrainsParent?: boolean;
  /** It reads no free value in its own step, so it can only end runs, and never steer them. */
  readonly cutsRuns?: boolean;
  /** The condition of a reset, as the user wrote it. */
  readonly reset?: string;
  readonly clocked?: boolean;
}

/** A check, a bind or a construct of the sources that is no part of the Model. */
export interface LeftOut {
  readonly name: string;
  readonly location?: SourcePosition;
  readonly reason: string;
}

export interface Extent {
  readonly first: number;
  readonly count: number;
}

export interface Signal extends Shape {
  /** Scopes from the top module down, then the signal's own name. */
  readonly path: readonly string[];
  /** The same as Verilog must spell it, where a name needs its escape: `\mem[0] ` is no word of `mem`. */
  readonly spelling?: readonly string[];
  /** Its value in a step; an array term for a memory. */
  readonly term: Term;
  /** `input` and `output` are for ports of the top module. */
  readonly kind: 'input' | 'output' | 'register' | 'wire' | 'memory';
  readonly location?: SourcePosition;

  /** Of a memory: the declared index of the word at array index 0, and the number of words; the same for each of several dimensions. */
  readonly words?: Extent & { readonly dimensions?: readonly Extent[] };
  /** Of a register: the number of the process that writes it, and whether that uses blocking assignments. */
  readonly writer?: { readonly process: number; readonly isBlocking: boolean };
}

export interface Clock {
  /** The path of a signal. */
  readonly path: readonly string[];
  readonly edge: 'posedge' | 'negedge';
}

/** A port of the top module or of a black box, or one element of such a port that is an array. */
export interface Port {
  /** In the scope of the top module. */
  readonly name: string;
  /** The instance, for a port of a black box. */
  readonly box?: string;
  readonly direction: 'input' | 'output' | 'inout';
  readonly location?: SourcePosition;
  readonly value: Term;
  /** The bits that are at `z`. */
  readonly floating: Term;
}

/** Where a design meets the world, for comparing it with another. */
export interface Boundary {
  readonly ports: readonly Port[];
  /** The inputs that drive the top module's ports, each with its port and its place there. */
  readonly drivers: ReadonlyMap<Term, { readonly port: string; readonly low: number }>;
  /** The inputs that stand for an `x`, a `z` or what a broken promise assigns. */
  readonly unknowns: ReadonlySet<Term>;
  /** The inputs that stand for what code without a model assigns. */
  readonly unmodelled: ReadonlyMap<Term, Omit<Origin, 'step'>>;
  /** The bits whose rise is a step; absent where steps are ticks of a global clock. */
  readonly clocks?: readonly Term[];
  /** The value of the condition that was asked for. */
  readonly when?: Term;
}

/** An assignment or a branch of one instance, with a fault that can be switched on. */
export interface FaultSite {
  readonly kind: 'assignment' | 'branch';
  readonly instance: string;
  readonly location: SourcePosition;
  /** True in a step where it runs, or is taken. */
  readonly reached: Term;
  /** A state that never changes. Where it is true, the statement's value is arbitrary. Absent where that has no model. */
  readonly fault?: Term;
}

/** A design with its properties, as every reader yields it. No source language is left in it. */
export interface Model extends Omit<TransitionSystem, 'constraints'> {
  readonly top: string;
  readonly assumptions: readonly Assumption[];
  /** Conditions of every step that are part of the design's meaning, and no user's assumption. */
  readonly constraints?: readonly Term[];
  /** The same for fairness, such as that every clock ticks. */
  readonly fairness?: readonly Term[];
  readonly properties: readonly Property[];
  readonly signals: readonly Signal[];
  /** True in the steps where properties are judged: after reset, say. Absent: in all. Targets already include it. */
  readonly judged?: Term;
  /** The clocks that tick once in each step without being variables; empty where clocks are ordinary inputs. */
  readonly clocks?: readonly Clock[];
  /** Conditions that may make useful predicates or invariants. They are never trusted. */
  readonly hints?: readonly Term[];
  /** Each property is to be decided once for each value of this. */
  readonly split?: Term;
  readonly leftOut?: readonly LeftOut[];
  /** Those of some properties that are Verilog's, on any design: each name that they read is a free input, and nothing is assumed. */
  readonly withoutDesign?: (properties: readonly Property[]) => Model;
  readonly cuts?: readonly string[];
  readonly program?: ProgramInfo;
  readonly debug?: DebugInfo;
  readonly blackboxes?: readonly string[];
  /** Where they were asked for. The Model is then the design only while all their faults are false. */
  readonly faultSites?: readonly FaultSite[];
  /** Where it was asked for. */
  readonly boundary?: Boundary;
}

/** The transition system of a model, with `extraStates` that only watch it. */
export function systemOf(model: Model, extraStates: readonly State[] = []): TransitionSystem {
  const { terms, inputs, states, initialConstraints } = model;
  const constraints = [...(model.constraints ?? []), ...model.assumptions.map((assumption) => assumption.holds)];
  return {
    terms,
    inputs,
    states: [...states, ...extraStates],
    initialConstraints,
    constraints: constraints.filter((constraint) => constraint !== terms.true),
  };
}
