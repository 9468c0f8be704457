import type { Report } from '../../report/report.js';
import type { Progress, RunOptions } from '../check/options.js';
import type { SbyStatus } from './settings.js';

export interface SbyOptions extends Pick<RunOptions, 'jobs' | 'memory' | 'engine' | 'shortest' | 'signal'> {
  /** Absent or empty: the default tasks. */
  tasks?: readonly string[];
  /** The project's text, in place of the file's. */
  text?: string;
  /** `-d`: the work directory of the one task. */
  directory?: string;
  /** Work directories are `PREFIX_TASK`. By default, the project's path without `.sby`. */
  prefix?: string;
  /** `-f`: remove the files of an earlier run. */
  force?: boolean;
  /** `-b`: move an earlier work directory aside. */
  backup?: boolean;
  /** `-t`: use a temporary work directory. */
  temporary?: boolean;
  /** Fill the work directories, and stop. */
  setup?: boolean;
  /** In seconds, for each task, in place of the project's `timeout`. */
  timeout?: number;
  /** Each line of the log. */
  onLog?: (line: string) => void;
  /** Diagnostics come through `onLog` instead. */
  onProgress?: (event: Exclude<Progress, { kind: 'diagnostic' }>) => void;
}

export interface SbyTaskResult {
  /** Absent for a project without `[tasks]`. */
  name?: string;
  status: SbyStatus;
  expected: SbyStatus[];
  exit: number;
  directory: string;
  seconds: number;
  /** Absent where the design was not checked. */
  report?: Report;
}

export interface SbyResult {
  schema: 1;
  /** The bitwise or of the tasks' exit codes. */
  exit: number;
  tasks: SbyTaskResult[];
}
