import { finish } from '../../base/work.js';
import { readVerilog, type VerilogOptions } from '../../frontend/verilog/index.js';
import { observeVerilog } from '../../frontend/verilog/watch/observer.js';
import type { Term } from '../../ir/terms/term.js';
import { InputError } from '../../source/diagnostics.js';
import type { Run } from '../check/run.js';
import type { Design } from './common/candidates.js';
import { Configuration } from './common/configuration.js';
import { findResets, type Reset } from './common/find-reset.js';
import type { AutocheckOptions } from './options.js';
import { unresetStates } from './common/unreset.js';

/** Long enough for a reset to pass a synchroniser, and for a short pipeline to fill. */
const RESET_CYCLES = 4;

export function readDesign(files: readonly string[], options: AutocheckOptions, run: Run): Design {
  if (files.length === 0) throw new InputError('name at least one file');
  const other = files.find((file) => !/\.s?vh?$/i.test(file));
  if (other !== undefined) throw new InputError(`autocheck reads Verilog and SystemVerilog, and '${other}' is neither`);
  const note = (message: string): void => run.diagnose({ severity: 'note', message });
  const { resetCycles = RESET_CYCLES, defines = {}, undefines = [], findReset = true, enable = [] } = options;
  const definesFormal = Object.hasOwn(defines, 'FORMAL');
  const base: VerilogOptions = {
    ...options,
    resetCycles,
    skipTranslateOff: true,
    // A broken promise is a finding of its own, and must not cause others.
    firstMatch: true,
    cutsLoops: true,
    properties: [],
    undefines: [...undefines, ...(definesFormal ? [] : ['FORMAL'])],
  };
  const withOneClock = (reset: string[]): Design['model'] =>
    readVerilog(files, { ...base, reset, clocks: 'single', clockPeriods: [] }, () => {});
  note(
    `the design is read as for synthesis: translate_off regions are skipped${definesFormal ? '' : ', and FORMAL is not defined'}`,
  );

  let resets = [options.reset ?? []].flat().map((expression): Reset => ({ expression, isPlain: true }));
  const resetAgain = resets.length === 0 || options.resetAgain;
  if (resets.length === 0 && findReset) {
    const plain = withOneClock([]);
    // A reset is an expression in one top module's scope.
    if (plain.debug!.instantiation!.modules.length > 1)
      throw new InputError(`there are several top modules (${plain.top}); choose one with --top`);
    resets = findResets(plain);
    if (resets.length > 0)
      note(
        `the reset is taken to be ${resets.map(({ expression }) => `'${expression}'`).join(' and ')}, held for ${resetCycles} cycles and free to come again; --reset names another`,
      );
    else if (plain.states.length > 0)
      note('no reset was found, so registers start as they are declared; --reset names one');
  }

  const reset = resets.map(({ expression }) => expression);
  const { model, observations } = observeVerilog(
    files,
    { ...base, reset, resetAgain },
    run.diagnose,
    enable.includes('overflow'),
  );

  const registers = new Set<Term>(observations.stored.flatMap(({ source }) => source.states ?? []));
  const configuration = finish(Configuration.of(model, registers));
  const ignoresInitials = new Set(reset.length > 0 ? [...registers].map(({ name }) => name) : []);
  const unreset = unresetStates(observations.isMulticlock ? withOneClock(reset) : model, resetCycles, ignoresInitials);
  return { model, observations, unreset, configuration, resets, returnsFor: resetAgain ? resetCycles : undefined };
}
