import type { Assertion, Definition, Instantiation } from '../../../../grammar/verilog/syntax.js';
import { matchesGlob } from '../../../source/glob.js';
import type { Design } from '../design/tree.js';
import type { Sources } from './sources.js';

export interface ClockPeriod {
  name: string;
  period: number;
  phase: number;
}

/** A file with settings of its own, as a synthesis script reads it. It starts with `` `default_nettype wire ``. */
export interface SourceUnit {
  readonly path: string;
  /** Made before it is read, and for good. One without a `body` undefines; one without a `name` undefines all. */
  readonly macroChanges: readonly { readonly name?: string; readonly body?: string }[];
  /** Defined for this file alone. */
  readonly defines: Readonly<Record<string, string>>;
  readonly includeDirectories: readonly string[];
  readonly netType?: string;
  /** Units share their macros only with those of the same scope. */
  readonly macroScope?: object;
  /** As in Yosys's own reader, a keyword that it does not reserve may be a name, and `translate_off` hides no directive. */
  readonly isNative?: boolean;
  /** The comments that turn translation `on` or `off`, with that word as its first group. */
  readonly translatePragma?: RegExp;
}

export type Verb = 'assert' | 'assume' | 'cover';

type Path = readonly string[];

/** Changes that a script makes to a design, whose files it has read already. */
export interface Edits {
  readonly sources: Sources;
  /** What an instance is made of, where that is the script's to say, and whether it is a black box. */
  instance(path: Path, node: Instantiation): { definition?: Definition; isOpaque: boolean };
  /** New defaults for the parameters of an instance, as Verilog expressions. */
  parameters(instance: Path): Readonly<Record<string, string>>;
  /** Without a verb the property is dropped. An `early` one is judged in every step, whatever its clock. */
  property(path: Path, node: Assertion): { verb?: Verb; early?: boolean };
  /** The design is complete, and its variables may now be cut. */
  finish(design: Design): void;
}

export interface VerilogOptions {
  top?: string | string[];
  /** Globs of the properties that are to be checked. What has no model is an error only where one of them depends on it. */
  properties?: string[];
  /** False where covers are not to be checked. */
  cover?: boolean;
  defines?: Record<string, string>;
  undefines?: string[];
  includeDirectories?: string[];
  libraryDirectories?: string[];
  /** Of the files in those directories, the preferred one first. `.v` and `.sv` come after them. */
  libraryExtensions?: string[];
  /** Files whose modules count only where they are instantiated and no other file defines them. */
  libraryFiles?: string[];
  /** Overrides of the top module's parameters, as Verilog expressions. */
  parameters?: Record<string, string>;
  /** Properties to assert in the top module's scope. */
  assertions?: string[];
  /** Properties to assume in the top module's scope. */
  assumptions?: string[];
  /** Each of several holds at first, and none of them afterwards. */
  reset?: string | string[];
  resetCycles?: number;
  /** Expressions in the top module's scope, on whose values together each property is split into cases. */
  split?: string[];
  /** The reset may hold again after its first cycles. */
  resetAgain?: boolean;
  /** The top module's inputs that match `inputs` change only at the rises of `clock`, which is an expression. */
  inputClocks?: { inputs: string; clock: string }[];
  /** A bit that another clock changes just before a tick may be taken with its old value. */
  metastability?: boolean;
  /** A combinational loop is cut by an arbitrary value, and is no error. */
  cutsLoops?: boolean;
  /** A broken `unique`, `priority`, `full_case` or `parallel_case` promise takes the first match, as in a simulator. */
  firstMatch?: boolean;
  /** Assumptions that stay so, although the logic around their instance drives what they read. */
  keepAssume?: string[];
  clocks?: 'auto' | 'single' | 'multi';
  clockPeriods?: ClockPeriod[];
  blackboxes?: string[];
  cuts?: string[];
  assumeToAssert?: string[];
  assertToAssume?: string[];
  noAssume?: string[];
  /** Those of the three flags above that have matched in a C model, and so need not match in its design. */
  usedGlobs?: Set<string>;
  skipTranslateOff?: boolean;
  /** Stands for the working directory where includes and memory files are sought. */
  directory?: string;
  /** Follows Yosys where it departs from the standard, as docs/sby.md lists. */
  asYosys?: boolean;
  /** Within that, follows its Verific reader, to which no value is `x` and `$error` only prints. */
  asVerific?: boolean;
  /** A division by zero and a select past the end of a vector have the values that Yosys gives an SMT solver. */
  fixesOpenResults?: boolean;
  /** An array ignores the index bits that it has no use for, as in Yosys; with `-memx`, only one that is no memory. */
  wrapsAddresses?: 'all' | 'registers';
  edits?: Edits;
  /** Gives the Model its `faultSites`. With `variables`, a constant that a procedure assigns with `=` gets no fault. */
  faults?: 'all' | 'variables';
  /** Gives the Model its `boundary`. `when` is a condition in the top module's scope. */
  boundary?: { when?: string };
  /** Files held in memory, by name. They hide files on disk. */
  sources?: Record<string, string>;
}

export function isSelected({ properties = [], cover = true }: VerilogOptions, name: string, verb: Verb): boolean {
  return (cover || verb !== 'cover') && (properties.length === 0 || properties.some((glob) => matchesGlob(glob, name)));
}
