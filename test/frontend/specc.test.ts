import { expect } from 'chai';
import { checkSources, refusalOf, verdicts } from '../support/c/expectations.js';

/** `Main` runs one instance each of `A` and `B`. */
const both = (shared: string, first: string, second: string, after = '') => ({
  'model.sc': `${shared}
    behavior A() { void main() { ${first} } };
    behavior B() { void main() { ${second} } };
    behavior Main { A a(); B b(); int main() { par { a.main(); b.main(); } ${after} return 0; } };`,
});

const failures = async (sources, options = {}) =>
  Object.entries(await verdicts(sources, options)).flatMap(([name, status]) =>
    status.startsWith('failed') ? name : [],
  );

describe('the examples of Clarke, Jain and Kroening', () => {
  it('Fig. 1: an event orders a write and a read, even if it comes before the wait', async () => {
    const figure = (reader) =>
      both('event e; int x;', 'x = 42; notify e;', `${reader} printf("Got %d", x); assert(x == 42);`);
    expect(await verdicts(figure('wait(e);'), { engine: 'predicate' })).to.deep.equal({
      'Main.b.main.assert_1': 'proved',
      'Main.x.conflict': 'proved',
      'Main.deadlock': 'proved',
    });
    expect(await failures(figure(''), { engine: 'predicate' })).to.deep.equal([
      'Main.b.main.assert_1',
      'Main.x.conflict',
    ]);
  });

  it('Fig. 5: predicate abstraction shows that ERROR is not reached', async () => {
    const figure = (value) =>
      both(
        'event e1, e2; int x;',
        'x = 42; notify e1; wait e2; if (!(x > 0)) ERROR:;',
        `int y; wait e1; if (y == ${value}) { x = y; } notify e2;`,
      );
    const [error, ...others] = (await checkSources(figure(2), { engine: 'predicate' })).properties;
    expect(error).to.include({ name: 'Main.a.main.ERROR', status: 'proved', engine: 'predicate' });
    expect(others.map(({ status }) => status)).to.deep.equal(['proved', 'proved']);
    expect(await failures(figure(0), { engine: 'predicate' })).to.deep.equal(['Main.a.main.ERROR']);
  });
});

describe('SpecC', () => {
  it('finds a conflict only where the same cell is touched', async () => {
    const indexed = (other) => both('int row[4]; unsigned i;', 'row[i % 2] = 1;', `int *p = row + ${other}; *p = 2;`);
    expect(await failures(indexed('2 + i % 2'))).to.deep.equal([]);
    expect(await failures(indexed('i % 2'))).to.deep.equal(['Main.row.conflict']);
    expect(await failures(both('event e; int x;', 'notify e; x = 1;', 'wait e; x = 2;'))).to.deep.equal([
      'Main.x.conflict',
    ]);
  });

  it('shows both sides of a conflict, and proves nothing beside it', async () => {
    const { properties } = await checkSources(both('unsigned x;', 'x++;', 'x++;', 'assert(x == 2);'));
    expect(properties.map(({ status }) => status === 'proved')).to.deep.equal([false, false, false]);
    const conflict = properties.find(({ name }) => name === 'Main.x.conflict')!;
    expect(
      conflict
        .program!.slice(-2)
        .map(({ thread }) => thread)
        .sort(),
    ).to.deep.equal(['Main.a', 'Main.b']);
  });

  it('waits for any event of a list, or for all', async () => {
    expect(await failures(both('event e, f;', 'notify e;', 'wait e, f;'))).to.deep.equal([]);
    expect(await failures(both('event e, f;', 'notify e;', 'wait e && f;'))).to.deep.equal(['Main.deadlock']);
    expect(await failures(both('event e, f;', 'notify e, f; wait e;', 'wait e && f;'))).to.deep.equal([]);
  });

  it('loses the second of two notifications that come before a wait', async () =>
    expect(await failures(both('event e;', 'notify e; notify e;', 'wait e; wait e;'))).to.deep.equal([
      'Main.deadlock',
    ]));

  it('locks a channel for each method, and explores every order of the calls', async () => {
    const counter = 'channel C { unsigned n; void add(int k) { n = n * 2 + k; } int get() { return n; } }; C c;';
    const all = await verdicts(
      both(
        counter,
        'c.add(1);',
        'c.add(2);',
        'either: assert(c.get() == 4 || c.get() == 5); first: assert(c.get() == 4); second: assert(c.get() == 5);',
      ),
    );
    expect(Object.entries(all).map(([name, status]) => `${name} ${status.split(' ')[0]}`)).to.deep.equal([
      'Main.main.either proved',
      'Main.main.first failed',
      'Main.main.second failed',
      'c.n.conflict proved',
      'Main.deadlock proved',
    ]);
  });

  it('connects ports, and runs nested and repeated par and fsm', async () => {
    const text = `behavior Add(in int k, inout int total) { void main() { total += k; } };
      behavior Pair(inout int x, inout int y) { Add left(1, x), right(2, y); void main() { par { left; right; } } };
      behavior Main { int a, b, c; Pair pair(a, b); Add single(a, c), more(10, b);
        int main() { for (int i = 0; i < 2; i++) par { pair.main(); }
          fsm { single: { if (c < 5) goto single; } more: break; }
          assert(a == 2 && b == 14 && c == 6); } };`;
    expect(new Set(Object.values(await verdicts({ 'model.sc': text })))).to.deep.equal(new Set(['proved']));
  });

  it('slices, joins and assigns bit-vectors', async () => {
    const text = `behavior Main { int main() { unsigned bit[11:4] u = 0xa5; bit[3:0] s = 1110b; unsigned bit[0:3] r = 1; unsigned i; assume(i < 4);
        assert(u[11:8] == 10 && u[4] && !u[5] && s == -2 && (u[7:4] @ s) == 0x5e && r[3] && 10ub + 1 == 3);
        u[7:4] = 0; u[4 + i] = true; assert(u == 0xa0 + (1 << i)); u[9 + i] = 0; } };`;
    expect(await failures({ 'model.sc': text })).to.deep.equal(['Main.main.shift_range_at_3']);
  });

  it('ends a cycle of a design once every thread waits', async () => {
    const sources = {
      'top.v': 'module top(input clk); reg [3:0] n = 0; always @(posedge clk) n <= n + 1; endmodule',
      ...both(
        'extern const unsigned char n; event seen, checked; unsigned char copy;',
        'for (;;) { copy = n; notify seen; wait checked; next_cycle(); }',
        'for (;;) { wait seen; same: assert(copy == n); low: assert(copy < 3); notify checked; }',
      ),
    };
    expect(await verdicts(sources, { shortest: true })).to.include({
      'Main.b.main.same': 'proved',
      'Main.b.main.low': 'failed 3',
      'Main.deadlock': 'proved',
    });
    expect(await verdicts(sources, { bound: 2 })).to.include({ 'Main.b.main.low': 'bounded 2' });
  });

  it('refuses what it has no model for, and what is wired wrongly', async () => {
    const refusal = (text) => refusalOf({ 'm.sc': text });
    expect(await refusal('behavior Main { int main() { waitfor 5; } };')).to.equal(
      "m.sc:1:30: error: 'waitfor' is not supported",
    );
    expect(
      await refusal(
        'behavior A(in int x) { void main() { x = 1; } };\nbehavior Main { int y; A a(y); int main() { a; } };',
      ),
    ).to.equal("m.sc:1:40: error: 'y' is read-only");
    expect(await refusal('behavior A(int x) {};\nbehavior Main { A a; int main() {} };')).to.equal(
      "m.sc:2:19: error: 'A' has 1 port, and is given 0",
    );
    expect(await refusal('behavior Main { Main again; int main() {} };')).to.match(/holds one of itself/);
  });
});
