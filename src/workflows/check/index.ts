import { effortSpent } from '../../base/work.js';
import type { Report } from '../../report/report.js';
import { InputError, orRefusal } from '../../source/diagnostics.js';
import { isVerilogFile, readerFor } from '../read-model.js';
import { checkModel, searchOptions } from './check-model.js';
import { withEmptyPasses } from './empty-passes.js';
import { OpenAssertions, type CutReader } from './open-assertions.js';
import { validate, type CheckOptions } from './options.js';
import { Run } from './run.js';
import { WitnessFiles } from './witness-files.js';

/** Proves or refutes every property in `files`. Bad input rejects with an `InputError`. */
export async function check(files: readonly string[], options: CheckOptions = {}): Promise<Report> {
  validate(options);
  const witnesses = new WitnessFiles(files, options);
  // A witness circuit has no way to say that a path is simple.
  const settings = options.witnessCircuit ? { ...options.settings, 'simple-path': 'off' } : options.settings;
  const run = new Run({ ...options, settings });
  const read = await readerFor(files);
  const before = effortSpent();
  const model = run.guard(() => read(files, options, run.diagnose));
  if (model) {
    const readingEffort = effortSpent() - before;
    const readCut: CutReader = (signal, effort) => {
      if (readingEffort > effort || !files.every(isVerilogFile)) return undefined;
      const cut = orRefusal(() => read(files, { ...options, cuts: [...(options.cuts ?? []), signal] }, () => {}));
      return cut instanceof InputError ? undefined : cut;
    };
    // The steps of a C model are no cycles, and its state has no names that a helper could use.
    const open = model.program ? undefined : new OpenAssertions(model, run, searchOptions(model, run), readCut);
    const checked = await run.files.renewing('check', model, () => checkModel(model, run, { open }));
    run.files.addWriters(witnesses.writers(model, checked.findings));
    return run.publish(await withEmptyPasses(model, run, checked));
  }
  run.files.addWriters(witnesses.writers());
  run.warn('the run ended while the design was being read');
  return run.publish(run.report([options.top ?? []].flat().join(', ')));
}
