// Random threads, against a search of every interleaving of single statements, as the paper defines them.
import { expect } from 'chai';
import { verdicts } from '../support/c/expectations.js';
import { Random } from '../support/random.js';

interface World {
  values: { x: number; y: number; n: number };
  /** For each thread, the events that it has not yet taken. */
  events: string[][];
  positions: number[];
}

interface Statement {
  text: string;
  reads?: string;
  writes?: string;
  isEnabled?(events: string[]): boolean;
  /** False where an assertion fails. */
  run(world: World, thread: number): unknown;
}

function randomStatement(random: Random): Statement {
  const [name, other, event, k] = [
    random.pick(['x', 'y']),
    random.pick(['x', 'y']),
    random.pick(['e', 'f']),
    random.between(1, 3),
  ];
  const waiting = (text, names, isEnabled) => ({
    text,
    isEnabled,
    run: (world, thread) => (world.events[thread] = world.events[thread].filter((each) => !names.includes(each))),
  });
  const notify = {
    text: `notify ${event};`,
    run: (world) => (world.events = world.events.map((own) => [...new Set([...own, event])].sort())),
  };
  const wait = waiting(`wait ${event};`, [event], (events) => events.includes(event));
  return random.pick<Statement>([
    { text: `${name} = ${k};`, writes: name, run: ({ values }) => (values[name] = k) },
    { text: `${name} = ${other};`, writes: name, reads: other, run: ({ values }) => (values[name] = values[other]) },
    { text: `assert(${name} != ${k});`, reads: name, run: ({ values }) => values[name] !== k },
    { text: `c.add(${k});`, run: ({ values }) => (values.n = (2 * values.n + k) % 8) },
    { text: `assert(c.get() != ${k + 2});`, run: ({ values }) => values.n !== k + 2 },
    ...[notify, notify, notify, wait, wait],
    random.chance(0.5)
      ? waiting('wait e, f;', ['e', 'f'], (events) => events.length > 0)
      : waiting('wait e && f;', ['e', 'f'], (events) => events.length > 1),
  ]);
}

function search(threads: Statement[][]) {
  const found = new Set<string>();
  const seen = new Set([
    JSON.stringify({ values: { x: 0, y: 0, n: 0 }, events: threads.map(() => []), positions: threads.map(() => 0) }),
  ]);
  for (const text of seen) {
    const { positions, events }: World = JSON.parse(text);
    const next = threads.map((statements, thread) => statements[positions[thread]]);
    const enabled = [...next.keys()].filter(
      (thread) => next[thread] && (next[thread].isEnabled?.(events[thread]) ?? true),
    );
    if (enabled.length === 0 && next.some((statement) => statement)) found.add('deadlock');
    for (const thread of enabled) {
      const { writes } = next[thread];
      if (
        writes &&
        enabled.some((other) => other !== thread && [next[other].reads, next[other].writes].includes(writes))
      )
        found.add('conflict');
      const world: World = JSON.parse(text);
      if (next[thread].run(world, thread) === false) found.add('assert');
      world.positions[thread]++;
      seen.add(JSON.stringify(world));
    }
  }
  return found;
}

describe('random SpecC threads', () => {
  it('conflict, deadlock and fail exactly where some interleaving does', async () => {
    const outcomes = new Set<string>();
    const summary = (found: Set<string>) => (found.has('conflict') ? 'conflict' : [...found].sort().join());
    for (let seed = 0; seed < Number(process.env.SEEDS ?? 40); seed++) {
      const random = new Random(seed);
      const threads = Array.from({ length: random.between(2, 3) }, () =>
        Array.from({ length: random.between(2, 5) }, () => randomStatement(random)),
      );
      const text = `event e, f; int x, y; channel C { int n; void add(int k) { n = n * 2 + k & 7; } int get() { return n; } }; C c;
        behavior Main { int main() { par { ${threads.map((each) => `{ ${each.map(({ text }) => text).join(' ')} }`).join('\n')} } } };`;
      const all = Object.entries(await verdicts({ 'm.sc': text }, { engine: 'bdd' }));
      const found = new Set(
        all.flatMap(([name, status]) => (status.startsWith('failed') ? /conflict|deadlock|assert/.exec(name)![0] : [])),
      );
      expect(summary(found), text).to.equal(summary(search(threads)));
      outcomes.add(summary(found));
    }
    expect([...outcomes]).to.include.members(['', 'conflict', 'deadlock', 'assert']);
  });
});
