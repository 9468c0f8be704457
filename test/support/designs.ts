// Generated designs for the bit-level engines, shared by their tests and benchmarks.
import type { Model } from '../../src/ir/model.js';
import type { State, TransitionSystem } from '../../src/ir/transition-system.js';
import type { Term } from '../../src/ir/terms/term.js';
import { Terms } from '../../src/ir/terms/terms.js';
import { randomIntegers } from './random-aig.js';

export interface Design {
  system: TransitionSystem;
  target: Term;
}

class Builder {
  readonly terms = new Terms();
  readonly inputs: Term[] = [];
  readonly states: State[] = [];
  private readonly pending: (() => void)[] = [];

  input(width = 1) {
    this.inputs.push(this.terms.variable(`in${this.inputs.length}`, width));
    return this.inputs.at(-1)!;
  }

  register(width: number, initial: number, next: (own: Term) => Term) {
    const variable = this.terms.variable(`r${this.states.length}`, width);
    const state = { variable, initial: this.terms.constant(width, initial), next: variable };
    this.states.push(state);
    this.pending.push(() => (state.next = next(variable)));
    return variable;
  }

  done(target: Term): Design {
    for (const connect of this.pending) connect();
    const { terms, inputs, states } = this;
    return { system: { terms, inputs, states, initialConstraints: [], constraints: [] }, target };
  }
}

/** A token ring of 12 registers that never holds two tokens, stalled by a mesh of registers that does not matter. */
export function ringInMesh(registers: number): Design {
  const builder = new Builder();
  const { terms } = builder;
  const random = randomIntegers(registers);
  const noise = Array.from({ length: 16 }, () => builder.input());
  const mesh: Term[] = [];
  const other = () => mesh[random(mesh.length)];
  for (let index = 0; index < registers - 12; index++) {
    const before = () => mesh[index + 1] ?? noise[0];
    mesh.push(
      builder.register(1, random(2), () =>
        terms.xor(before(), terms.and(other(), terms.xor(other(), noise[index % 16]))),
      ),
    );
  }
  const ring: Term[] = [];
  for (let index = 0; index < 12; index++) {
    ring.push(builder.register(1, +(index === 0), (own) => terms.ite(mesh[0], own, ring.at(index - 1)!)));
  }
  return builder.done(terms.and(ring[3], ring[8]));
}

/** Fails first in step `depth`: a timer must run out while a stalling counter is at 5. */
export function deepTimer(depth: number): Design {
  const builder = new Builder();
  const { terms } = builder;
  const [amount, enable] = [builder.input(2), builder.input()];
  const timer = builder.register(24, 0, (own) => terms.add(own, terms.constant(24, 1)));
  const wrapped = (own: Term) =>
    terms.ite(terms.ult(own, terms.constant(5, 20)), terms.add(own, terms.resize(amount, 5)), terms.zero(5));
  const level = builder.register(5, 0, (own) => terms.ite(enable, wrapped(own), own));
  const isLate = terms.and(terms.eq(timer, terms.constant(24, depth)), terms.eq(level, terms.constant(5, 5)));
  return builder.done(terms.or(isLate, terms.ugt(level, terms.constant(5, 22))));
}

/** Two copies of a multiply-accumulate unit never differ. */
export function twinAccumulators(width: number): Design {
  const builder = new Builder();
  const { terms } = builder;
  const data = builder.input(width);
  const twin = () => {
    const held = builder.register(width, 1, () => data);
    return builder.register(width, 3, (own) => terms.add(terms.mul(own, held), data));
  };
  return builder.done(terms.ne(twin(), twin()));
}

/** A small random system with words, a memory, constraints, and every kind of initial and next value. */
export function randomSystem(seed: number) {
  const random = randomIntegers(seed);
  const terms = new Terms();
  const inputs = [terms.variable('in', 2)];
  const variables = Array.from({ length: 2 + random(2) }, (_, index) => terms.variable(`r${index}`, 2));
  const memory = variables.length === 2 && random(2) ? terms.variable('memory', 1, 1) : undefined;
  const word = (depth: number, leaves = [...inputs, ...variables, ...variables]): Term => {
    if (depth === 0) return random(5) ? leaves[random(leaves.length)] : terms.constant(2, random(4));
    const [a, b] = [word(depth - 1, leaves), word(random(depth), leaves)];
    const kind = random(7);
    if (kind < 4) return terms[['add', 'and', 'or', 'xor'][kind]](a, b);
    return terms.ite(kind === 4 ? terms.eq(a, b) : terms.ult(a, b), word(depth - 1, leaves), b);
  };
  const stored = () => (memory ? terms.read(memory, terms.bit(word(0), 0)) : terms.true);
  const condition = () => terms.and(terms.eq(word(1), terms.constant(2, random(4))), stored());
  const initialOf = (index: number) => {
    const kind = random(10);
    return kind > 1
      ? terms.constant(2, random(2))
      : kind
        ? word(1, [...inputs, ...variables.slice(0, index)])
        : undefined;
  };
  const states: State[] = variables.map((variable, index) => ({
    variable,
    initial: initialOf(index),
    next: random(12) ? word(2) : undefined,
  }));
  if (memory) {
    const next = terms.write(memory, terms.bit(word(0), 1), terms.eq(word(1), word(0)));
    states.push({ variable: memory, initial: random(2) ? terms.fill(1, terms.false) : undefined, next });
  }
  const maybe = (odds: number) => (random(odds) ? [] : [terms.not(condition())]);
  const system: TransitionSystem = { terms, inputs, states, initialConstraints: maybe(6), constraints: maybe(3) };
  const target = () =>
    terms.andAll([
      condition(),
      ...variables.slice(random(2)).map((each) => terms.eq(each, terms.constant(2, random(4)))),
    ]);
  return { system, targets: [target(), target(), condition()] };
}

export function modelOf({ constraints, ...system }: TransitionSystem, targets: Term[]): Model {
  const assumptions = constraints.map((holds, index) => ({ name: `assumption${index}`, holds }));
  const properties = targets.map((target, index) => ({ name: `property${index}`, kind: 'assert' as const, target }));
  return { ...system, top: 'top', assumptions, properties, signals: [] };
}
