import type { Cause } from '../ir/debug.js';
import { formatValue } from './names.js';
import type { CauseReport } from './report.js';

const LONGEST_SOURCE = 200;

export const causeReport = ({
  kind,
  location,
  source,
  step,
  signal,
  shape,
  width,
  value,
  reason,
}: Cause): CauseReport => ({
  kind,
  location,
  source: source.trim().replace(/\s+/g, ' ').slice(0, LONGEST_SOURCE),
  step,
  signal,
  value: formatValue(shape, width, value),
  reason,
});

export const isStatement = ({ kind }: CauseReport): boolean =>
  kind === 'assignment' || kind === 'branch' || kind === 'skip';

/** What it did, or what it is. */
export function effectOf({ kind, signal, value, reason }: CauseReport): string {
  switch (kind) {
    case 'assignment':
      return `${signal} = ${value}`;
    case 'branch':
      return `leads to ${signal} = ${value}`;
    case 'skip':
      return `leaves ${signal} = ${value}`;
    case 'input':
      return `${signal} = ${value} is a free input`;
    case 'unreset':
      return `${signal} = ${value} has no initial value, and no reset or write has given it one`;
    case 'unassigned':
      return `${signal} = ${value} is never assigned`;
    case 'x':
      return `${signal} = ${value} rests on an x: ${reason}`;
  }
}
