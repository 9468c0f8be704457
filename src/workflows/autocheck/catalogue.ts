/** An `error` can make the hardware misbehave, and comes with a trace. A `warning` is about logic that does nothing. */
export type Severity = 'error' | 'warning';

interface Entry {
  readonly severity: Severity;
  readonly message: (subject: string, state?: string) => string;
  readonly onRequest?: true;
}

const error = (message: Entry['message']): Entry => ({ severity: 'error', message });
const warning = (message: Entry['message']): Entry => ({ severity: 'warning', message });

/** In the order of the report. */
export const CHECKS = {
  driver_conflict: error((name) => `the drivers of '${name}' can disagree`),
  index_range: error((name) => `an index into '${name}' can be out of range`),
  division_by_zero: error((name) => `the divisor with '${name}' can be zero`),
  latch: error((name) => `'${name}' is not always assigned, so it is a latch`),
  unique: error((name) => `the unique choice on '${name}' can match no arm, or several`),
  priority: error((name) => `the priority choice on '${name}' can match no arm`),
  full_case: error((name) => `the full_case on '${name}' can match no arm`),
  parallel_case: error((name) => `the parallel_case on '${name}' can match several arms`),
  overflow: { ...error((name) => `the arithmetic for '${name}' can lose bits`), onRequest: true },
  x_output: error((name) => `the x that is assigned to '${name}' can reach an output`),
  unreset: error((name) => `'${name}' is not reset, and its first value can reach an output`),
  fsm_deadlock: warning((name, state) => `'${name}' can enter the state ${state}, and only a reset leaves it`),
  fsm_unreachable: warning((name, state) => `'${name}' never enters the state ${state}`),
  stuck: warning((name) => `'${name}' never changes after the reset`),
  dead_branch: warning(() => 'this branch is never taken'),
} as const satisfies Record<string, Entry>;

export type CheckName = keyof typeof CHECKS;
export const CHECK_NAMES = Object.keys(CHECKS) as CheckName[];
export const isCheckName = (name: string): name is CheckName => Object.hasOwn(CHECKS, name);
