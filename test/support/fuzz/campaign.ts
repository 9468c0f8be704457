// Whole random designs, through the command line, against every oracle that can read them.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { ENGINES, VARIANTS } from '../../../src/engines/registry.js';
import type { Report } from '../../../src/report/report.js';
import { folderWith } from '../command.js';
import { Random } from '../random.js';
import { shrinkAsync } from '../verilog/code.js';
import { firstDifference, runIcarus, valuesOf } from '../verilog/icarus.js';
import { askAbc, circuitOf, valuesInYosys, type Knowledge } from './abc.js';
import { knownFault } from './known-faults.js';
import { rewritten } from './rewrite.js';
import { runCommand, saved } from './run-command.js';
import { PROPERTIES, sourceOf, wholeDesign, type WholeDesign } from './whole-design.js';

const BOUND = 8;
const SECONDS = 0.6;
/** Under a bound, all the rest of the time would go into seeking proofs beyond it. */
const BOUNDED_SECONDS = 0.15;
const REUSE_EVERY = 4;
const EQUIV_EVERY = 4;
/** These never end on a property that holds, unless they have a bound. */
const INCOMPLETE = ['bmc', 'reparameterized-bmc', 'simulation', 'swarm', 'matching', 'induction', 'invariants'];

export const emptyTally = () => ({
  designs: 0,
  withIcarus: 0,
  withAbc: 0,
  misreadByYosys: 0,
  knownFaults: 0,
  reused: 0,
  equivalent: 0,
  reached: 0,
  neverReached: 0,
  undecided: 0,
});
type Tally = ReturnType<typeof emptyTally>;
type Opinion = [who: string, knowledge: Knowledge[]];

function knowledgeOf({ properties }: Report, isShortest: boolean): Knowledge[] {
  return Array.from({ length: PROPERTIES }, (_, index) => {
    const { status, depth = -1 } = properties.find(({ name }) => name.endsWith(`.p${index}`)) ?? {};
    if (status === 'failed' || status === 'covered')
      return { earliest: isShortest ? depth : 0, latest: depth, isReached: true };
    return { earliest: status === 'proved' || status === 'unreachable' ? Infinity : depth + 1, latest: Infinity };
  });
}

/** A run in Icarus is a witness: what it reached, by then, can be reached. */
function witnessed({ observed }: WholeDesign, values: string[][]): Knowledge[] {
  const column = (name: string) => values.map((row) => row[observed.indexOf(name)]);
  const isMet = (step: number, index: number) =>
    observed.includes('bad')
      ? column('bad')[step].at(-1 - index) === '1'
      : column('holds')[step].at(-1 - index) === '0' &&
        column('allowed')
          .slice(0, step + 1)
          .every((bit) => bit === '1');
  return Array.from({ length: PROPERTIES }, (_, index) => {
    const step = values.findIndex((_, each) => isMet(each, index));
    return { earliest: 0, latest: step < 0 ? Infinity : step, isReached: step >= 0 };
  });
}

function disagreement(opinions: Opinion[]) {
  for (let index = 0; index < PROPERTIES; index++)
    for (const [first, { [index]: reached }] of opinions)
      for (const [second, { [index]: clean }] of opinions)
        if (reached.isReached && (clean.earliest === Infinity || clean.earliest > reached.latest))
          return `verdicts: ${first} reaches p${index} by step ${reached.latest}, but ${second} not before ${clean.earliest}`;
  return undefined;
}

/** One engine after another, in a random variant. */
function engineFlags(seed: number) {
  const random = new Random(seed);
  const engines = Object.keys(ENGINES);
  const engine = engines[seed % engines.length];
  const variants = Object.entries(VARIANTS)
    .filter(([name]) => name !== 'solver')
    .flatMap(([name, { choices }]) => [`--${name}`, random.pick(choices)]);
  const isBounded = INCOMPLETE.includes(engine) || random.chance(0.2);
  return ['--engine', engine, ...variants, ...(isBounded ? ['--bound', String(BOUND)] : [])];
}

/** The timeout counts from the start of the process. */
function withLimits(words: readonly string[]) {
  const seconds = process.uptime() + (words.includes('--bound') ? BOUNDED_SECONDS : SECONDS);
  return [...words, '--timeout', seconds.toFixed(2), '--jobs', '1'];
}

/** For `equiv`: the output `same` must never differ, and `p0` does so just where that assertion fails. */
const withOutputs = ({ name }: WholeDesign, source: string, first: string) =>
  source
    .replace(`module ${name} (`, `$&output [${PROPERTIES - 1}:0] same, output p0, `)
    .replace(/endmodule\s*$/, `  assign same = holds, p0 = ${first};\n$&`)
    .replace(/\bp0: /, 'own0: ');

/** The first difference, which starts with its kind. */
async function differenceOf(design: WholeDesign, icarus: string[][] | undefined, folder: string, tally: Tally) {
  const { seed, observed, style } = design;
  const copy = rewritten(design, new Random(seed));
  const opinions: Opinion[] = [];
  let hasUnassigned = false;
  rmSync(join(folder, 'out'), { recursive: true, force: true });
  for (const [who, source, flags] of [
    ['auto', sourceOf(design), ['--shortest']],
    ...(seed % REUSE_EVERY === 0 ? [['the copy with the store of the design', copy, []] as const] : []),
    [`the copy with ${engineFlags(seed)[1]}`, copy, ['--fresh', ...engineFlags(seed)]],
  ] as const) {
    const words = ['check', saved(folder, source), ...design.flags, ...flags];
    const { exit, stderr, report } = await runCommand(folder, withLimits(words));
    if (report?.stopped && report.properties.length === 0) continue;
    if (report?.properties.length !== PROPERTIES || exit === 1) return `exit ${exit}: ${who}: ${stderr}`;
    opinions.push([who, knowledgeOf(report, who === 'auto' && !report.stopped)]);
    hasUnassigned ||= stderr.includes('nothing assigns');
    tally.reused += report.properties.filter(({ reused }) => reused).length;
  }
  if (seed % EQUIV_EVERY === 1) {
    const sides = [
      ['--old', saved(folder, withOutputs(design, sourceOf(design), "1'b1"), 'old.sv')],
      ['--new', saved(folder, withOutputs(design, copy, 'holds[0]'), 'new.sv')],
    ];
    const { exit, stderr, report } = await runCommand(folder, withLimits(['equiv', ...sides.flat(), ...design.flags]));
    if (!report || exit === 1) return `exit ${exit}: equiv with the copy: ${stderr}`;
    const { status } = report.properties.find(({ name }) => name.endsWith('.same')) ?? {};
    if (status === 'failed') return 'equiv: the copy differs';
    if (status === 'proved') tally.equivalent++;
    opinions.push(['equiv with the copy', knowledgeOf(report, false)]);
  }
  for (const { isReached, earliest } of opinions.flatMap(([, knowledge]) => knowledge))
    tally[isReached ? 'reached' : earliest === Infinity ? 'neverReached' : 'undecided']++;

  if (!style.isUninitialised) {
    const ours = valuesOf(design);
    const defined = (values: string[][]) =>
      values.map((row) =>
        row.map((value, index) =>
          /^[wz]/.test(observed[index]) && !design.defined.includes(observed[index]) ? 'x'.repeat(value.length) : value,
        ),
      );
    const inCopy = firstDifference(defined(ours), valuesOf(design, copy), observed);
    if (inCopy) return `values of the copy: ${inCopy}`;
    const inIcarus = icarus && firstDifference(icarus, ours, observed);
    if (inIcarus) return `values in Icarus: ${inIcarus}`;
    if (icarus) opinions.push(['Icarus', witnessed(design, icarus)]);
    if (icarus) tally.withIcarus++;
  }
  // A variable that nothing assigns is arbitrary in each step, whereas in Yosys's circuit it keeps one value.
  const circuit = style.isPlain && !hasUnassigned && circuitOf(design);
  const abc = circuit && askAbc(circuit);
  if (!abc || disagreement(opinions)) return disagreement(opinions);
  tally.withAbc++;
  const withAbc = disagreement([...opinions, ['ABC', abc]]);
  // Yosys has faults of its own, above all in size casts. It is outvoted where Icarus shows our values and not its.
  const inYosys = withAbc && icarus && !firstDifference(icarus, valuesOf(design), observed) && valuesInYosys(design);
  if (!inYosys || !firstDifference(icarus, inYosys, observed)) return withAbc;
  tally.misreadByYosys++;
  return undefined;
}

/**
 * Tries the designs of `count` seeds, and returns each difference with its design, shrunk unless told otherwise. A known
 * fault of an oracle is only counted, and it takes shrinking to tell one.
 */
export async function fuzz(firstSeed: number, count: number, tally: Tally, shrinks = true) {
  const folder = folderWith();
  const designs = Array.from({ length: count }, (_, index) => wholeDesign(firstSeed + index));
  const readings = runIcarus(designs);
  const differences: string[] = [];
  for (const [index, design] of designs.entries()) {
    tally.designs++;
    let difference = await differenceOf(design, readings[index], folder, tally);
    if (!difference) continue;
    const kind = difference.split(':')[0];
    if (shrinks)
      await shrinkAsync(design.code, async () => {
        const again = await differenceOf(design, runIcarus([design])[0], folder, emptyTally());
        if (again?.startsWith(`${kind}:`) && /\bABC\b/.test(again) === /\bABC\b/.test(difference!)) difference = again;
        return difference === again;
      });
    if (shrinks && knownFault(difference, sourceOf(design))) {
      tally.knownFaults++;
      continue;
    }
    const source = /copy/.test(difference) ? rewritten(design, new Random(design.seed)) : sourceOf(design);
    differences.push(`seed ${design.seed}, ${difference}\n${design.flags.join(' ')}\n${source}`);
  }
  return differences;
}
