import type { VerilogOptions } from '../../verilog/text/options.js';

export interface ProgramOptions extends VerilogOptions {
  /** The last design cycle that matters. */
  bound?: number;
  /** How often a loop or a recursion is unwound, where run-time values decide when it ends. */
  unwind?: number;
  /** How many objects from one call of `malloc` may be live at once, where there is no bound. */
  heap?: number;
  /** Kinds of generated check to leave out, such as `signed_overflow`. */
  disable?: string[];
}
