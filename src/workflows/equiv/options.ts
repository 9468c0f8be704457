import type { VerilogOptions } from '../../frontend/verilog/index.js';
import type { RunOptions } from '../check/options.js';

/** What says how a design is read applies to both sides. */
export interface EquivOptions extends VerilogOptions, RunOptions {
  /** In place of `top`, for one side. */
  oldTop?: string;
  newTop?: string;
  /** The new outputs come so many cycles later, and are compared from then on. */
  latency?: number;
  /** A condition in the scope of the old top module. Outputs are compared only for the cycles in which it holds. */
  when?: string;
}

export type SideName = 'old' | 'new';
