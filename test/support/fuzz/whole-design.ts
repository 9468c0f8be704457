import { Random } from '../random.js';
import { fixed, textOf, type Code } from '../verilog/code.js';
import { valuesOf } from '../verilog/icarus.js';
import { randomDesign, type RandomDesign } from '../verilog/random-design.js';

export const PROPERTIES = 4;

/** Property `pN` is decided by whether `bad[N]`, which says the same in plain logic, can ever be set. */
export interface WholeDesign extends RandomDesign {
  seed: number;
  /** For `check`, after the file. */
  flags: string[];
}

/** Conditions that are near the truth: they were seen to hold for a while, or throughout. */
function conditionsOf(design: RandomDesign, random: Random) {
  const values = valuesOf(design);
  const registers = design.defined.filter((name) => name.startsWith('r'));
  const seen = (name: string) => values.map((row) => BigInt(`0b${row[design.observed.indexOf(name)]}`));
  const width = (name: string) => values[0][design.observed.indexOf(name)].length;
  const literal = (name: string, value: bigint) => `${width(name)}'d${value}`;
  const signal = () => random.pick(registers.length > 0 && random.chance(0.6) ? registers : design.defined);
  const equals = (name: string) => `${name} == ${literal(name, random.pick(seen(name)))}`;
  return (): Code => {
    if (design.defined.length === 0) return design.expression();
    const name = signal();
    const [first, ...rest] = seen(name);
    const changed = rest.reduce((mask, value) => mask | (value ^ first), 0n);
    switch (random.below(7)) {
      case 0:
        return fixed`${name} != ${literal(name, rest.at(-1)!)}`;
      case 1:
        return fixed`${name} != ${literal(name, random.word(width(name)))}`;
      case 2:
        return fixed`(${name} | ${literal(name, changed)}) == ${literal(name, first | changed)}`;
      case 3:
        return fixed`${[...new Set(seen(name))].map((value) => `${name} == ${literal(name, value)}`).join(' || ')}`;
      case 4:
        return fixed`${equals(name)} || ${design.expression()}`;
      default:
        return fixed`!(${equals(name)} && ${equals(signal())} && ${equals(signal())})`;
    }
  };
}

/** Yosys is given `reference` in place of `items`. Conditions may read `signal`. */
function addItems(design: RandomDesign, signal: string, common: Code, items: string, reference: string) {
  design.items.parts.push(fixed`${common}\`ifdef YOSYS\n  ${reference}\n\`else\n  ${items}\n\`endif\n`);
  design.observed.push(signal);
  design.defined.push(signal);
}

function addClockGate(design: RandomDesign) {
  addItems(
    design,
    'r_gated',
    fixed`  reg [1:0] r_gated = 0;\n  wire gate_enable = |(${design.expression()});\n`,
    `reg gate_open; always_latch if (!clk) gate_open = gate_enable;
  wire gated_clk = clk & gate_open;
  always @(posedge gated_clk) r_gated <= r_gated + 1;`,
    'always @(posedge clk) if (gate_enable) r_gated <= r_gated + 1;',
  );
}

function addTestForUnknowns(design: RandomDesign) {
  addItems(
    design,
    'reads_unset',
    fixed`  wire reads_unset, load = |(${design.expression()});\n  wire [1:0] mask = ${design.expression()};\n`,
    `reg [1:0] unset; always @(posedge clk) if (load) unset <= mask;
  assign reads_unset = ^(unset & mask) === 1'bx;`,
    'reg is_set = 0; always @(posedge clk) if (load) is_set <= 1; assign reads_unset = !is_set && |mask;',
  );
}

/** A random design with assertions, a cover, and perhaps an assumption or a reset. */
export function wholeDesign(seed: number): WholeDesign {
  const random = new Random(~seed);
  const isPlain = random.chance(0.6);
  const hasSecondClock = random.chance(0.25);
  const design = randomDesign(seed, {
    isNarrow: true,
    isPlain,
    hasSecondClock,
    isUninitialised: isPlain && random.chance(0.2),
  });
  if (!hasSecondClock && seed % 3 === 0) addClockGate(design);
  if (!hasSecondClock && !design.style.isUninitialised && seed % 5 < 2) addTestForUnknowns(design);
  const condition = conditionsOf(design, random);
  const flags = ['--top', design.name, ...(hasSecondClock ? ['--clocks', 'multi'] : [])];
  const hasReset = !hasSecondClock && random.chance(0.2);
  const hasAssumption = !hasReset && random.chance(0.5);
  const hasImplication = !hasSecondClock && random.chance(0.4);
  if (hasReset) flags.push('--reset', 'rst');

  const written = (keyword: string, label: string, operand: string) =>
    random.pick([
      `${label}: ${keyword} property (${operand});`,
      `always @* ${label}: ${keyword} (${operand});`,
      `${label}: ${keyword} final (${operand});`,
      ...(hasSecondClock
        ? []
        : [
            `${label}: ${keyword} property (@(posedge clk) ${operand});`,
            `always @(posedge clk) ${label}: ${keyword} (${operand});`,
          ]),
    ]);
  const properties = [
    written('assert', 'p0', 'holds[0]'),
    written('assert', 'p1', 'holds[1]'),
    hasImplication
      ? 'p2: assert property (@(posedge clk) holds[0] |=> holds[2]);'
      : written('assert', 'p2', 'holds[2]'),
    written('cover', 'p3', '!holds[3]'),
  ];
  if (hasAssumption && random.chance(0.3)) flags.push('--assume', 'allowed');
  else if (hasAssumption) properties.push(written('assume', 'environment', 'allowed'));

  const conditions = Array.from(
    { length: PROPERTIES },
    (_, index) => fixed`  assign holds[${index}] = |(${condition()});\n`,
  );
  const allowed = hasAssumption ? fixed`rst || ${random.chance(0.5) ? condition() : design.expression()}` : "1'b1";
  design.items.parts.push(
    fixed`  wire [${PROPERTIES - 1}:0] holds;\n${conditions}  wire allowed = ${random.chance(0.2) && hasAssumption ? fixed`|(${condition()})` : allowed};\n`,
    referenceMonitor(hasSecondClock, hasReset, hasImplication),
    fixed`\`ifdef RTLPROVE\n${properties.map((property) => `  ${property}\n`)}\`endif\n`,
  );
  design.observed.push('holds', 'allowed', ...(hasSecondClock ? [] : ['bad']));
  return { ...design, seed, flags };
}

/** For the other tools, which then need know nothing of assertions. Icarus has no global clock. */
function referenceMonitor(hasSecondClock: boolean, hasReset: boolean, hasImplication: boolean) {
  const monitor = `  reg was_allowed = 1, has_started = 0, held = 0;
  wire is_allowed = was_allowed && ${hasReset ? 'rst != has_started' : 'allowed'};
  wire is_judged = is_allowed${hasReset ? ' && has_started' : ''};
  always @(${hasSecondClock ? '$global_clock' : 'posedge clk'}) begin
    was_allowed <= is_allowed;
    has_started <= 1;
    held <= is_judged && holds[0];
  end
  (* keep *) wire [${PROPERTIES - 1}:0] bad = {${PROPERTIES}{is_judged}} & ~holds & {1'b1, ${hasImplication ? 'held' : "1'b1"}, 2'b11};
`;
  return hasSecondClock ? fixed`\`ifdef YOSYS\n${monitor}\`endif\n` : fixed`${monitor}`;
}

export const sourceOf = (design: RandomDesign) => textOf(design.code);
