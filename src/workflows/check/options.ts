import { availableParallelism, totalmem } from 'node:os';
import { PARAMETERS_BY_NAME } from '../../base/parameters.js';
import { ENGINES, VARIANTS } from '../../engines/registry.js';
import type { ProgramOptions } from '../../frontend/c/program/options.js';
import type { Pool } from '../../portfolio/pool/pool.js';
import type { PropertyReport } from '../../report/report.js';
import { isZ3Installed } from '../../solvers/z3/session.js';
import { InputError, type Diagnostic } from '../../source/diagnostics.js';
import { suggestion } from '../../source/suggest.js';

export type Progress =
  | { readonly kind: 'diagnostic'; readonly diagnostic: Diagnostic }
  | { readonly kind: 'verdict'; readonly property: PropertyReport }
  /** Several times a second. `depth` is the deepest step at which every open property is known to be clean. */
  | {
      readonly kind: 'status';
      readonly decided: number;
      readonly total: number;
      readonly depth: number;
      readonly engines: readonly string[];
    };

/** How a model is checked, whatever it was read from. */
export interface RunOptions {
  /** Globs; only the properties that match one are checked. */
  properties?: string[];
  /** False leaves covers out. */
  cover?: boolean;
  /** Globs of the properties whose pass counts even where it is empty. */
  allowVacuous?: string[];
  bound?: number;
  /** In seconds. */
  timeout?: number;
  failFast?: boolean;
  /** Replace each trace by a shortest one, however much work that takes. */
  shortest?: boolean;
  /** After this much effort in all, traces stay as they were found. */
  shorteningEffort?: number;
  /** `K/N`: only the Kth of N equal parts of the properties is checked. */
  shard?: string;
  /** The assertions were written to be proved by induction, or compare two versions of a design. */
  favours?: 'induction' | 'equivalence';
  /** Only the verdicts that pass this get a trace or a certificate. All are checked all the same. */
  wantsEvidence?: (property: PropertyReport) => boolean;
  engine?: string;
  /** Variants of the engines by the names of their flags, such as `{ clusters: 'cone', solver: 'z3' }`. */
  settings?: Record<string, string | undefined>;
  /** Numbers that tune the search, by their names in the table, such as `{ 'ic3.ctps': 3 }`. */
  tuning?: Record<string, number>;
  /** With one job, a run with the same seed repeats exactly. */
  seed?: number;
  jobs?: number;
  /** The threads that several runs share. */
  pool?: Pool;
  /** In megabytes. */
  memory?: number;
  /** The folder for traces and certificates; false writes none. */
  out?: string | false;
  /** Ignore the proofs, lemmas and traces that earlier runs stored there. */
  fresh?: boolean;
  /** Files for a self-contained page, for JUnit XML and for SARIF. */
  html?: string;
  junit?: string;
  sarif?: string;
  signal?: AbortSignal;
  onProgress?: (event: Progress) => void;
  /** The `performance.now()` from which `timeout` and the report's times count; by default the call. */
  startedAt?: number;
}

export interface CheckOptions extends ProgramOptions, RunOptions {
  /** For BTOR2 or AIGER: the file for the counterexamples, in that format's notation. */
  witness?: string;
  /** For AIGER: the file for a proof of all properties, as a circuit that Certifaiger checks. */
  witnessCircuit?: string;
}

export const ENGINE_NAMES = ['auto', ...Object.keys(ENGINES)];

const MIN_MEGABYTES = 64;

export const defaultJobs = (): number => availableParallelism();

/** For one of `runs` that share the machine. */
export function defaultMegabytes(runs = 1): number {
  const machine = Math.min(totalmem(), process.constrainedMemory() || Infinity) / 2 ** 20;
  return Math.floor(Math.max(MIN_MEGABYTES, (0.75 * machine) / runs));
}

export function validate(options: CheckOptions): void {
  requireWhole('bound', options.bound, 0);
  requireWhole('unwind', options.unwind, 0);
  requireWhole('heap', options.heap, 1);
  requireWhole('jobs', options.jobs, 1);
  requireWhole('memory', options.memory, MIN_MEGABYTES);
  requireWhole('reset-cycles', options.resetCycles, 1);
  if (options.timeout !== undefined && !(options.timeout > 0))
    throw new InputError('--timeout takes a positive number of seconds');
  if (options.out === '') throw new InputError('--out takes the name of a folder');
  requireChoice('--engine', options.engine, ENGINE_NAMES);
  for (const [name, value] of Object.entries(options.settings ?? {})) {
    requireChoice('a setting', name, Object.keys(VARIANTS));
    requireChoice(`--${name}`, value, VARIANTS[name].choices);
  }
  requireWhole('seed', options.seed, 0);
  if (options.shard !== undefined) parseShard(options.shard);
  for (const [name, value] of Object.entries(options.tuning ?? {})) {
    const entry = PARAMETERS_BY_NAME.get(name);
    if (!entry)
      throw new InputError(`--set knows no parameter '${name}'${suggestion(name, PARAMETERS_BY_NAME.keys())}`);
    if (!(value >= entry[1] && value <= entry[2]))
      throw new InputError(`--set ${name} takes a number from ${entry[1]} to ${entry[2]}`);
  }
  if (options.settings?.solver === 'z3' && !isZ3Installed())
    throw new InputError('--solver z3 needs the optional package z3-solver, which is not installed');
}

export function parseShard(text: string): { index: number; count: number } {
  const [index, count] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  if (!(index >= 1 && index <= count)) throw new InputError(`--shard takes K/N, with K from 1 to N, not '${text}'`);
  return { index, count };
}

export function requireWhole(flag: string, value: number | undefined, least: number): void {
  if (value !== undefined && !(Number.isSafeInteger(value) && value >= least))
    throw new InputError(`--${flag} takes a whole number of at least ${least}`);
}

export function requireChoice(what: string, value: string | undefined, choices: readonly string[]): void {
  if (value !== undefined && !choices.includes(value))
    throw new InputError(`${what} is one of ${choices.join(', ')}, not '${value}'`);
}
