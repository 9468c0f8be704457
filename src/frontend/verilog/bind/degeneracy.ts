import { warn, type Binder } from './binder.js';
import type { Temporal } from './properties.js';

/** Clause 16.12.22. Annex F still gives such a sequence a meaning, and a parameter of zero often makes one. */
export function warnIfDegenerate(binder: Binder, temporal: Temporal, at: number): void {
  if (matchesOnlyEmpty(temporal)) warn(binder, at, 'this sequence admits only an empty match, which never counts here');
}

function matchesOnlyEmpty(temporal: Temporal): boolean {
  switch (temporal.kind) {
    case 'goto':
      return temporal.window.high === 0;
    case 'repeat':
      return temporal.window.high === 0 || matchesOnlyEmpty(temporal.operand);
    case 'firstMatch':
    case 'throughout':
      return matchesOnlyEmpty(temporal.operand);
    case 'either':
    case 'both':
    case 'intersect':
      return matchesOnlyEmpty(temporal.right) && matchesOnlyEmpty(temporal.left);
    default:
      return false;
  }
}
