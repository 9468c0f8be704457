/** An `error` can make the hardware misbehave, and comes with a trace. A `warning` is about logic that does nothing. */
export type Severity = 'error' | 'warning';

interface Entry {
  readonly severity: Severity;
  readonly message: (subject: string, detail?: string) => string;
  readonly onRequest?: true;
}

const error = (message: Entry['message']): Entry => ({ severity: 'error', message });
const warning = (message: Entry['message']): Entry => ({ severity: 'warning', message });

/** The one who asks the question words the finding. */
const told: Entry['message'] = (_, detail) => detail!;

/** In the order of the report. */
export const CHECKS = {
  loop: error((_, path) => `a combinational loop runs through ${path}`),
  clock_crossing: error(
    (name, way) => `'${name}' crosses ${way} with no synchroniser, and no synchronised signal guards it`,
  ),
  crossing_bits: error((name, way) => `several bits of '${name}' can change at once as it crosses ${way}`),
  crossing_stability: error((name, way) => `'${name}' can change while it is taken, as it crosses ${way}`),
  reset_crossing: error(told),
  reset_polarity: error(
    (name, level) => `'${name}' resets the design while it is ${level}, which its name says it does not`,
  ),
  handshake: error(told),
  protocol: error(told),
  driver_conflict: error((name) => `the drivers of '${name}' can disagree`),
  index_range: error((name) => `an index into '${name}' can be out of range`),
  division_by_zero: error((name) => `the divisor with '${name}' can be zero`),
  latch: error((name) => `'${name}' is not always assigned, so it is a latch`),
  unique: error((name) => `the unique choice on '${name}' can match no arm, or several`),
  priority: error((name) => `the priority choice on '${name}' can match no arm`),
  full_case: error((name) => `the full_case on '${name}' can match no arm`),
  parallel_case: error((name) => `the parallel_case on '${name}' can match several arms`),
  sensitivity: error(told),
  race: error(told),
  truncation: error((name) => `the assignment to '${name}' can drop bits that are set`),
  overflow: { ...error((name) => `the arithmetic for '${name}' can lose bits`), onRequest: true },
  x_output: error((name) => `the x that is assigned to '${name}' can reach an output`),
  undriven: error((name) => `nothing drives '${name}', and that can reach an output`),
  unreset: error((name, start = 'is not reset') => `'${name}' ${start}, and its first value can reach an output`),
  unwritten: error((name) => `a word of '${name}' that was never written can reach an output`),
  fsm_deadlock: warning((name, state) => `'${name}' can enter the state ${state}, and only a reset leaves it`),
  fsm_livelock: warning(
    (name, state) => `'${name}' can enter the state ${state}, from which only a reset leads back to its first state`,
  ),
  fsm_unreachable: warning((name, state) => `'${name}' never enters the state ${state}`),
  stuck: warning((name, bits) =>
    bits ? `'${name}' never changes in ${bits}` : `'${name}' never changes after the reset`,
  ),
  dead_branch: warning(() => 'this branch is never taken'),
} as const satisfies Record<string, Entry>;

export type CheckName = keyof typeof CHECKS;
export const CHECK_NAMES = Object.keys(CHECKS) as CheckName[];
export const isCheckName = (name: string): name is CheckName => Object.hasOwn(CHECKS, name);
