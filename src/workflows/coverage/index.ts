import { Pool } from '../../portfolio/pool/pool.js';
import { ChosenFile } from '../../report/chosen-file.js';
import { lcovText } from '../../report/coverage/lcov.js';
import { coverageHtml } from '../../report/coverage/page.js';
import { withStatements, type CoverageReport, type StatementReport } from '../../report/coverage/report.js';
import { EXIT } from '../../report/report.js';
import { InputError } from '../../source/diagnostics.js';
import { checkModel, searchOptions } from '../check/check-model.js';
import { withEmptyPasses } from '../check/empty-passes.js';
import { validate, type CheckOptions } from '../check/options.js';
import { Run } from '../check/run.js';
import { isVerilogFile } from '../read-model.js';
import { FaultyDesign } from './faulty-design.js';
import { Survey } from './survey.js';

export interface CoverageOptions extends CheckOptions {
  /** A file for the statuses in LCOV's format. `html` is then the annotated source. */
  lcov?: string;
}

/** Which statements the proved assertions would notice a fault in. Bad input rejects with an `InputError`. */
export async function coverage(files: readonly string[], options: CoverageOptions = {}): Promise<CoverageReport> {
  validate(options);
  const other = files.find((file) => !isVerilogFile(file));
  if (files.length === 0) throw new InputError('name at least one file');
  if (other !== undefined) throw new InputError(`coverage applies to Verilog, not to '${other}'`);
  const page =
    options.html === undefined ? undefined : new ChosenFile('--html', options.html, ['.html', '.htm'], files);
  const lcov =
    options.lcov === undefined ? undefined : new ChosenFile('--lcov', options.lcov, ['.info', '.lcov'], files, /^TN:/);
  const run = new Run({ ...options, html: undefined });
  const design = run.guard(() => FaultyDesign.read(files, options, run.diagnose));
  if (!design) run.warn('the run ended while the design was being read');
  const report = design
    ? await measure(design, run)
    : withStatements(run.report([options.top ?? []].flat().join(', ')), []);
  run.files.addWriters([
    () => page?.write(coverageHtml(report, run.files.linesOf)),
    () => lcov?.write(lcovText(report.statements)),
  ]);
  run.publish(report);
  return report;
}

async function measure(design: FaultyDesign, run: Run): Promise<CoverageReport> {
  const { sound, sites } = design;
  const { jobs, megabytes } = searchOptions(sound, run);
  const pool = run.options.pool ?? new Pool(jobs, megabytes, run.tuning);
  try {
    // The assertions must leave time for the statements.
    const deadline = run.start + run.tuning.coverage.timeShare * (run.deadline - run.start);
    const checked = await run.files.renewing('coverage', sound, () =>
      checkModel(sound, run, { search: { pool, deadline } }),
    );
    const verdicts = await withEmptyPasses(sound, run, checked);
    const survey = new Survey(design, run, checked, pool);
    await survey.decide();
    const statements = sites.map((site): StatementReport => {
      const { kind, instance, location } = site;
      return { location, instance, kind, ...(survey.outcomes.get(site) ?? { status: 'undecided' }) };
    });
    const isOpen = statements.some(({ status }) => status === 'undecided');
    if (isOpen && run.isOver()) run.stop('timeout');
    const exit =
      checked.report.faults.length > 0
        ? EXIT.fault
        : isOpen && verdicts.exit === EXIT.passed
          ? EXIT.undecided
          : verdicts.exit;
    return withStatements({ ...verdicts, exit, seconds: run.seconds, stopped: run.stopped }, statements);
  } finally {
    if (!run.options.pool) pool.close();
  }
}
