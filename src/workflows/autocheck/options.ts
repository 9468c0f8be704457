import type { PropertyReport, Report } from '../../report/report.js';
import type { SourcePosition } from '../../source/diagnostics.js';
import type { CheckOptions } from '../check/options.js';
import type { CheckName, Severity } from './common/catalogue.js';

export interface AutocheckOptions extends Omit<CheckOptions, 'assertions' | 'assumeToAssert' | 'edits'> {
  /** Checks to make besides the usual ones: `overflow`. */
  enable?: string[];
  disable?: string[];
  /** Paths of waiver files. */
  waivers?: string[];
  /** False: do not look for a reset where `reset` gives none. */
  findReset?: boolean;
  /** Outputs count in every step, even while the strobe of their bus is low. */
  allOutputs?: boolean;
  /** False: neither assume nor check the protocols that the names of ports suggest. */
  protocols?: boolean;
}

export interface CheckReport extends PropertyReport {
  check: CheckName;
  severity: Severity;
  /** Of a finding: what is wrong. */
  message?: string;
  /** Of a value that the design leaves open: the output that the trace changes. */
  output?: string;
  /** The name of the finding that this one goes back to. */
  cause?: string;
}

export interface AutocheckReport extends Report {
  /** Findings come first, the gravest of them first. */
  properties: CheckReport[];
  /** The expressions that hold at first; empty where there is no reset. */
  resets: string[];
  waived: { name: string; check: CheckName; location: SourcePosition; reason: string }[];
}
