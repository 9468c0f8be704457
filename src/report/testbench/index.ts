// A self-checking Verilog-2005 testbench that replays a trace on the unmodified design.
import { dependencies } from '../../ir/cone.js';
import { systemOf, type Model, type Property } from '../../ir/model.js';
import type { Trace } from '../../ir/trace.js';
import type { Work } from '../../base/work.js';
import { isArray } from '../../ir/terms/term.js';
import { signalsByTerm } from '../names.js';
import { monitorOf, type Monitor } from './monitor.js';
import { commentText, identifier, range, reference, stringLiteral } from './spelling.js';
import { Stimulus, type StepActions } from './stimulus.js';

/** Long enough for the delays that designs put on their assignments. */
const QUARTER_STEP = 250;

const RACE_NOTE =
  '// Blocking assignments race in this design, so the registers that read them are set after each edge.';

const indented = (lines: readonly string[]): string[] => lines.map((line) => line && `  ${line}`);

const task = (name: string, body: readonly string[]): string[] => [
  '',
  `task ${name}; begin`,
  ...indented(body),
  'end endtask',
];

/** `loop` is the first repeated step of a lasso, which no finite run can judge. */
export function* testbenchText(model: Model, property: Property, trace: Trace, loop?: number): Work<string> {
  const { modules, parameters, defines } = model.debug!.instantiation!;
  const monitor = loop === undefined ? monitorOf(systemOf(model), signalsByTerm(model), property.target) : undefined;
  const stimulus = new Stimulus(model);
  const steps = yield* stimulus.actions(trace, monitor);
  const { drivers } = stimulus;
  const clocks = (isActive: boolean): string[] =>
    drivers.flatMap(({ name, edge }) => (edge ? `${name} = ${Number(isActive === (edge === 'posedge'))};` : []));
  const overrides = Object.entries(parameters).map(([name, value]) => `.${identifier(name)}(${value})`);
  const flags = Object.entries(defines).map(([name, value]) => `-D${name}=${value}`);
  const name = stringLiteral(property.name);
  const cone = dependencies(model, [property.target, ...(property.justice ?? [])]);
  const comparisons = stimulus.stored
    .filter(({ term }) => cone.has(term) && !isArray(term))
    .map((signal) => {
      const [actual, expected] = [reference(signal), stimulus.valueText(signal.term)];
      const message = `"DIFFERS: %s is %h, and in the trace %h", ${stringLiteral(signal.path.join('.'))}`;
      return `if (${actual} !== ${expected}) $display(${message}, ${actual}, ${expected});`;
    });

  const body = [
    ...modules.map(
      (module) =>
        `${identifier(module)} ${overrides.length > 0 ? `#(${overrides.join(', ')}) ` : ''}${identifier(module)} ();`,
    ),
    '',
    'integer step = 0, reached = -1, index;',
    'reg spare;',
    ...drivers.map(({ name: driver, term }) => `reg ${range(term.width)}${driver};`),
    ...(monitor ? ['', "// The property, on the design's signals.", ...monitor.declarations] : []),
    ...task('tick', [
      `#${QUARTER_STEP} step = step + 1;`,
      ...(monitor?.variables.flatMap(({ name: variable, next }) => (next ? `${variable} <= ${next};` : [])) ?? []),
      ...clocks(true),
    ]),
    ...task('settle', [`#${QUARTER_STEP};`]),
    ...task('judge', [
      `#${QUARTER_STEP};`,
      ...(monitor ? [`if (reached < 0 && ${monitor.target} === 1'b1) reached = step;`] : []),
      ...clocks(false),
      `#${QUARTER_STEP};`,
    ]),
    '',
    'initial begin',
    ...indented([
      ...drivers.flatMap(({ name: driver, signals }) =>
        signals.map((signal) => `force ${reference(signal)} = ${driver};`),
      ),
      '#0;',
      ...clocks(false),
      ...stepLines(steps),
      ...comparisons,
      '// A clocked assertion of the design sees the last step at this edge.',
      ...(model.clocks?.length ? ['tick; settle;'] : []),
      ...verdictLines(property, name, monitor, trace.length - 1, loop),
      '$finish;',
    ]),
    'end',
  ];
  return [
    `// An rtlprove testbench for ${commentText(property.name)}. Compile it after the design's files${flags.length > 0 ? ', with' : '.'}`,
    ...(flags.length > 0 ? [`//   ${commentText(flags.join(' '))}`] : []),
    `// Step k starts at time ${4 * QUARTER_STEP}k.`,
    ...(stimulus.racing.length > 0 ? [RACE_NOTE] : []),
    'module rtlprove_testbench;',
    ...indented(body),
    'endmodule\n',
  ].join('\n');
}

function stepLines(steps: readonly StepActions[]): string[] {
  const isQuiet = ({ changes, repairs }: StepActions): boolean => changes.length + repairs.length === 0;
  const [{ changes, repairs }] = steps;
  // Step 0 is set twice: at once, so that assertions see no `x`, and again after the design's own start.
  const lines = [
    '// Step 0',
    ...changes,
    ...repairs,
    'settle;',
    ...repairs.filter((line) => !line.startsWith('for ')),
    'judge;',
  ];
  for (let step = 1; step < steps.length; step++) {
    const first = step;
    while (isQuiet(steps[first]) && step + 1 < steps.length && isQuiet(steps[step + 1])) step++;
    if (step > first)
      lines.push(`// Steps ${first} to ${step}`, `repeat (${step - first + 1}) begin tick; settle; judge; end`);
    else
      for (const line of [
        `// Step ${step}`,
        'tick;',
        ...steps[step].changes,
        'settle;',
        ...steps[step].repairs,
        'judge;',
      ])
        lines.push(line);
  }
  return lines;
}

function verdictLines(
  { kind }: Property,
  name: string,
  monitor: Monitor | undefined,
  last: number,
  loop?: number,
): string[] {
  if (!monitor) {
    const repeats = loop === undefined ? '' : `, of which ${loop} to ${last} repeat for ever`;
    return [`$display("REPLAYED: %s, steps 0 to ${last}${repeats}", ${name});`];
  }
  const [hit, missed] = [`%s in step %0d", ${name}, reached`, `%s in steps 0 to ${last}", ${name}`];
  return kind === 'cover'
    ? [`if (reached < 0) $fatal(1, "MISSED: ${missed});`, `else $display("COVERED: ${hit});`]
    : [`if (reached >= 0) $fatal(1, "FAILED: ${hit});`, `else $display("PASSED: ${missed});`];
}
