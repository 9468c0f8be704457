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
  /** Resolves to the exit code. `signal` fires on Ctrl-C and SIGTERM. A batch hears the report through `onReport`. */
  run(
    operands: readonly string[],
    parsed: Parsed,
    signal: AbortSignal,
    onReport?: (report: Report) => void,
  ): Promise<number>;
}
