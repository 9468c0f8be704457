// Small random blocks with one statement on each line, for comparing reruns with fresh runs, and coverage with brute force.
import { check, coverage, type Report } from '../../src/index.js';
import { folderWith } from './command.js';
import { randomIntegers } from './random-aig.js';

type Random = (below: number) => number;

/** `free` is the line with its value made arbitrary. An `else` has that in the line of the arm before it, at `rival`. */
interface Line {
  text: string;
  kind?: 'assignment' | 'branch';
  free?: string;
  rival?: Line;
  /** Another line that could stand here. */
  redraw?: () => Partial<Line>;
}

const REGISTERS = ['r0', 'r1', 'r2'];

function linesOf(random: Random): Line[] {
  const pick = <Item>(items: Item[]) => items[random(items.length)];
  const word = (names: string[]) =>
    pick([
      () => `3'd${random(8)}`,
      () => `3'd${random(3)}`,
      () => pick(names),
      () => `${pick(names)} ${pick(['+', '&', '^', '>>'])} 3'd${1 + random(3)}`,
      () => `${pick(names)} & ${pick([...names, 'in'])}`,
    ])();
  const test = (names: string[]) =>
    pick([
      () => 'go',
      () => `in[${random(3)}]`,
      () => `${pick(names)} ${pick(['==', '<', '>'])} 3'd${1 + random(6)}`,
    ])();
  const drawn = (redraw: () => Partial<Line>) => ({ text: '', ...redraw(), redraw });
  const assignment = (start: string, names: string[]): Line =>
    drawn(() => ({ kind: 'assignment', text: `${start} ${word(names)};`, free: `${start} free;` }));
  const statement = (start: string, names: string[], depth: number): Line[] => {
    if (depth === 0 || random(4) === 0) return [assignment(start, names)];
    const body = () => [...statement(start, names, depth - 1), { text: 'end' }];
    const arm = (keyword: string): Line =>
      drawn(() => ({ kind: 'branch', text: `${keyword} (${test(names)}) begin`, free: `${keyword} (free[0]) begin` }));
    const arms = [arm('if'), ...(random(3) === 0 ? [arm('else if')] : [])];
    const last: Line[] = random(2) ? [{ kind: 'branch', text: 'else begin', rival: arms.at(-1) }, ...body()] : [];
    return [...arms.flatMap((each) => [each, ...body()]), ...last];
  };
  const all = [...REGISTERS, 'w', 'c'];
  const claim = () =>
    pick([
      () => `${pick(all)} != 3'd${1 + random(7)}`,
      () => `${pick(all)} < 3'd${3 + random(5)}`,
      () => `${test(all)} |=> ${pick(all)} != 3'd${random(8)}`,
      () => `${pick(all)} <= ${pick(all)} || ${test(all)}`,
      () => `${pick(all)} != $past(${pick(all)}) + 3'd${1 + random(7)} || $past(rst)`,
    ])();
  const edge = random(2) ? ' or posedge rst' : '';
  return [
    { text: 'module top(input clk, rst, go, input [2:0] in, free);' },
    { text: `logic [2:0] ${all.join(', ')};` },
    assignment('assign w =', REGISTERS),
    { text: 'always_comb begin' },
    assignment('c =', REGISTERS),
    ...statement('c =', REGISTERS, 1),
    { text: 'end' },
    ...REGISTERS.flatMap((name): Line[] => {
      return [
        { text: `always_ff @(posedge clk${edge})` },
        { text: 'if (rst) begin' },
        drawn(() => ({ kind: 'assignment', text: `${name} <= 3'd${random(2)};`, free: `${name} <= free;` })),
        { text: 'end else begin' },
        ...statement(`${name} <=`, all, 1 + random(2)),
        { text: 'end' },
      ];
    }),
    ...Array.from({ length: 6 }, (_, index) =>
      drawn(() => ({ text: random(8) ? `p${index}: assert property (@(posedge clk) ${claim()});` : '' })),
    ),
    { text: 'always_ready: assert property (@(posedge clk) !rst);' },
    { text: 'endmodule' },
  ];
}

const optionsFor = (lines: string[]) => ({
  sources: { 'top.sv': lines.join('\n') },
  reset: 'rst',
  jobs: 1,
  out: false as const,
});
const textsOf = (lines: Line[]) => lines.map(({ text }) => text);

/** Edits a block again and again, and gives each verdict on which a rerun and a fresh run differ. */
export async function compareReruns(seed: number, edits: number) {
  const random = randomIntegers(seed);
  const lines = linesOf(random);
  const editable = lines.filter(({ redraw }) => redraw);
  const out = folderWith();
  const engine = ['auto', 'auto', 'invariants', 'ic3-predicate'][seed % 4];
  const result = { differences: [] as string[], verdicts: 0, reused: 0 };
  let name = 'r0';
  await check(['top.sv'], { ...optionsFor(textsOf(lines)), out, engine });
  for (let edit = 0; edit < edits; edit++) {
    const line = editable[random(editable.length)];
    if (random(10) === 0) name = `renamed${edit}`;
    else Object.assign(line, line.redraw!());
    const options = { ...optionsFor(textsOf(lines).map((text) => text.replaceAll('r0', name))), engine };
    const rerun = await check(['top.sv'], { ...options, out });
    const fresh = await check(['top.sv'], { ...options, fresh: true });
    const verdicts = ({ properties, faults }: Report) =>
      properties.map(({ name, status, trigger }) => `${name} ${status} ${trigger} ${faults}`);
    const [got, wanted] = [rerun, fresh].map(verdicts);
    // An engine that is not complete may prove more with the lemmas of an earlier run.
    const isOpen = (verdict: string) => /unknown|bounded|undecided/.test(verdict) && engine !== 'auto';
    for (const [index, verdict] of got.entries())
      if (verdict !== wanted[index] && !isOpen(verdict) && !isOpen(wanted[index]))
        result.differences.push(`seed ${seed}, edit ${edit}: ${verdict}, but fresh ${wanted[index]}`);
    result.verdicts += got.length;
    result.reused += rerun.properties.filter(({ reused }) => reused).length;
  }
  return result;
}

/** Gives each statement on which `coverage` differs from editing the text and running `check`, and all the statuses. */
export async function compareCoverage(seed: number, tuning: Record<string, number> = {}) {
  const lines = linesOf(randomIntegers(seed));
  const plain = { engine: 'ic3', settings: { 'bit-reductions': 'off' } };
  // Reading an assertion takes longer than deciding it, so the others are taken out of the text.
  const withOnly = (names: string[], texts: string[]) =>
    texts.filter((text) => !text.includes(': assert') || names.includes(`top.${text.split(':')[0]}`));
  const run = (texts: string[], names: string[]) =>
    check(['top.sv'], { ...optionsFor(withOnly(names, texts)), ...plain, cover: false, failFast: true });
  const report = await coverage(['top.sv'], { ...optionsFor(textsOf(lines)), tuning });
  const proved = report.properties.filter(({ status }) => status === 'proved').map(({ name }) => name);

  // A cover before each assignment, and at the start of each arm, says whether it runs. Those of the reset always do.
  const covered = lines.map(({ text, kind }, index) => {
    const cover = `at${index}: cover (1);`;
    if (!kind || text.startsWith('assign') || lines[index - 1].text === 'if (rst) begin') return text;
    return kind === 'branch' ? `${text} ${cover}` : `${cover} ${text}`;
  });
  // Combinational code also runs during the reset, in which no cover is judged, so this reset is spelled out.
  covered.splice(
    -1,
    0,
    'logic started = 0; always_ff @(posedge clk) started <= 1; always_comb assume (rst != started);',
  );
  const covers = await check(['top.sv'], {
    ...optionsFor(withOnly([], covered)),
    ...plain,
    reset: undefined,
  });

  const result = { differences: [...report.faults], statuses: [] as string[] };
  for (const [index, line] of lines.entries()) {
    if (!line.kind) continue;
    const faulty = lines.map((each) =>
      each === line.rival
        ? each.text.replace(') begin', ' || free[0]) begin')
        : each === line
          ? (line.free ?? line.text)
          : each.text,
    );
    const isDead = covers.properties.find(({ name }) => name === `top.at${index}`)?.status === 'unreachable';
    const wanted = isDead ? 'dead' : (await run(faulty, proved)).exit === 2 ? 'checked' : 'unchecked';
    const got = report.statements.filter(({ location }) => location.line === index + 1).map(({ status }) => status);
    if (got.join() !== wanted)
      result.differences.push(`seed ${seed}, line ${index + 1}: ${got}, but ${wanted} by brute force`);
    result.statuses.push(wanted);
  }
  if (result.differences.length > 0)
    result.differences.push(
      textsOf(lines)
        .map((text, index) => `${index + 1} ${text}`)
        .join('\n'),
    );
  return result;
}
