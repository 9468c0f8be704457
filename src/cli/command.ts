import type { Report } from '../report/report.js';
import type { Flags, Parsed } from './flags.js';

export interface Command {
  readonly name: string;
  /** For the help, such as `FILE...`. */
  readonly operands: string;
  readonly description: string;
  readonly flags: Flags;
  readonly examples: readonly (readonly [line: string, meaning: string])[];
  /** `-f`, `+define+` and the like mean what they do to a simulator. */
  readonly takesFileLists?: boolean;
  readonly isHidden?: boolean;
  /** Of a command that a batch can run: its work, without the printing. */
  report?(operands: readonly string[], parsed: Parsed, signal: AbortSignal): Promise<Report>;
  /** Resolves to the exit code. `signal` fires on Ctrl-C and SIGTERM. */
  run(operands: readonly string[], parsed: Parsed, signal: AbortSignal): Promise<number>;
}
