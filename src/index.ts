export type { CauseReport, PropertyReport, Report, Status, TraceTable } from './report/report.js';
export { formatDiagnostic, InputError, type Diagnostic, type SourcePosition } from './source/diagnostics.js';
export { check } from './workflows/check/index.js';
export type { CheckOptions, Progress } from './workflows/check/options.js';
export { exportModel, type ExportOptions } from './workflows/export/index.js';
export { sby } from './workflows/sby/index.js';
export type { SbyOptions, SbyResult, SbyTaskResult } from './workflows/sby/options.js';
export { autocheck } from './workflows/autocheck/index.js';
export type { AutocheckOptions, AutocheckReport, CheckReport } from './workflows/autocheck/options.js';
export { equiv, type EquivOptions } from './workflows/equiv/index.js';

export { coverage, type CoverageOptions } from './workflows/coverage/index.js';
export type { CoverageReport, StatementReport } from './report/coverage/report.js';
