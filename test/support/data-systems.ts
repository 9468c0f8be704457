import type { Term } from '../../src/ir/terms/term.js';
import { Terms } from '../../src/ir/terms/terms.js';
import type { State, TransitionSystem } from '../../src/ir/transition-system.js';
import { Random } from './random.js';

/** A small system whose words are moved, masked, compared and written in lanes, and now and then counted with. */
export function randomDataSystem(seed: number) {
  const [terms, random] = [new Terms(), new Random(seed)];
  const width = random.pick([2, 2, 3]);
  const [input, choice] = [terms.variable('in', width), terms.variable('choice', 1)];
  const memory = width === 2 && random.chance(0.6) ? terms.variable('memory', width, 1) : undefined;
  const words = ['a', 'b'].map((name) => terms.variable(name, width));
  const flags = ['f', 'g'].map((name) => terms.variable(name, 1));
  const constant = () => terms.constant(width, random.pick([0n, 0n, -1n, random.word(width)]));
  const [hasLanes, hasSums, steers] = [random.chance(0.3), random.chance(0.1), random.chance(0.4)];
  const flag = (): Term => (random.chance(0.3) ? terms.not(flag()) : random.pick([choice, ...flags]));
  const condition = (): Term => (steers && random.chance(0.25) ? terms.eq(word(0), word(0)) : flag());
  const word = (depth: number): Term => {
    if (memory && random.chance(0.2)) return terms.read(memory, flag());
    if (depth === 0) return random.pick([...words, ...words, input, constant()]);
    const [left, right] = [word(depth - 1), word(depth - 1)];
    if (hasLanes && random.chance(0.3)) return terms.concat([terms.extract(left, width - 1, 1), terms.bit(right, 0)]);
    if (hasSums && random.chance(0.2)) return terms.add(left, right);
    return random.chance(0.75)
      ? terms.ite(condition(), left, right)
      : terms[random.pick(['and', 'or', 'xor'])](left, right);
  };
  const [shared, start] = [word(1), constant()];
  const states: State[] = [
    ...words.map((variable) => ({
      variable,
      initial: random.chance(0.1) ? undefined : random.chance(0.1) ? input : start,
      next: random.chance(0.5) ? terms.ite(flags[0], shared, variable) : word(2),
    })),
    ...flags.map((variable) => ({
      variable,
      initial: terms.false,
      next: terms[random.pick(['and', 'or', 'xor'])](condition(), flag()),
    })),
  ];
  if (memory) {
    const address = flag();
    const lane = terms.concat([terms.bit(word(1), 1), terms.bit(terms.read(memory, address), 0)]);
    const next = terms.ite(flag(), terms.write(memory, address, hasLanes ? lane : word(1)), memory);
    states.push({ variable: memory, initial: random.chance(0.2) ? undefined : terms.fill(1, start), next });
  }
  const difference = () =>
    terms.ne(random.pick(words), memory && random.chance(0.5) ? terms.read(memory, flag()) : word(0));
  const target = () => {
    const other = random.pick([flag(), difference(), terms.not(difference())]);
    return terms.and(
      flag(),
      random.chance(0.7) ? terms.and(difference(), other) : terms.or(difference(), difference()),
    );
  };
  const constraints = random.chance(0.3) ? [terms.or(flag(), terms.eq(input, word(0)))] : [];
  const system: TransitionSystem = { terms, inputs: [input, choice], states, constraints, initialConstraints: [] };
  return { system, targets: [target(), target()] };
}
