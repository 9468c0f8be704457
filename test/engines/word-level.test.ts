import { expect } from 'chai';
import { CLUSTERINGS } from '../../src/engines/cegar/clusters.js';
import { check } from '../../src/index.js';
import { decide, FIBONACCI } from '../support/systems.js';

const design = (ports, body, claim) => `module top(input clk${ports}); ${body} assert property (${claim}); endmodule`;

const MULTIPLES = design(
  ', input twice',
  `reg [39:0] x = 0; always @(posedge clk) if (x < 1000000) x <= x + (twice ? 10 : 5);`,
  'x != 999999',
);
const TIMER = design(
  ', input [31:0] in',
  `reg [6:0] ticks = 0; reg [31:0] a = 0, b = 0; reg late = 0;
   always @(posedge clk) begin ticks <= ticks == 90 ? 0 : ticks + 2; late <= ticks == 77; a <= in; b <= late ? 0 : in; end`,
  'a == b',
);
const MACHINE = design(
  ', input go, input [31:0] in',
  `reg [2:0] state = 0; reg [31:0] held, copy;
   always @(posedge clk) case (state)
     0: if (go) begin held <= in; state <= 3; end
     3: begin copy <= held; state <= 5; end
     5: state <= go ? 6 : 5;
     default: state <= 0;
   endcase`,
  'state != 6 || copy == held',
);
const LATE_PRODUCT = design(
  ', input load, input [95:0] a, b',
  `reg ready = 0; reg [95:0] left, right, product, early = 0, late = 0;
   always @(posedge clk) begin
     ready <= ready || load;
     if (load) begin left <= a; right <= b; product <= b * a; end
     else if (ready) begin early <= early ^ product; late <= late ^ (left * right); end
   end`,
  'early == late',
);

describe('predicate abstraction', () => {
  for (const clusters of CLUSTERINGS) {
    it(`proves and refutes with ${clusters} clusters`, async () => {
      expect(await decide(MACHINE, 'predicate', { clusters })).to.include({ status: 'proved' });
      expect(await decide(MACHINE.replace('state != 6', 'state != 3'), 'predicate', { clusters })).to.include({
        status: 'failed',
      });
    });
  }

  it('needs the same three predicates at 600 bits', async () => {
    expect((await decide(FIBONACCI.replace('[7:0]', '[599:0]'), 'predicate')).stats.predicates).to.equal(3);
  });

  it('keeps a state machine exact under control clustering, and learns fewer transitions', async () => {
    const [control, lazy] = [
      await decide(MACHINE, 'predicate', { clusters: 'control' }),
      await decide(MACHINE, 'predicate', { clusters: 'lazy' }),
    ];
    expect(control.stats.visibleBits).to.equal(3);
    expect(control.stats.spuriousTransitions).to.be.below(lazy.stats.spuriousTransitions);
  });

  it('can take its relation from interpolants', async () => {
    expect(await decide(FIBONACCI, 'predicate', { relation: 'interpolants' })).to.include({ status: 'proved' });
  });

  it('finds a remainder by integer interpolants where weakest preconditions diverge', async () => {
    const { status, refinements } = await decide(MULTIPLES, 'predicate');
    expect(status).to.equal('proved');
    expect(refinements.join()).to.match(/integer interpolants gave [\w.]*x % 5 == 0/);
  });

  it('finds bits by interpolants where nothing else helps', async () => {
    const masked = design(', input [7:0] mask', 'reg [7:0] x = 85; always @(posedge clk) x <= x & mask;', 'x != 32');
    const { status, refinements } = await decide(masked, 'predicate');
    expect(status).to.equal('proved');
    expect(refinements.join()).to.match(/; interpolants gave/);
  });
});

describe('hybrid abstraction', () => {
  it('makes a counter visible and leaves the data to one predicate', async () => {
    const { status, stats } = await decide(TIMER, 'hybrid');
    expect([status, stats.visibleBits, stats.predicates]).to.deep.equal(['proved', 8, 1]);
  });
});

describe('IC3 over predicates', () => {
  it('proves that a register which is loaded only when needed will do, without gates for its data', async () => {
    const gated = design(
      ', input load, input [199:0] a, b',
      `reg valid = 0; reg [199:0] eager = 0, lazy = 0, one = 0, other = 0;
      always @(posedge clk) begin
        valid <= load; eager <= a * b; if (load) lazy <= b * a;
        if (valid) begin one <= one + eager * a; other <= lazy * a + other; end
      end`,
      'one == other',
    );
    expect(await decide(gated, 'ic3-predicate', { 'data-path': 'equalities' })).to.include({ status: 'proved' });
  });

  it('leaves a 96-bit multiplier uninterpreted', async () => {
    expect(await decide(LATE_PRODUCT, 'ic3-predicate')).to.include({ status: 'proved' });
  });

  it('learns of a product where the proof needs its value', async () => {
    const squares = design(
      ', input [7:0] in',
      'reg [7:0] square = 0; always @(posedge clk) square <= in * in;',
      'square[1:0] != 2',
    );
    expect(await decide(squares, 'ic3-predicate')).to.include({ status: 'proved' });
  });
});

describe('invariants from simulation', () => {
  it('finds a guarded equality', async () => {
    expect((await decide(LATE_PRODUCT, 'invariants')).invariant).to.include('left * right');
  });

  it('finds a linear relation', async () => {
    const tokens = design(
      ', input [47:0] n, input back',
      `reg [47:0] here = 1000, there = 0;
      always @(posedge clk) if (back) begin here <= here + 2 * n; there <= there - n; end`,
      'there != 500 || here == 0',
    );
    expect(await decide(tokens, 'invariants')).to.include({ status: 'proved' });
  });

  it('speaks of all words of a memory through a fixed index', async () => {
    const clipped = design(
      ', input [19:0] from, to, input [15:0] in, input copy',
      `reg [15:0] words [1 << 20] = '{default: 0}; always @(posedge clk) words[to] <= copy ? words[from] : in < 300 ? in : 0;`,
      'words[from] < 300',
    );
    const { status, invariant } = await decide(clipped, 'invariants');
    expect([status, invariant.includes('words[$any_index] < 300')]).to.deep.equal(['proved', true]);
  });
});

describe('induction', () => {
  it('finds the one false assertion among sixty that support each other, and proves the rest', async () => {
    const text = `module top(input clk, go); reg [59:0] ring = 1; reg [7:0] n = 0;
      always @(posedge clk) if (go) begin ring <= {ring[58:0], ring[59]}; n <= n == 59 ? 0 : n + 1; end
      for (genvar i = 0; i < 60; i++) begin : g assert property (ring[i] == (n == i)); end
      in_range: assert property (n < 60);
      wrong: assert property (n != 7);
    endmodule`;
    for (const engine of ['induction', 'auto']) {
      const { properties } = await check(['a.sv'], { sources: { 'a.sv': text }, out: false, engine, timeout: 100 });
      expect(
        properties.filter(({ status }) => status !== 'proved').map(({ name, status }) => `${name} ${status}`),
      ).to.deep.equal(['top.wrong failed']);
    }
  });

  it('needs a simple path where unreachable states loop', async () => {
    const looping = design(
      ', input leave',
      'reg [1:0] state = 0; always @(posedge clk) if (state == 2 && leave) state <= 3; else if (state < 2) state <= !state;',
      'state != 3',
    );
    expect(await decide(looping, 'induction')).to.include({ status: 'proved' });
  });

  it('lets assertions support each other, and drops a false one', async () => {
    const helped = `module top(input clk, go); reg [31:0] a = 0, b = 7;
      always @(posedge clk) if (go) begin a <= a + 1; b <= b + 1; end
      goal: assert property (a != 5000 || b == 5007); helper: assert property (b == a + 7); wrong: assert property (a != 3);
    endmodule`;
    const { status, stats } = await decide(helped, 'induction');
    expect([status, stats.inductionDepth]).to.deep.equal(['proved', 1]);
  });

  it('runs on Z3', async () => {
    expect(await decide(MACHINE, 'predicate', { solver: 'z3' })).to.include({ status: 'proved' });
    expect(await decide(FIBONACCI.replace('< 200', '< 144'), 'induction', { solver: 'z3' })).to.include({
      status: 'failed',
      depth: 11,
    });
  });
});

describe('simulation', () => {
  it('opens a lock of twenty digits by going on from each new state, and leaves its wrong turns out', async () => {
    const lock = design(
      ', input [3:0] digit',
      `reg [4:0] right = 0; wire [3:0] wanted = right[3:0] * 4'd7 + 4'd3;
      always @(posedge clk) right <= digit == wanted ? right + 1 : 0;`,
      'right != 20',
    );
    const { status, depth } = await decide(lock, 'simulation');
    expect([status, depth]).to.satisfy(([verdict, steps]) => verdict === 'failed' && steps >= 20 && steps <= 21);
  });

  it('holds an input still for 30,000 steps, within the assumptions', async () => {
    const patient = design(
      ', input poke, input [3:0] a, b',
      'reg [15:0] quiet = 0; always @(posedge clk) quiet <= poke ? 0 : quiet + 1; assume property (a != b);',
      'quiet != 30000',
    );
    expect(await decide(patient, 'simulation')).to.include({ status: 'failed' });
  });
});

describe('matching', () => {
  // Each round asks for one digit more, after a pause. Any other digit starts all over, and `noise` never repeats.
  const quiz = design(
    ', input [2:0] digit, input [15:0] data',
    `reg [4:0] round = 0, place = 0; reg [2:0] pause = 0; reg [15:0] noise = 0;
    always @(posedge clk) begin
      noise <= noise * 16'd5 + data;
      if (pause != 0) pause <= pause - 1;
      else if (digit != (noise[15:13] ^ place[2:0])) begin round <= 0; place <= 0; end
      else if (place != round) begin place <= place + 1; pause <= 5; end
      else begin round <= round + 1; place <= 0; end
    end`,
    'round != 12',
  );

  it('tells the registers that count progress from data, and goes hundreds of right moves deep', async () => {
    const { status, depth, stats } = await decide(quiz, 'matching');
    // 78 digits, and a pause after each but the last of its round.
    expect([status, stats.visible]).to.deep.equal(['failed', 3]);
    expect(depth).to.be.at.least(78 + 66 * 5);
  });

  it('keeps to the assumptions, and ends by itself where it finds nothing', async () => {
    const counter = (assumed) =>
      design(
        ', input [1:0] step',
        `reg [9:0] n = 0; always @(posedge clk) n <= n + step; assume property (${assumed});`,
        'n != 901',
      );
    expect(await decide(counter('step == 1'), 'matching')).to.include({ status: 'failed', depth: 901 });
    expect((await decide(counter('!step[0]'), 'matching')).status).to.equal('unknown');
  });
});

describe('swarm', () => {
  it('opens a lock of forty digits, within the assumptions and from a start that they constrain', async () => {
    const lock = design(
      ', input [3:0] digit, other',
      `reg [5:0] right = 0; reg [15:0] key, copy; wire [3:0] wanted = right[3:0] * 4'd7 + key[3:0];
      initial assume (key == ~copy);
      assume property (digit != other);
      always @(posedge clk) begin key <= key; copy <= copy; right <= digit == wanted ? right + 1 : 0; end`,
      'right != 40 || key != ~copy',
    );
    const { status, depth } = await decide(lock, 'swarm');
    expect([status, depth]).to.satisfy(([verdict, steps]) => verdict === 'failed' && steps >= 40);
  });

  it('finds a failure in step 0', async () => {
    expect(await decide(design(', input [3:0] a', '', 'a == 3'), 'swarm')).to.include({ status: 'failed', depth: 0 });
  });
});
