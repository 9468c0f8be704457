import { Random } from '../random.js';
import { fixed, textOf, type Code } from './code.js';
import { CodeGenerator, widthOf, type Style, type Vector } from './random-code.js';

export interface RandomDesign {
  name: string;
  code: Code;
  /** The items of the top module after its declarations. They may come in any order, and more may be added. */
  items: Code;
  style: Style;
  /** Besides the clocks. */
  inputs: { name: string; width: number }[];
  /** The signals to compare. */
  observed: string[];
  /** Those of them that the design never drives to `x`. */
  defined: string[];
  /** Makes one more expression over the design's signals. */
  expression(): Code;
}

/**
 * A design without `x`: every register has an initial value, no divisor is zero, and only outputs that nothing else
 * reads may select out of range. It keeps to what Icarus Verilog implements.
 */
export function randomDesign(seed: number, style: Style = {}): RandomDesign {
  return new Generator(new Random(seed), style, `d${seed}`).design();
}

class Generator extends CodeGenerator {
  private readonly observed: string[] = [];
  private readonly outside: Code[] = [];

  constructor(
    random: Random,
    style: Style,
    private readonly name: string,
  ) {
    super(random, style);
  }

  design(): RandomDesign {
    const { random } = this;
    const ports = this.times(random.between(2, 4), () => this.declare('i'));
    const inputs = [
      { name: 'rst', width: 1 },
      ...ports.map(({ vector }) => ({ name: vector.name, width: widthOf(vector) })),
    ];
    const parameters = this.times(random.below(3), () => this.parameter());
    this.readable.push(...ports.map(({ vector }) => vector));
    const storage = this.times(random.between(1, 2), () => (random.chance(0.3) ? this.memory() : this.registers()));
    const makers = [
      this.wire,
      this.wire,
      this.combinational,
      this.combinational,
      this.function,
      this.instance,
      this.generated,
      this.struct,
      this.packedArray,
      this.enumeration,
      ...(this.style.isPlain ? [] : [this.bus, this.outOfRange]),
    ];
    const logic = this.times(random.between(3, 6), () => random.pick(makers).call(this));
    const items = fixed`${storage.map(({ process }) => process())}`;
    const header = ports.map(({ shape, vector }) => `, input ${shape} ${vector.name}`);
    const clocks = this.style.hasSecondClock ? 'input clk, input clk2' : 'input clk';
    const code = fixed`${this.outside}module ${this.name} (${clocks}, input rst${header});\n${parameters}${storage.map(({ declaration }) => declaration)}${logic}${items}endmodule\n`;
    const { name, style, observed } = this;
    const defined = observed.filter((signal) => this.readable.some((vector) => vector.name === signal));
    return { name, code, items, style, inputs, observed, defined, expression: () => this.expression(2) };
  }

  private edge() {
    return this.style.hasSecondClock && this.random.chance(0.5) ? 'negedge clk2' : 'posedge clk';
  }

  private publish(vector: Vector) {
    this.readable.push(vector);
    this.observed.push(vector.name);
  }

  private parameter() {
    const { vector, shape } = this.declare('P');
    this.inParameter = true;
    const value = this.expression(3);
    this.inParameter = false;
    this.readable.push(vector);
    this.observed.push(`${vector.name}_value`);
    return fixed`  localparam ${shape} ${vector.name} = ${value};\n  wire ${shape} ${vector.name}_value = ${vector.name};\n`;
  }

  private wire() {
    const { vector, shape } = this.declare('w');
    const code = fixed`  wire ${shape} ${vector.name} = ${this.expression(4)};\n`;
    this.publish(vector);
    return code;
  }

  private outOfRange() {
    const { vector, shape } = this.declare('w');
    this.observed.push(vector.name);
    return fixed`  wire ${shape} ${vector.name} = ${this.select(this.random.pick(this.readable), 1, false)};\n`;
  }

  private combinational() {
    const made = this.times(this.random.between(1, 2), () => this.declare('c'));
    // Reading the reset wakes the block at the start, whatever else it reads.
    const defaults = made.map(
      ({ vector }) => fixed`${vector.name} = rst ? ${this.expression(1)} : ${this.expression(1)}; `,
    );
    const targets = made.map(({ vector }) => vector);
    const all = this.readable.map(({ name }) => name).filter((name) => !/^P|\./.test(name));
    targets.forEach((vector) => this.publish(vector));
    const body = this.statement(3, () => this.assignment(targets, '='));
    // Icarus cannot infer the sensitivity of a jump, and lets a block's own variables wake it.
    const events = /break|continue|while/.test(textOf(body)) ? `(clk, rst, ${all.join(', ')})` : '*';
    return fixed`${made.map(({ vector, shape }) => `  reg ${shape} ${vector.name};\n`)}  always @${events} begin ${defaults}${body} end\n`;
  }

  private registers() {
    const { random } = this;
    const made = this.times(random.between(1, 2), () => this.declare('r'));
    const targets = made.map(({ vector }) => vector);
    targets.forEach((vector) => this.publish(vector));
    const process = () => {
      const temporary = this.declare('t');
      const start = this.expression(2);
      this.readable.push(temporary.vector);
      const body = this.statement(3, () =>
        random.chance(0.2) ? this.assignment([temporary.vector], '=') : this.assignment(targets, '<='),
      );
      this.readable.pop();
      const block = fixed`begin ${temporary.vector.name} = ${start}; ${body} end`;
      const reset = targets.slice(random.below(2)).map(({ name }) => `${name} <= ${this.literal()}; `);
      const always = random.chance(0.3)
        ? fixed`always @(${this.edge()} or posedge rst) if (rst) begin ${reset}end else ${block}`
        : fixed`always @(${this.edge()}) ${block}`;
      return fixed`  reg ${temporary.shape} ${temporary.vector.name};\n  ${always}\n`;
    };
    const initial = () => (this.style.isUninitialised && random.chance(0.5) ? '' : ` = ${this.literal()}`);
    return {
      declaration: made.map(({ vector, shape }) => `  reg ${shape} ${vector.name}${initial()};\n`),
      process,
    };
  }

  private memory() {
    const { random } = this;
    const { vector, shape } = this.declare('m');
    const { name } = vector;
    const dimensions = this.times(random.chance(0.25) ? 2 : 1, () => ({
      low: random.below(3),
      size: random.between(2, 5),
    }));
    const declared = dimensions.map(({ low, size }) =>
      random.chance(0.5) ? `[${low}:${low + size - 1}]` : `[${low + size - 1}:${low}]`,
    );
    const loops = dimensions.map(
      ({ low, size }, depth) => `for (int n${depth} = ${low}; n${depth} < ${low + size}; n${depth}++) `,
    );
    const fill = `${name}${dimensions.map((_, depth) => `[n${depth}]`).join('')} = ${this.literal()}${random.chance(0.5) ? ' + n0' : ''}`;
    const word = (inRange: boolean) => {
      const words = this.words.splice(0);
      const indices = dimensions.map(
        ({ low, size }) =>
          fixed`[${inRange || this.style.isPlain || dimensions.length > 1 ? this.index(low, size, 1) : fixed`$unsigned(3'(${this.expression(1)}))`}]`,
      );
      this.words.push(...words);
      return fixed`${name}${indices}`;
    };
    const process = () => {
      const part = () => (random.chance(0.3) ? `[${random.pick([vector.left, vector.right])}]` : '');
      const body = this.statement(2, () => fixed`${word(random.chance(0.5))}${part()} <= ${this.expression(2)};`);
      const probe = this.declare('w');
      this.observed.push(probe.vector.name);
      return fixed`  always @(${this.edge()}) ${body}\n  wire ${probe.shape} ${probe.vector.name} = ${word(true)};\n`;
    };
    this.words.push(() => word(true));
    return {
      declaration: [`  reg ${shape} ${name} ${declared.join('')};\n  initial ${loops.join('')}${fill};\n`],
      process,
    };
  }

  /** Runs `make` where only `vectors` can be named. */
  private within<Result>(vectors: Vector[], make: () => Result) {
    const { readable, inFunction } = this;
    [this.readable, this.inFunction] = [vectors, true];
    const result = make();
    [this.readable, this.inFunction] = [readable, inFunction];
    return result;
  }

  private function() {
    const { vector: result, shape } = this.declare('f');
    const formals = this.times(this.random.between(1, 3), () => this.declare('a'));
    const vectors = formals.map(({ vector }) => vector);
    const body = this.within(
      vectors,
      () =>
        fixed`${this.statement(2, () => this.assignment(vectors, '='))} ${this.style.isPlain ? `${result.name} =` : 'return'} ${this.expression(2)};`,
    );
    this.functions.push({ name: result.name, arity: formals.length });
    return fixed`  function automatic ${shape} ${result.name}(${formals.map((formal) => `input ${formal.shape} ${formal.vector.name}`).join(', ')}); ${body} endfunction\n${this.wire()}`;
  }

  private instance() {
    const { random } = this;
    const module = `${this.name}_sub${this.count++}`;
    const [input, output, net] = [this.declare('a'), this.declare('y'), this.declare('w')];
    const functions = this.functions.splice(0);
    const body = this.within([input.vector, { name: 'K', left: 0, right: 0, selectable: false }], () =>
      this.expression(3),
    );
    this.functions.push(...functions);
    this.outside.push(
      fixed`module ${module} #(parameter ${random.pick(['', '[5:0]', 'signed [3:0]', 'integer'])} K = 1) (input ${input.shape} ${input.vector.name}, output ${output.shape} ${output.vector.name});\n  assign ${output.vector.name} = ${body};\nendmodule\n`,
    );
    const code = fixed`  wire ${net.shape} ${net.vector.name};\n  ${module} #(${this.literal()}) u${this.count++} (${random.pick(this.readable).name}, ${net.vector.name});\n`;
    this.publish(net.vector);
    return code;
  }

  /** Each bit reads the one before: a loop between whole vectors. */
  private generated() {
    const [name, width] = [`g${this.count++}`, this.random.between(2, 6)];
    const [first, rest] = [this.expression(2), this.expression(2)];
    this.publish({ name, left: width - 1, right: 0, selectable: true });
    return fixed`  wire [${width - 1}:0] ${name};\n  for (genvar n = 0; n < ${width}; n++) if (n == 0) assign ${name}[n] = ${first}; else assign ${name}[n] = ${name}[n - 1] ${this.random.pick(['^', '+', '|', '<'])} (${rest} >> n);\n`;
  }

  private struct() {
    const name = `s${this.count++}`;
    const fields = this.times(this.random.between(2, 3), (index): Vector => ({
      name: `${name}.f${index}`,
      left: this.random.below(8),
      right: 0,
      selectable: false,
    }));
    const [whole, part] = [this.expression(3), this.expression(2)];
    this.publish({ name, left: 0, right: 0, selectable: false });
    this.readable.push(...fields);
    const members = fields.map(({ left }, index) => `logic [${left}:0] f${index}; `);
    return fixed`  struct packed { ${members}} ${name};\n  always @* begin ${name} = ${whole}; if (rst) ${this.random.pick(fields).name} = ${part}; end\n`;
  }

  private packedArray() {
    const { random } = this;
    const [name, size, width] = [`p${this.count++}`, random.between(2, 4), random.between(2, 5)];
    const element = () => fixed`${name}[${this.index(0, size, 0)}]`;
    const code = fixed`  logic [${size - 1}:0][${width - 1}:0] ${name};\n  always @* begin ${name} = ${this.expression(3)}; if (!rst) ${element()} = ${this.expression(2)}; end\n`;
    this.publish({ name, left: 0, right: 0, selectable: false });
    this.words.push(element);
    return code;
  }

  private enumeration() {
    const name = `e${this.count++}`;
    const members = `${name}_a = ${this.random.below(2)}, ${name}_b, ${name}_c = ${this.random.between(3, 6)}, ${name}_d`;
    const [first, second] = [this.expression(2), this.expression(2)];
    this.publish({ name, left: 0, right: 0, selectable: false });
    return fixed`  enum logic [2:0] {${members}} ${name};\n  always @* if (rst && ${first}) ${name} = ${name}_b; else if (${second}) ${name} = ${name}_d; else ${name} = ${name}_a;\n`;
  }

  /** Several drivers, some at `z`. Where they clash Icarus shows `x`, so nothing else reads it. */
  private bus() {
    const { random } = this;
    const name = `z${this.count++}`;
    const [type, count] = [random.pick(['wire', 'wire', 'wand', 'wor', 'tri0', 'tri1']), random.between(1, 3)];
    // Icarus ignores strengths on wired logic.
    const strengths = !/wand|wor/.test(type) ? ['', '(weak0, weak1) ', '(strong0, highz1) '] : [''];
    const drivers = this.times(
      count,
      () =>
        fixed`  assign ${random.pick(strengths)}${name} = ${this.expression(1)} ? 4'(${this.expression(2)}) : ${random.pick(["4'bz", "4'bzz01"])};\n`,
    );
    this.observed.push(name);
    return fixed`  ${type} [3:0] ${name};\n${drivers}`;
  }
}
