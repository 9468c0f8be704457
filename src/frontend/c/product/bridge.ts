// The design as a program sees it: objects whose cells show signals, and the inputs that the program drives.
import { getOrMake } from '../../../base/maps.js';
import type { Model, Signal } from '../../../ir/model.js';
import { isVariable, type Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';
import { fold, withOperands } from '../../../ir/terms/traverse.js';
import { fail } from '../../errors.js';
import { waitsOf, type IsOutput, type Wait } from '../program/waits.js';
import { spliced } from '../execute/memory.js';
import { nameOf, type Bank, type MemoryObject } from '../execute/objects.js';
import type { Offset } from '../execute/offsets.js';
import type { Store } from '../execute/store.js';
import { select } from '../execute/tables.js';
import type { Surroundings, World } from '../execute/world.js';
import { LIMITS } from '../program/limits.js';
import type { Variable } from '../program/code.js';
import { sizeOf, type Type } from '../program/types.js';
import { Hierarchy, portsOf, type Bits, type Port } from './ports.js';

/** `extern const T sig[];` */
export const isSignalArray = ({ isDefined, isUsed, type }: Variable): boolean =>
  !isDefined && isUsed === true && type.kind === 'array' && type.count === undefined;

export abstract class Bridge implements Surroundings {
  readonly observed = new Set<Signal>();
  protected readonly terms: Terms;
  /** For each input that the program could drive, its value so far in this cycle. */
  private readonly drives = new Map<Term, Bank>();
  private readonly objects = new Map<Variable, MemoryObject>();
  private readonly assignable: { bank: Bank; assigned: Bank; bits: Bits }[] = [];
  private readonly inputBanks = new Set<Bank>();
  private readonly inputs: ReadonlySet<Term>;
  private readonly views = new Map<string, Map<Term, Term>>();
  private hierarchy?: Hierarchy;

  constructor(
    protected readonly world: World,
    protected readonly design: Model | undefined,
  ) {
    this.terms = world.terms;
    this.inputs = new Set(design?.inputs);
  }

  /** What stands for a variable of the design in the cycle that is being run. */
  protected abstract current(variable: Term): Term;
  /** A term of the design in any cycle. */
  protected abstract inCycle(term: Term, cycle: number): Term;
  protected abstract noteRead(store: Store, offset: Offset, stride: number, when: Term): void;
  abstract cycleOf(store: Store, cause?: Term): Term | undefined;
  abstract startPass(store: Store): void;

  /** Binds every `extern` that is used, so that a mismatch is found even on a path that is never run. */
  connect(): void {
    const { program, reporter } = this.world;
    for (const variable of program.statics)
      if (!variable.isDefined && variable.isUsed) reporter.attempt(variable.at, [], () => this.signal(variable));
    reporter.throwIfFailed();
  }

  /** The loops of the program whose end the design decides. */
  get waits(): Wait[] {
    const { routines, main } = this.world.program;
    const isOutput: IsOutput = (variable, offset) => {
      const object = this.signal(variable);
      const banks = offset === undefined ? object.banks : [object.piecesAt(offset, 1)[0].bank];
      return banks.some((bank) => bank && !this.inputBanks.has(bank));
    };
    return this.design
      ? waitsOf(
          routines.filter(({ isLibrary }) => !isLibrary),
          main,
          isOutput,
        )
      : [];
  }

  signal(variable: Variable): MemoryObject {
    return getOrMake(this.objects, variable, () => this.create(variable));
  }

  judged(store: Store): Term {
    return this.view(this.design?.judged ?? this.terms.true, store);
  }

  setInputs(store: Store): void {
    const { terms } = this;
    for (const { bank, assigned, bits } of this.assignable) {
      const drive = this.drives.get(bits.signal.term)!;
      if (store.term(assigned) === terms.false) continue;
      const value = spliced(terms, store.term(drive), terms.resize(store.term(bank), bits.width), bits.low);
      store.set(drive, select(terms, store.term(assigned), value, store.term(drive)));
    }
  }

  /** Removes the driven inputs from a store, and gives them. */
  takeDrives(store: Store): Map<Term, Term> {
    const driven = [...this.drives].filter(([, bank]) => store.contents.has(bank));
    const values = new Map(driven.map(([input, bank]) => [input, store.term(bank)]));
    for (const [, bank] of driven) store.contents.delete(bank);
    return values;
  }

  /** To be called when `current` has changed. */
  protected startCycle(): void {
    this.views.clear();
    for (const [input, bank] of this.drives) bank.initial = this.current(input);
  }

  /** An output or a wire that only passes an input on has the input's term, but is the design's to drive. */
  private isDrivable({ term, kind }: Signal): boolean {
    const isAlias = (): boolean => this.design!.signals.some((each) => each.kind === 'input' && each.term === term);
    return this.inputs.has(term) && (kind === 'input' || (kind !== 'output' && !isAlias()));
  }

  private view(term: Term, store: Store): Term {
    const key = [...this.drives.values()].map((bank) => store.term(bank).id).join();
    const memo = getOrMake(this.views, key, () => new Map());
    const leaf = (variable: Term): Term =>
      this.drives.has(variable) ? store.term(this.drives.get(variable)!) : this.current(variable);
    return fold(term, memo, (each) => (isVariable(each) ? leaf(each) : withOperands(this.terms, each, memo)));
  }

  private create(variable: Variable): MemoryObject {
    const { pointers, options, reporter } = this.world;
    const { name, at, type } = variable;
    const isArray = type.kind === 'array' && type.count === undefined;
    const element = isArray ? type.element : type;
    const ports = portsOf(element, this.find(name, element, at), { offset: 0, suffix: '', at });
    for (const { problem } of ports)
      if (problem) reporter.warn(problem.at, `${problem.message}; it is an error to use this member`);
    if (!isArray) {
      const object = pointers.create('signal', name, sizeOf(type), at, variable);
      for (const port of ports) this.addPort(object, port, 0, '');
      return object;
    }
    const [bound, stride] = [options.bound!, sizeOf(element)];
    if (bound >= LIMITS.cycles)
      fail(at, `signals as arrays span at most ${LIMITS.cycles} cycles; use next_cycle() for more`);
    const object = pointers.create('signal', name, stride * (bound + 1), at, variable);
    object.history = { onRead: (store, offset, when) => this.noteRead(store, offset, stride, when) };
    for (let cycle = 0; cycle <= bound; cycle++)
      for (const port of ports) this.addPort(object, port, cycle * stride, `[${cycle}]`, cycle);
    return object;
  }

  /** A struct may stand for a top module. Any other name is sought in one. */
  private find(name: string, type: Type, at: number): Hierarchy {
    const tops = this.design ? [...(this.hierarchy ??= Hierarchy.of(this.design)).children.values()] : [];
    const own = tops.find((top) => top.named(name))?.child(name, at);
    if (!own && name === 'bound') fail(at, 'this model reads the bound, so it needs --bound');
    if (!this.design) fail(at, `no file defines '${name}', and there is no design whose signal it could be`);
    const top = this.hierarchy!.named(name) ?? (name === 'top' && !own ? tops[0] : undefined);
    if (top && type.kind === 'record') return top;
    if (!own && type.kind === 'record')
      fail(at, `the design has no instance '${name}'; its top module is '${this.design.top}'`);
    return own ?? (tops[0] ?? new Hierarchy(this.design.top)).child(name, at);
  }

  private addPort(object: MemoryObject, port: Port, start: number, prefix: string, cycle?: number): void {
    const { terms, world } = this;
    const { offset, size, type, suffix, shows, words, problem } = port;
    const shape = problem ? { stride: 1, count: size } : (words ?? { stride: size, count: 1 });
    const cells = [{ start: 0, width: 8 * shape.stride, type, suffix: '' }];
    const [bank] = object.addRegion(
      start + offset,
      shape.stride,
      shape.count === 1 ? [] : [shape.count],
      prefix + suffix,
      cells,
    );
    if (!bank) return;
    const refuse = (): never =>
      fail(problem!.at, problem!.message, { message: 'it is used here', at: world.memory.at });
    if (!shows) return void (bank.signal = { read: refuse, onWrite: refuse });
    const { signal, low, width, signed, word } = shows;
    const { term } = signal;
    if (signal.kind === 'input') this.inputBanks.add(bank);
    const read = (store: Store, index: Term): Term => {
      this.observed.add(signal);
      let whole = cycle === undefined ? this.view(term, store) : this.inCycle(term, cycle);
      if (signal.words)
        whole = terms.read(
          whole,
          word === undefined ? terms.resize(index, term.indexWidth) : terms.constant(term.indexWidth, word),
        );
      return terms.resize(terms.resize(terms.extract(whole, low + width - 1, low), type!.width, signed), bank.width);
    };
    if (cycle !== undefined || signal.words) {
      const onWrite = (at: number): never =>
        fail(at, `'${object.name}${suffix}' shows the design, and cannot be assigned`);
      return void (bank.signal = { read, onWrite });
    }
    if (!this.isDrivable(signal)) {
      // The program reads the design's value even after such a write, or it could mistake its own for that.
      const onWrite = (at: number): void =>
        world.reporter.warn(at, `'${nameOf(bank, 0)}' is not an input, so this assignment has no effect`);
      return void (bank.signal = { read, onWrite });
    }
    const assigned = object.hidden(`${suffix}.$assigned`, 1, terms.false);
    if (!this.drives.has(term))
      this.drives.set(term, object.hidden(`${suffix}.$driven`, term.width, this.current(term)));
    this.assignable.push({ bank, assigned, bits: shows });
    bank.signal = { read, assigned, onWrite: () => this.observed.add(signal) };
  }
}
