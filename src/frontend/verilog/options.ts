export interface ClockPeriod {
  name: string;
  period: number;
  phase: number;
}

export interface VerilogOptions {
  top?: string;
  defines?: Record<string, string>;
  undefines?: string[];
  includeDirectories?: string[];
  libraryDirectories?: string[];
  /** Overrides of the top module's parameters, as Verilog expressions. */
  parameters?: Record<string, string>;
  /** Properties to assert in the top module's scope. */
  assertions?: string[];
  /** Properties to assume in the top module's scope. */
  assumptions?: string[];
  reset?: string;
  resetCycles?: number;
  clocks?: 'auto' | 'single' | 'multi';
  clockPeriods?: ClockPeriod[];
  blackboxes?: string[];
  cuts?: string[];
  assumeToAssert?: string[];
  assertToAssume?: string[];
  noAssume?: string[];
  skipTranslateOff?: boolean;
  /** Files held in memory, by name. They hide files on disk. */
  sources?: Record<string, string>;
}
