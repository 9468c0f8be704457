import { parameters } from '../base/parameters.js';
import { RandomSource } from '../base/random.js';
import { dependencies } from '../ir/cone.js';
import type { Value } from '../ir/terms/evaluate.js';
import { isConstant, isVariable, type Term } from '../ir/terms/term.js';
import { fold, postOrder, variablesOf } from '../ir/terms/traverse.js';
import type { Valuation } from '../ir/trace.js';
import { allVariables, type TransitionSystem } from '../ir/transition-system.js';
import { CompiledTerms, isNarrow } from './compiled-terms.js';
import { Stimulus, UNBIASED, ZERO, type Bias } from './stimulus.js';

interface Choice {
  readonly variable: Term;
  readonly slot: number;
  bias: Bias;
  favourite: number;
  /** Its value in the step before. */
  last?: number | Value;
}

interface Constraint {
  readonly slot: number;
  /** What can be drawn again to meet it. */
  readonly choices: readonly Choice[];
}

/** What differs between step 0 and the later steps. */
interface Phase {
  readonly choices: readonly Choice[];
  readonly constraints: readonly Constraint[];
  readonly computeConstraints: () => void;
  readonly computeRest: () => void;
}

/** A step, by the values of all variables. */
export interface Snapshot {
  readonly step: number;
  readonly values: readonly (number | Value)[];
}

/** Fast random runs that meet the constraints. Each input gets another bias in each run. */
export class RandomRuns {
  readonly values: CompiledTerms;
  private readonly random = new RandomSource();
  private readonly stimulus: Stimulus;
  private readonly choices: Map<Term, Choice>;
  private readonly variables: readonly Choice[];
  /** Those that are chosen in some step. */
  private readonly free: readonly Choice[];
  private readonly first: Phase;
  private readonly later: Phase;
  private readonly latch: () => void;
  /** The current step; -1 before the first. */
  step = -1;

  /** The terms of `observed` have their values in `values` after each step. */
  constructor(system: TransitionSystem, observed: readonly Term[]) {
    const { terms, states, constraints, initialConstraints } = system;
    const variables = allVariables(system);
    const updated = states.filter((state) => state.next);
    const everyStep = [...observed, ...updated.map((state) => state.next!)];
    const initialOf = new Map(states.map((state) => [state.variable, state.initial]));
    // All registers change at once, so their next values pass through buffers.
    const buffers = updated.map(({ variable }) => terms.variableLike(variable, 'buffer'));
    const used = [...dependencies(system, [...variables, ...observed, ...constraints, ...initialConstraints])];
    const values = (this.values = new CompiledTerms([...used, ...buffers]));
    const moves = new Map(
      updated.flatMap(({ variable, next }, index) => [
        [buffers[index], next!],
        [variable, buffers[index]],
      ]),
    );
    this.latch = values.compile([...buffers, ...updated.map((state) => state.variable)], (target) => moves.get(target));
    this.stimulus = new Stimulus(this.random, [...new Set(used.filter(isConstant).map((constant) => constant.value))]);
    this.choices = new Map(
      variables.map((variable) => [
        variable,
        { variable, slot: values.slotOf(variable), bias: UNBIASED, favourite: 0 },
      ]),
    );

    // What only initial values read is drawn once.
    const onlyAtFirst = new Set(variablesOf([...initialOf.values()].flatMap((initial) => initial ?? [])));
    for (const variable of variablesOf([...everyStep, ...constraints])) onlyAtFirst.delete(variable);
    const later = variables.filter((variable) => !moves.has(variable) && !onlyAtFirst.has(variable));
    const needed = new Set(postOrder(constraints));
    this.later = {
      choices: later.map((variable) => this.choices.get(variable)!),
      constraints: constraints.map((each) =>
        this.constraint(
          each,
          variablesOf([each]).filter((variable) => !moves.has(variable)),
        ),
      ),
      computeConstraints: values.compile([...needed]),
      computeRest: values.compile(postOrder(everyStep, (term) => needed.has(term))),
    };

    const initialOrder = (roots: readonly Term[]): Term[] => {
      const order = new Map<Term, true>();
      const needs = (term: Term): readonly Term[] => (initialOf.get(term) ? [initialOf.get(term)!] : term.operands);
      for (const root of roots) fold(root, order, () => true, needs);
      return [...order.keys()];
    };
    const isFree = (term: Term): boolean => isVariable(term) && !initialOf.get(term);
    const atStart = [...initialConstraints, ...constraints];
    this.first = {
      choices: variables.filter(isFree).map((variable) => this.choices.get(variable)!),
      constraints: atStart.map((each) => this.constraint(each, initialOrder([each]).filter(isFree))),
      computeConstraints: values.compile(initialOrder([...variables, ...atStart]), (variable) =>
        initialOf.get(variable),
      ),
      computeRest: this.later.computeRest,
    };
    this.variables = [...this.choices.values()];
    this.free = [...new Set([...this.first.choices, ...this.later.choices])];
  }

  /** The same seed gives the same run. */
  start(seed: number): void {
    this.step = -1;
    this.turn(seed, ~seed);
  }

  /** Goes on under other biases. */
  turn(biases: number, draws: number): void {
    this.random.seed(biases);
    for (const choice of this.step < 0 ? this.free : this.later.choices) {
      choice.bias = biases % 4 === 0 ? UNBIASED : this.stimulus.bias(choice.variable);
      choice.favourite = isNarrow(choice.variable) ? Number(choice.bias.favourite) : 0;
    }
    this.random.seed(draws);
  }

  /** Until the next turn, these variables are zero wherever the constraints allow it. */
  holdAtZero(variables: Iterable<Term>): void {
    for (const variable of variables) Object.assign(this.choices.get(variable)!, { bias: ZERO, favourite: 0 });
  }

  save(): Snapshot {
    const { narrow, wide } = this.values;
    return {
      step: this.step,
      values: this.variables.map(({ variable, slot }) => (isNarrow(variable) ? narrow[slot] : wide[slot])),
    };
  }

  restore({ step, values }: Snapshot): void {
    const { narrow, wide } = this.values;
    this.step = step;
    values.forEach((value, index) => {
      if (typeof value === 'number') narrow[this.variables[index].slot] = value;
      else wide[this.variables[index].slot] = value;
    });
    this.recompute();
  }

  /** Takes a step; false where no values were found that meet the constraints, which ends the run. */
  advance(): boolean {
    const { random, values } = this;
    const phase = ++this.step === 0 ? this.first : this.later;
    if (this.step > 0) this.latch();
    for (const choice of phase.choices) {
      const { bias } = choice;
      choice.last = isNarrow(choice.variable) ? values.narrow[choice.slot] : values.wide[choice.slot];
      if (this.step === 0 || (bias.source !== 'favourite' && (bias.period === 1 || random.below(bias.period) === 0)))
        this.draw(choice, bias);
      else if (bias.holds && bias.source !== 'favourite') continue;
      else if (isNarrow(choice.variable)) values.narrow[choice.slot] = choice.favourite;
      else values.wide[choice.slot] = bias.favourite;
    }
    if (!this.meetConstraints(phase)) return false;
    phase.computeRest();
    return true;
  }

  /** Goes on from a state of the caller's, with these choices in its step. */
  jumpTo(valueOf: (variable: Term) => Value): void {
    this.step = 1;
    this.impose(this.variables, valueOf);
  }

  /** Starts a run with the caller's choices in step 0. */
  begin(valueOf: (variable: Term) => Value): void {
    this.step = 0;
    for (const { variable } of this.first.choices) this.values.set(variable, valueOf(variable));
    this.first.computeConstraints();
    this.first.computeRest();
  }

  /** Takes a step with the caller's choices. */
  follow(valueOf: (variable: Term) => Value): void {
    this.step++;
    this.latch();
    this.impose(this.later.choices, valueOf);
  }

  holds(condition: Term): boolean {
    return this.values.narrow[this.values.slotOf(condition)] === 1;
  }

  /** The choices of the current step: `earlier` itself where they are the same, which keeps a long trace small. */
  valuation(earlier?: Valuation): Valuation {
    const { choices } = this.step === 0 ? this.first : this.later;
    if (earlier && choices.every(({ variable, slot }) => earlier.get(variable) === this.values.valueAt(slot)))
      return earlier;
    return new Map<Term, Value>(choices.map(({ variable, slot }) => [variable, this.values.valueAt(slot)]));
  }

  private impose(choices: Iterable<Choice>, valueOf: (variable: Term) => Value): void {
    for (const { variable } of choices) this.values.set(variable, valueOf(variable));
    this.recompute();
  }

  private recompute(): void {
    this.later.computeConstraints();
    this.later.computeRest();
  }

  private meetConstraints({ constraints, computeConstraints }: Phase): boolean {
    const { random, values } = this;
    for (let repair = 0; repair < parameters.simulation.maxRepairs; repair++) {
      computeConstraints();
      let isMet = true;
      for (const { slot, choices } of constraints) {
        if (values.narrow[slot] === 1) continue;
        if (choices.length === 0) return false;
        isMet = false;
        // Most assumptions of a protocol ask for inputs to stay as they were, which no fresh draw would meet.
        if (repair === 0 && this.step > 0) {
          for (const { slot, last } of choices)
            if (typeof last === 'number') values.narrow[slot] = last;
            else values.wide[slot] = last!;
          continue;
        }
        const choice = choices[random.below(choices.length)];
        this.draw(choice, repair % 2 === 0 ? UNBIASED : this.stimulus.bias(choice.variable));
      }
      if (isMet) return true;
    }
    return false;
  }

  private draw({ variable, slot }: Choice, bias: Bias): void {
    if (bias.source === 'uniform' && isNarrow(variable))
      this.values.narrow[slot] = this.random.bits() >>> (32 - variable.width);
    else this.values.set(variable, this.stimulus.draw(variable, bias));
  }

  private constraint(condition: Term, variables: readonly Term[]): Constraint {
    return { slot: this.values.slotOf(condition), choices: variables.map((variable) => this.choices.get(variable)!) };
  }
}
