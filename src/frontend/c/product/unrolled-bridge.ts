import { systemOf, type Model } from '../../../ir/model.js';
import { Unrolling } from '../../../solvers/unroll/unrolling.js';
import type { Term } from '../../../ir/terms/term.js';
import { fold } from '../../../ir/terms/traverse.js';
import type { Bank } from '../execute/objects.js';
import { termOf, type Offset } from '../execute/offsets.js';
import type { Store } from '../execute/store.js';
import { indexWidthFor } from '../execute/tables.js';
import type { World } from '../execute/world.js';
import { Bridge } from './bridge.js';

/** The design, unrolled as far as the program looks. */
export class UnrolledBridge extends Bridge {
  /** The value of each input in each cycle, as far as it is settled. */
  readonly stimulus: Map<Term, Term>[] = [];
  readonly width: number;
  private readonly unrolling?: Unrolling;
  /** The latest cycle that a path has read, and the same since the start of its last outermost loop. */
  private readonly latest: Bank;
  private readonly recent: Bank;
  private readonly isNewPass: Bank;
  /** The latest cycle whose inputs a term rests on. */
  private readonly needs = new Map<Term, number>();
  private cycle = 0;

  constructor(
    world: World,
    design: Model | undefined,
    bound: number,
    private readonly hasArrays: boolean,
  ) {
    super(world, design);
    const { terms, pointers } = world;
    this.unrolling = design && new Unrolling(systemOf(design), 'initial');
    this.width = indexWidthFor(bound + 2);
    [this.latest, this.recent] = ['latest', 'recent'].map((name) =>
      pointers.null.hidden(name, this.width, this.number(0)),
    );
    this.isNewPass = pointers.null.hidden('pass', 1, terms.false);
    this.open(0);
  }

  number(value: number): Term {
    return this.terms.constant(this.width, value);
  }

  /** Settles the inputs of the current cycle, and goes on to the next. */
  endCycle(driven: ReadonlyMap<Term, Term>): void {
    for (const [input, value] of driven) {
      this.stimulus[this.cycle].set(input, value);
      this.unrolling!.replace(input, this.cycle, value);
    }
    this.open(++this.cycle);
    this.startCycle();
  }

  override judged(store: Store): Term {
    return this.hasArrays ? this.terms.true : super.judged(store);
  }

  /** A failure is given the cycle that was read last, unless it rests on the inputs of a later one. */
  cycleOf(store: Store, cause?: Term): Term {
    const { terms, needs } = this;
    if (!this.hasArrays) return this.number(this.cycle);
    const [latest, recent] = [store.term(this.latest), this.later(store.term(this.recent), this.number(this.cycle))];
    if (!cause) return recent;
    const needed = this.number(
      fold(cause, needs, ({ operands }) => operands.reduce((most, each) => Math.max(most, needs.get(each)!), 0)),
    );
    return this.later(recent, terms.ite(terms.ult(needed, latest), needed, latest));
  }

  startPass(store: Store): void {
    if (this.hasArrays) store.set(this.isNewPass, this.terms.true);
  }

  protected current(variable: Term): Term {
    return this.inCycle(variable, this.cycle);
  }

  protected inCycle(term: Term, cycle: number): Term {
    this.open(cycle);
    return this.unrolling!.at(term, cycle);
  }

  protected noteRead(store: Store, offset: Offset, stride: number, when: Term): void {
    const { terms, latest, recent, isNewPass } = this;
    const index =
      offset.stride === stride
        ? terms.add(offset.index!, terms.constant(64, Math.floor(offset.base / stride)))
        : terms.udiv(termOf(terms, offset), terms.constant(64, stride));
    const cycle = terms.resize(index, this.width);
    const update = (bank: Bank, value: Term): void => store.set(bank, terms.ite(when, value, store.term(bank)));
    update(latest, this.later(cycle, store.term(latest)));
    update(recent, terms.ite(store.term(isNewPass), cycle, this.later(cycle, store.term(recent))));
    update(isNewPass, terms.false);
  }

  private later(one: Term, other: Term): Term {
    return this.terms.ite(this.terms.ult(one, other), other, one);
  }

  private open(last: number): void {
    for (let cycle = this.stimulus.length; cycle <= last; cycle++) {
      this.stimulus.push(new Map(this.design?.inputs.map((input) => [input, this.unrolling!.at(input, cycle)])));
      for (const copy of this.stimulus[cycle].values()) this.needs.set(copy, cycle);
    }
  }
}
