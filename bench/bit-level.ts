// What each paper's idea gains here, as the tables of docs/engines-bit-level.md:
//   node bench/run.mjs bench/bit-level.ts SECONDS DESIGN...
// A design is any file that `check` reads as AIGER or BTOR2. Each run gets SECONDS of processor time, certification
// apart. PAR-2 is the total time, with twice the limit for each run that did not finish.
import { bitLevel } from '../src/engines/bit-level.js';
import type { Engine, Settings } from '../src/engines/engine.js';
import { ENGINES, VARIANTS } from '../src/engines/registry.js';
import { searchDeeply } from '../src/engines/bmc/reparameterized.js';
import { deepTimer, ringInMesh, type Design } from '../test/support/designs.js';
import { startEngine, type Result } from '../test/support/run-engine.js';
import { printHeader, printRow, readDesign, timed } from './support.js';

const [limit, files] = [Number(process.argv[2]), process.argv.slice(3)];
const BMC_BOUND = 20;

type Run = Result & { readonly seconds: number; readonly isDone: boolean };

function run(
  engine: Engine,
  { system, target }: Design,
  settings: Settings = {},
  bound = Infinity,
  seconds = limit,
): Run {
  const { work, results } = startEngine(engine, system, [target], settings, bound);
  return { ...timed(seconds, work), ...results[0] };
}

/** A row for each variant. `statistic` is summed over the designs that all of them finish. */
function compare(
  title: string,
  engine: string,
  variants: Record<string, Settings>,
  statistic?: string,
  bound = Infinity,
): void {
  const rows = Object.values(variants).map((settings) =>
    files.map((file) => run(ENGINES[engine], readDesign(file), settings, bound)),
  );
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

const uncompacted = { 'forward, not compacted': { 'interpolant-compaction': 'off' } };
compare('`--interpolants`', 'interpolation', { ...choicesOf('interpolants'), ...uncompacted }, 'interpolantGates');
compare('`--schedule`', 'bdd', choicesOf('schedule'), 'peakNodes');
compare('`--refinement`', 'localization', choicesOf('refinement', 'auto'), 'visible');
const solvers = { builtin: {}, 'non-clausal': { solver: 'non-clausal' }, matings: { solver: 'matings' } };
compare(`\`--solver\`, BMC to step ${BMC_BOUND}`, 'bmc', solvers, undefined, BMC_BOUND);
compare('`--solver`, induction', 'induction', solvers);

printHeader('Unrolling', 'Steps in 10 s', 'Most gates held');
for (const [name, engine] of Object.entries({
  whole: bitLevel(searchDeeply(Infinity)),
  reparameterized: ENGINES['reparameterized-bmc'],
})) {
  const { clean, statistics } = run(engine, deepTimer(10_000_000), {}, Infinity, 10);
  printRow(name, clean, statistics!.peakGates);
}

printHeader('5,000 registers', 'Seconds', 'Registers kept');
for (const engine of ['localization', 'hiding']) {
  const { outcome, seconds, statistics } = run(ENGINES[engine], ringInMesh(5000), {}, Infinity, 10);
  printRow(engine, outcome ? seconds.toFixed(1) : 'undecided', statistics!.visible);
}
