// Random designs that leave values open: by unreset state, `x` and `z`, or by promises to synthesis that can be broken.
import type { Random } from '../random.js';

export const INPUTS = { rst: 1, a: 4, b: 4, c: 4 };
const PORTS = 'input clk, input rst, input [3:0] a, b, c';

export const randomStimulus = (random: Random, steps: number) =>
  Array.from({ length: steps }, (_, step) => ({
    rst: BigInt(step === 1 || random.chance(0.1)),
    a: random.word(4),
    b: random.word(4),
    c: random.word(4),
  }));

/** Expressions of four bits over `names`. */
export function expressionsOver(random: Random, names: string[], withUnknowns: boolean) {
  const digits = () => Array.from({ length: 4 }, () => random.pick([...'0011xz'])).join('');
  const leaf = () =>
    withUnknowns && random.chance(0.07)
      ? `4'b${digits()}`
      : random.chance(0.2)
        ? `4'd${random.below(16)}`
        : random.pick(names);
  const bit = (depth: number): string =>
    random.pick([
      () => `${random.pick(names)}[${random.below(4)}]`,
      () => `(${word(depth)} ${random.pick(['==', '!=', '<', '>=', '&&', '||'])} ${word(depth)})`,
      () => `(${random.pick(['&', '|', '^', '!'])}(${word(depth)}))`,
      () => `${random.pick(names)}[${random.pick(names)}[${withUnknowns ? random.between(1, 2) : 1}:0]]`,
    ])();
  const word = (depth: number): string => {
    if (depth <= 0) return leaf();
    const [left, right] = [word(depth - 1), word(random.below(depth))];
    const operators = ['&', '|', '^', '&', '|', '+', '-', '*', '<<', '>>', ...(withUnknowns ? ['/', '%'] : [])];
    return random.pick([
      () => `(${left} ${random.pick(operators)} ${right})`,
      () => `(${left} ${random.pick(operators)} ${random.pick([left, `(~${left})`])})`,
      () => `(${bit(depth - 1)} ? ${left} : ${right})`,
      () => `(${bit(depth - 1)} ? ${left} : ${right})`,
      () => `{${random.pick(names)}[2:1], ${bit(depth - 1)}, ${bit(0)}}`,
      () => `(~${left})`,
    ])();
  };
  return { bit, word };
}

function statementsOver(
  random: Random,
  names: string[],
  assign: (value: string) => string,
  kind: 'unknowns' | 'promises',
) {
  const { bit, word } = expressionsOver(random, names, kind === 'unknowns');
  const promise = () =>
    kind === 'promises'
      ? random.pick([
          'unique ',
          'unique0 ',
          'priority ',
          '(* parallel_case *) ',
          '(* full_case *) ',
          '(* full_case, parallel_case *) ',
        ])
      : '';
  const statement = (depth: number): string => {
    if (depth === 0) return assign(word(random.below(3)));
    const inner = () => `begin ${statement(random.below(depth))} end`;
    const arms = (labels: string[]) =>
      `${labels.map((label) => `${label}: ${inner()}`).join(' ')}${random.chance(0.4) ? ` default: ${inner()}` : ''} endcase`;
    const patterns = () =>
      Array.from({ length: 3 }, () => `4'b${Array.from({ length: 4 }, () => random.pick([...'01??'])).join('')}`);
    return random.pick([
      () => `if (${bit(1)}) ${inner()}${random.chance(0.6) ? ` else ${inner()}` : ''}`,
      () =>
        `${promise()}case (${random.pick(names)} & 4'd3) ${arms(["4'd0", "4'd1", "4'd2", "4'd3"].slice(random.below(2)))}`,
      () => `${promise()}case (1'b1) ${arms([bit(0), bit(0), bit(0)])}`,
      () =>
        `${promise()}casez (${random.pick(['a', 'b'])} ^ ${random.pick(['c', ...names.slice(5)])}) ${arms(patterns())}`,
      () => `${statement(depth - 1)} ${statement(depth - 1)}`,
    ])();
  };
  return statement;
}

/** All of `observed` are outputs of four bits. `extra` adds items, given those names. */
export function openDesign(random: Random, name: string, kind: 'unknowns' | 'promises', extra = (_: string[]) => '') {
  const hasUnknowns = kind === 'unknowns';
  const registers = Array.from({ length: random.between(1, 3) }, (_, index) => `r${index}`);
  const readable = ['a', 'b', 'c', 'a', 'b', ...registers];
  const [items, observed, nets] = [[] as string[], [...registers], new Set<string>()];
  for (let index = 0, count = random.between(1, 4); index < count; index++) {
    const own = `w${index}`;
    const { bit, word } = expressionsOver(random, [...readable], hasUnknowns);
    const shape = hasUnknowns ? random.below(5) : 0;
    const body = statementsOver(random, [...readable], (value) => `${own} = ${value};`, kind);
    if (shape > 1) nets.add(own);
    if (shape <= 1) items.push(`always_comb begin ${own} = ${word(1)}; ${body(2)} end`);
    else if (shape === 2) items.push(`assign ${own} = ${word(3)};`);
    else if (shape === 3)
      for (let driver = random.below(3); driver > 0; driver--)
        items.push(`assign ${own} = ${bit(0)} ? ${word(1)} : 4'bz;`);
    else {
      const address = () => `${random.pick(readable)}[${random.between(1, 2)}:0]`;
      items.push(
        `logic [3:0] m${index} [0:${random.between(2, 4)}];`,
        `always @(posedge clk) if (${bit(0)}) m${index}[${address()}] <= ${word(1)};`,
        `assign ${own} = m${index}[${address()}];`,
      );
    }
    readable.push(own);
    observed.push(own);
  }
  for (const own of registers) {
    const target = () => (hasUnknowns && random.chance(0.15) ? `${own}[${random.pick(readable)}[1:0]]` : own);
    const body = statementsOver(random, readable, (value) => `${target()} <= ${value};`, kind);
    items.push(
      `always @(posedge clk) ${random.chance(0.5) ? `if (rst) ${own} <= 4'd${random.below(16)}; else ` : ''}begin ${body(2)} end`,
    );
  }
  const start = (own: string) =>
    registers.includes(own) && (!hasUnknowns || random.chance(0.3)) ? ` = 4'd${random.below(16)}` : '';
  const outputs = observed.map((own) => `output ${nets.has(own) ? 'wire' : 'reg'} [3:0] ${own}${start(own)}`);
  return {
    observed,
    source: `module ${name} (${PORTS}, ${outputs.join(', ')});\n${items.join('\n')}\n${extra(observed)}\nendmodule\n`,
  };
}

/** Registers and a memory behind chains of clock gates, all on one edge of `clk`. */
export function gatedDesign(random: Random) {
  const observed = Array.from({ length: random.between(2, 5) }, (_, index) => `r${index}`);
  const { bit, word } = expressionsOver(random, ['a', 'b', 'c', ...observed], false);
  const isFalling = random.chance(0.25);
  const items: string[] = [];
  const clocks = ['clk'];
  for (let chain = random.between(1, 3); chain > 0; chain--) {
    const isOr = random.chance(0.4);
    for (let length = random.between(1, 3), source = 'clk'; length > 0; length--) {
      const [latch, gated] = [`l${clocks.length}`, `g${clocks.length}`];
      const opener = random.pick([source, 'clk']);
      items.push(
        `logic ${latch}; always_latch if (${isOr ? '' : '!'}${opener}) ${latch} = ${bit(1)} | ${bit(0)};`,
        `wire ${gated} = ${isOr ? `${source} | !${latch}` : random.pick([`${latch} & ${source}`, `!(!${source} || !${latch})`])};`,
      );
      clocks.push((source = gated));
    }
  }
  const edge = (clock = random.pick(clocks)) => `${isFalling ? 'negedge' : 'posedge'} ${clock}`;
  for (const [index, own] of observed.entries()) {
    // Every gate leads to a clock that is used.
    const body = `if (${bit(0)} | ${bit(0)}) ${own} <= ${word(2)};`;
    items.push(
      random.chance(0.4) && index > 0
        ? `always @(${edge()} or posedge rst) if (rst) ${own} <= 4'd${random.below(16)}; else ${body}`
        : `always @(${edge()}) ${body}`,
    );
  }
  clocks.forEach((clock, index) =>
    items.push(`reg [3:0] n${index} = 0; always @(${edge(clock)}) n${index} <= n${index} + 4'd1;`),
  );
  items.push(`logic [3:0] m [2] = '{1, 2}; always @(${edge()}) m[a[0]] <= ${word(1)}; wire [3:0] stored = m[b[0]];`);
  const outputs = observed.map((own) => `output reg [3:0] ${own} = 4'd${random.below(16)}`);
  const source = `module top (${PORTS}, ${outputs.join(', ')});\n${items.join('\n')}\nendmodule\n`;
  return { source, isFalling, observed: [...observed, 'stored', ...clocks.map((_, index) => `n${index}`)] };
}
