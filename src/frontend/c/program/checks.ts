import { InputError } from '../../../source/diagnostics.js';
import { suggestion } from '../../../source/suggest.js';

/** Where one of these fails, paths were left out, so other proofs rest on it. */
export const LIMIT_CHECKS = [
  'unwinding',
  'recursion',
  'heap_size',
  'cycle_bounds',
  'object_size',
  'address_value',
] as const;

/** The model goes on past a failure of one of these, so `--disable` may leave them out. */
export const OPTIONAL_CHECKS = [
  'array_bounds',
  'pointer_validity',
  'use_after_free',
  'valid_free',
  'division_by_zero',
  'shift_range',
  'signed_overflow',
  'float_conversion',
  'exit_status',
  'endless_wait',
] as const;

export type CheckKind = (typeof LIMIT_CHECKS | typeof OPTIONAL_CHECKS)[number];

/** The kinds that the values of `--disable` name, each of which may be a list with commas. */
export function disabledChecks(values: readonly string[] = []): ReadonlySet<CheckKind> {
  return new Set(
    values
      .flatMap((value) => value.split(','))
      .map((name) => {
        const kind = OPTIONAL_CHECKS.find((each) => each === name);
        if (kind) return kind;
        if (LIMIT_CHECKS.some((each) => each === name))
          throw new InputError(`--disable cannot leave out '${name}', since all other verdicts rest on it`);
        const advice = suggestion(name, OPTIONAL_CHECKS) || `; they are ${OPTIONAL_CHECKS.join(', ')}`;
        throw new InputError(`--disable: there is no check '${name}'${advice}`);
      }),
  );
}
