// What a file list may hold for a simulator alone. None of it changes which design is read.

const namesOf = (text: string): Set<string> => new Set(text.split(/\s+/));

const SWITCHES = namesOf(
  `sv sverilog cc sc exe build binary main lint-only timing no-timing assert no-assert assert-case no-assert-case vpi
   autoflush savable stats stats-vars debug debug-check quiet quiet-exit quiet-stats no-decoration no-skip-identical
   skip-identical MMD no-MMD MP public public-flat-rw public-params relative-includes report-unoptflat
   x-initial-edge bbox-sys bbox-unsup hierarchical flatten no-trace-params no-trace-top full64 kdb lca nologo 64bit
   notice q quiet nc mfcu incr R`,
);

const WITH_VALUE = namesOf(
  `Mdir CFLAGS LDFLAGS MAKEFLAGS o j l prefix mod-prefix compiler make threads threads-dpi build-jobs verilate-jobs
   trace-depth trace-threads trace-max-array trace-max-width unroll-count unroll-stmts converge-limit inline-mult
   output-split output-split-cfuncs output-split-ctrace output-groups error-limit max-num-width x-assign x-initial
   timescale timescale-override language default-language waiver-output lib-create l2-name pins-bv coverage-max-width
   work suppress access`,
);

/** Warnings, optimisation, tracing, coverage and the language's version. */
const FAMILIES = /^(W[\w-]+|O[0-3s]?|fno-[\w-]+|(trace|coverage|prof)(-[\w-]+)?|g20\d\d|debug_[\w+]+)$/;

const PLUS_ARGUMENTS =
  /^\+(timescale|notimingchecks|nospecify|librescan|v2k|sv|acc|lint|warn|vcs|verilator|(systemverilog|verilog\d+|1364-\d+|1800-\d+)ext)([+=]|$)/;

/** How many words after it belong to a simulator's flag; undefined for any other word. */
export function simulatorFlagArity(word: string): number | undefined {
  if (PLUS_ARGUMENTS.test(word)) return 0;
  const [, name, glued] = /^--?([^=]+)(=.*)?$/s.exec(word) ?? [];
  if (name === undefined) return undefined;
  if (WITH_VALUE.has(name)) return glued ? 0 : 1;
  return SWITCHES.has(name) || FAMILIES.test(name) ? 0 : undefined;
}

/** Verilator's waivers, and the C++ of a testbench. */
export const isSimulatorFile = (path: string): boolean => /\.(vlt|cpp|cc|cxx|hpp|o|a|so)$/i.test(path);

/** With these, C files are part of the simulator's executable, and no model to be checked. */
export const buildsExecutable = (flag: string): boolean => /^--?(cc|sc|exe|binary)$/.test(flag);
