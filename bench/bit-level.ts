// What each paper's idea gains here, as the tables of docs/engines-bit-level.md:
//   node bench/run.mjs bench/bit-level.ts SECONDS DESIGN...
// A design is any file that `check` reads as AIGER or BTOR2. Each run gets an effort of 1000 for each of SECONDS,
// and its time is that effort. PAR-2 is the total time, with twice the limit for each run that did not finish.
import type { Settings } from '../src/engines/task/engine.js';
import { VARIANTS } from '../src/engines/registry.js';
import { deepTimer, ringInMesh, type Design } from '../test/support/designs.js';
import { campaignOn, type Result } from '../test/support/run-engine.js';
import { printHeader, printRow, readDesign } from './support.js';

const [limit, files] = [Number(process.argv[2]), process.argv.slice(3)];
const BMC_BOUND = 20;

type Run = Result & { readonly seconds: number; readonly isDone: boolean };

async function run(engine: string, { system, target }: Design, settings: Settings, bound = Infinity): Promise<Run> {
  const trial = { settings: settings as Record<string, string>, bound, effort: 1000 * limit };
  const { results, effort } = await campaignOn(engine, system, [target], trial);
  const [result] = results;
  return { ...result, seconds: effort / 1000, isDone: result.status !== undefined || result.clean >= bound };
}

/** A row for each variant. `statistic` is summed over the designs that all of them finish. */
async function compare(
  title: string,
  engine: string,
  variants: Record<string, Settings>,
  statistic?: string,
  bound = Infinity,
): Promise<void> {
  const rows: Run[][] = [];
  for (const settings of Object.values(variants)) {
    rows.push([]);
    for (const file of files) rows.at(-1)!.push(await run(engine, readDesign(file), settings, bound));
  }
  const common = [...files.keys()].filter((index) => rows.every((row) => row[index].isDone));
  printHeader(
    title,
    `Finished, of ${files.length}`,
    'PAR-2 (s)',
    ...(statistic ? [`${statistic}, on ${common.length}`] : []),
  );
  Object.keys(variants).forEach((name, place) => {
    const row = rows[place];
    const penalized = row.reduce((sum, { isDone, seconds }) => sum + (isDone ? seconds : 2 * limit), 0);
    const total = common.reduce((sum, index) => sum + (row[index].statistics?.[statistic ?? ''] ?? 0), 0);
    printRow(name, row.filter(({ isDone }) => isDone).length, penalized.toFixed(1), ...(statistic ? [total] : []));
  });
}

const choicesOf = (variant: string, except?: string): Record<string, Settings> =>
  Object.fromEntries(
    VARIANTS[variant].choices.filter((each) => each !== except).map((each) => [each, { [variant]: each }]),
  );

const interpolants = { ...choicesOf('interpolants'), 'forward, not compacted': { 'interpolant-compaction': 'off' } };
await compare('`--interpolants`', 'interpolation', interpolants, 'interpolantGates');
await compare('`--schedule`', 'bdd', choicesOf('schedule'), 'peakNodes');
await compare('`--refinement`', 'localization', choicesOf('refinement', 'auto'), 'visible');
const solvers = Object.fromEntries(
  ['builtin', 'non-clausal', 'matings'].map((solver) => [solver, { solver, level: 'words' }]),
);
await compare(`\`--solver\`, BMC to step ${BMC_BOUND}`, 'bmc', solvers, undefined, BMC_BOUND);
await compare('`--solver`, induction', 'induction', solvers);

printHeader('A failure in step 5,000', 'Seconds', 'Most gates held');
for (const [name, segmentGates] of Object.entries({ 'One unrolling': 1e9, Reparameterized: undefined })) {
  const { system, target } = deepTimer(5000);
  const tuning: Record<string, number> = segmentGates ? { 'bmc.segmentGates': segmentGates } : {};
  const { results, effort } = await campaignOn('reparameterized-bmc', system, [target], { tuning, effort: 60_000 });
  printRow(name, results[0].status ? (effort / 1000).toFixed(1) : 'undecided', results[0].statistics?.peakGates ?? '');
}

printHeader('5,000 registers', 'Seconds', 'Registers kept');
for (const engine of ['localization', 'hiding']) {
  const { isDone, seconds, statistics } = await run(engine, ringInMesh(5000), {});
  printRow(engine, isDone ? seconds.toFixed(1) : 'undecided', statistics?.visible ?? '');
}
