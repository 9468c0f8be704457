// Random designs of the kinds that word-level proofs are for. Each has W bits of data and 2^A words, and one assertion.
// That holds, unless BUG is set.
import { Random } from './random.js';

const fault = (wrong: string, right: string) => `(BUG ? ${wrong} : ${right})`;

/** A memory `store` in a random shape, and how a word of it is spelled. */
function memoryOf(random: Random, isCleared: boolean) {
  const start = isCleared ? " = '{default: '0}" : '';
  const shape = random.pick(['flat', 'flat', 'struct', 'rows', 'banks']);
  const type = shape === 'struct' ? 'struct packed { logic [W/2-1:0] high, low; }' : 'logic [W-1:0]';
  const read = (at: string) =>
    ({
      rows: `store[${at}[A-1:1]][${at}[0]]`,
      banks: `(${at}[0] ? odd[${at}[A-1:1]] : even[${at}[A-1:1]])`,
    })[shape] ?? `store[${at}]`;
  const write = (at: string, value: string, part = '') =>
    shape === 'banks'
      ? `if (${at}[0]) odd[${at}[A-1:1]]${part} <= ${value}; else even[${at}[A-1:1]]${part} <= ${value};`
      : `${read(at)}${part} <= ${value};`;
  const declaration =
    {
      rows: `${type} store [1 << (A-1)][2]${isCleared ? " = '{default: '{default: '0}}" : ''};`,
      banks: `${type} even [1 << (A-1)]${start}, odd [1 << (A-1)]${start};`,
    }[shape] ?? `${type} store [1 << A]${start};`;
  return { declaration, read, write };
}

function ram(random: Random) {
  const { declaration, read, write } = memoryOf(random, true);
  const enables = random.pick(['word', 'lanes', 'bits', 'sum']);
  const [lanes, ports, latency] = [random.pick([2, 4]), random.between(1, 2), random.between(0, 2)];
  const lane = (index: number) => `[${index}*W/${lanes} +: W/${lanes}]`;
  const updates = (port: number, old: string, assign: (value: string, part?: string) => string) =>
    ({
      word: assign(`data${port}`),
      lanes: Array.from(
        { length: lanes },
        (_, index) => `if (mask[${index}]) begin ${assign(`data${port}${lane(index)}`, lane(index))} end`,
      ).join(' '),
      bits: assign(`${old} & ~mask | data${port} & mask`),
      sum: assign(`${old} + data${port}`),
    })[enables];
  const writes = Array.from(
    { length: ports },
    (_, port) => `
    if (write[${port}]) begin ${updates(port, read(`at${port}`), (value, part) => write(`at${port}`, value, part))} end
    if (write[${port}] && at${port} == ${port === ports - 1 ? fault('(spot ^ hint)', 'spot') : 'spot'}) begin
      ${updates(port, 'copy', (value, part = '') => `copy${part} <= ${value};`)}
    end`,
  );
  const stages = Array.from(
    { length: latency },
    (_, stage) => `
  logic [W-1:0] got${stage + 1}, wanted${stage + 1}; logic due${stage + 1} = 0;
  always @(posedge clk) if (!stall) begin
    got${stage + 1} <= got${stage}; wanted${stage + 1} <= wanted${stage}; due${stage + 1} <= due${stage};
  end`,
  );
  return `input [1:0] write, input hint, stall, input [A-1:0] at0, at1, from, input [W-1:0] data0, data1, mask);
  ${declaration}
  (* anyconst *) logic [A-1:0] spot;
  logic [W-1:0] copy = 0;
  always @(posedge clk) begin${writes.join('')}
  end
  wire [W-1:0] got0 = ${read('from')}, wanted0 = copy;
  wire due0 = from == spot;${stages.join('')}
  assert property (!due${latency} || got${latency} == wanted${latency});`;
}

function fifo(random: Random) {
  const { declaration, read, write } = memoryOf(random, false);
  const [counts, isRegistered] = [random.chance(0.5), random.chance(0.4)];
  return `input push, pop, mark, input [W-1:0] in);
  ${declaration}
  logic [A:0] head = 0, tail = 0${counts ? ', fill = 0' : ''};
  ${counts ? '' : 'wire [A:0] fill = tail - head;'}
  wire pushing = push && !fill[A], popping = pop && fill != 0;
  wire [A-1:0] front = head, back = tail;
  logic tracking = 0; logic [A:0] place; logic [W-1:0] word;
  always @(posedge clk) begin
    if (pushing) begin ${write('back', 'in')} end
    tail <= tail + ${fault('(pushing && !popping)', 'pushing')};
    head <= head + popping;
    ${counts ? 'fill <= fill + pushing - popping;' : ''}
    if (!tracking && pushing && mark) begin tracking <= 1; place <= tail; word <= in; end
    else if (popping && head == place) tracking <= 0;
  end
  ${
    isRegistered
      ? `logic due = 0; logic [W-1:0] out, wanted;
  always @(posedge clk) begin due <= tracking && head == place; out <= ${read('front')}; wanted <= word; end
  assert property (!due || out == wanted);`
      : `assert property (!(tracking && head == place) || ${read('front')} == word);`
  }`;
}

function cache(random: Random) {
  const { declaration, read, write } = memoryOf(random, false);
  const allocates = random.chance(0.5);
  return `input put, fetch, drop, input [A+3:0] at, input [W-1:0] data);
  logic [W-1:0] backing [1 << (A+4)];
  ${declaration}
  logic [3:0] tags [1 << A];
  logic valid [1 << A] = '{default: 0};
  wire [A-1:0] line = at;
  wire hit = valid[line] && tags[line] == at[A+3:A];
  always @(posedge clk)
    if (put) begin
      backing[at] <= data;
      if (${fault('!drop', "1'b1")} && ${allocates ? "1'b1" : 'hit'}) begin ${write('line', 'data')} tags[line] <= at[A+3:A]; valid[line] <= 1; end
    end else if (fetch && !hit) begin
      ${write('line', 'backing[at]')} tags[line] <= at[A+3:A]; valid[line] <= 1;
    end else if (drop) valid[line] <= 0;
  assert property (!hit || ${read('line')} == backing[at]);`;
}

function registerFile(random: Random) {
  const { declaration, read, write } = memoryOf(random, true);
  const [depth, operator] = [random.between(1, 2), random.pick(['+', '^', '-'])];
  const stages = Array.from({ length: depth }, (_, stage) => stage + 1);
  const bypassed = (at: string, skips: string) =>
    stages.reduceRight(
      (rest, stage) => `(live${stage} && to${stage} == ${at}${stage === depth ? skips : ''} ? value${stage} : ${rest})`,
      read(at),
    );
  return `input issue, input [A-1:0] left, right, to0, input [W-1:0] constant);
  ${declaration}
  logic [W-1:0] model [1 << A] = '{default: '0};
  ${stages.map((stage) => `logic live${stage} = 0; logic [A-1:0] to${stage}; logic [W-1:0] value${stage};`).join('\n  ')}
  wire [W-1:0] first = ${bypassed('left', '')}, second = ${bypassed('right', ' && !BUG')};
  wire [W-1:0] value0 = first ${operator} second | constant;
  wire live0 = issue;
  always @(posedge clk) begin
    ${stages.map((stage) => `live${stage} <= live${stage - 1}; to${stage} <= to${stage - 1}; value${stage} <= value${stage - 1};`).join('\n    ')}
    if (live${depth}) begin ${write(`to${depth}`, `value${depth}`)} end
    if (issue) model[to0] <= model[left] ${operator} model[right] | constant;
  end
  assert property (first == model[left]);`;
}

function scoreboard(random: Random) {
  const { declaration, read, write } = memoryOf(random, false);
  const isGuarded = random.chance(0.5);
  return `input ask, answer, mark, input [A-1:0] new_id, old_id, input [W-1:0] data);
  ${declaration}
  logic busy [1 << A] = '{default: 0};
  wire asking = ask && ${fault("1'b1", '!busy[new_id]')}, answering = answer && busy[old_id]${isGuarded ? ' && old_id != new_id' : ''};
  logic tracking = 0; logic [A-1:0] id; logic [W-1:0] word;
  always @(posedge clk) begin
    if (answering) busy[old_id] <= 0;
    if (asking) begin busy[new_id] <= 1; ${write('new_id', 'data')} end
    if (!tracking && asking && mark) begin tracking <= 1; id <= new_id; word <= data; end
    else if (answering && old_id == id) tracking <= 0;
  end
  assert property (!(tracking && answering && old_id == id) || ${read('old_id')} == word);`;
}

function reorderBuffer(random: Random) {
  const { declaration, read, write } = memoryOf(random, false);
  return `input allocate, finish, retire, mark, input [A-1:0] slot, input [W-1:0] result);
  ${declaration}
  logic done [1 << A] = '{default: 0};
  logic [A:0] head = 0, tail = 0;
  wire [A:0] fill = tail - head;
  wire [A-1:0] front = head, back = tail, age = slot - front;
  wire finishing = finish && age < fill && ${fault("1'b1", '!done[slot]')}, retiring = retire && fill != 0 && done[front];
  logic tracking = 0; logic [A-1:0] place; logic [W-1:0] word;
  always @(posedge clk) begin
    if (allocate && !fill[A]) tail <= tail + 1;
    if (finishing) begin done[slot] <= 1; ${write('slot', 'result')} end
    if (retiring) begin done[front] <= 0; head <= head + 1; end
    if (!tracking && finishing && mark) begin tracking <= 1; place <= slot; word <= result; end
    else if (retiring && front == place) tracking <= 0;
  end
  assert property (!(tracking && retiring && front == place) || ${read('front')} == word);`;
}

function credits(random: Random) {
  const [pools, total] = [random.between(2, 4), random.between(20, 120)];
  const amount = random.pick(['1', 'size']);
  const indices = Array.from({ length: pools }, (_, index) => index);
  const before = (index: number) => (index + pools - 1) % pools;
  return `input [${pools - 1}:0] move, input [2:0] size);
  logic [W-1:0] ${indices.map((index) => `pool${index} = ${index === 0 ? total : 0}`).join(', ')};
  ${indices.map((index) => `wire [W-1:0] flow${index} = move[${index}] && ${index === 1 ? fault("1'b1", `pool1 >= ${amount}`) : `pool${index} >= ${amount}`} ? ${amount} : 0;`).join('\n  ')}
  always @(posedge clk) begin
    ${indices.map((index) => `pool${index} <= pool${index} - flow${index} + flow${before(index)};`).join('\n    ')}
  end
  assert property (pool1 <= ${total});`;
}

function timer(random: Random) {
  const [limit, isDown, isLoaded] = [random.between(50, 120), random.chance(0.5), random.chance(0.5)];
  const period = isLoaded ? 'period' : `W'(${limit})`;
  return `input start, pause, input [W-1:0] wish);
  logic running = 0; logic [W-1:0] count = 0, age = 0, period = ${limit};
  wire ends = ${isDown ? 'count == 0' : `count == ${period}`};
  always @(posedge clk)
    if (!running) begin
      ${isLoaded ? `if (!start && wish < ${limit}) period <= wish;` : ''}
      running <= start; count <= ${isDown ? period : 0}; age <= 0;
    end else if (ends) running <= 0;
    else if (!pause) begin count <= count ${isDown ? '-' : '+'} 1; age <= age + 1; end
  assert property (!running || age <= ${fault(`${limit - 1}`, `${limit}`)});`;
}

function accumulator(random: Random) {
  const [limit, taps] = [random.between(30, 90), random.between(2, 4)];
  const indices = Array.from({ length: taps }, (_, index) => index);
  return random.chance(0.5)
    ? `input step, clear, input [4:0] in);
  logic [W-1:0] total = 0, last = 0;
  always @(posedge clk) if (clear) total <= 0; else if (step && total < ${limit}) begin total <= total + in; last <= total; end
  assert property (total + last < ${fault(`${2 * limit + 29}`, `${2 * limit + 30}`)});`
    : `input step, clear, input [W-1:0] in);
  logic [W-1:0] total = 0, ${indices.map((index) => `tap${index} = 0`).join(', ')};
  always @(posedge clk)
    if (clear) begin total <= 0; ${indices.map((index) => `${index === taps - 1 ? 'if (!BUG) ' : ''}tap${index} <= 0;`).join(' ')} end
    else if (step) begin
      total <= total + in - tap${taps - 1};
      ${indices.map((index) => `tap${index} <= ${index === 0 ? 'in' : `tap${index - 1}`};`).join(' ')}
    end
  assert property (${indices.map((index) => `tap${index} == 0`).join(' && ')} |-> total == 0);`;
}

const FAMILIES = { ram, fifo, cache, registerFile, scoreboard, reorderBuffer, credits, timer, accumulator };

export function wordDesign(seed: number) {
  const [family, body] = Object.entries(FAMILIES)[seed % Object.keys(FAMILIES).length];
  const text = `module top #(parameter W = 8, A = 3, BUG = 0) (input clk, ${body(new Random(seed))}\nendmodule\n`;
  return { family, text: text.replaceAll('assert property (', 'assert property (@(posedge clk) ') };
}
