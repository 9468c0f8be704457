import { constant } from '../design/fold.js';
import { fromReal } from '../design/logic.js';
import type { Constant } from '../design/tree.js';
import { REAL } from '../design/types.js';
import type { Scope } from './scope.js';
import { exponentOfUnit, type TimeScale } from '../text/time-scale.js';

/** Powers of ten below one are not exact, so they divide. */
const scaled = (value: number, exponent: number): number =>
  exponent < 0 ? value / 10 ** -exponent : value * 10 ** exponent;

/** Clause 5.8: a number such as `2.5ns`, in the time unit of its scope and rounded to its precision. */
export function timeLiteral(scope: Scope, text: string, at: number): Constant | undefined {
  const match = /^([\d_.]+)([munpf]?s)$/.exec(text);
  if (!match) return undefined;
  const unit = setting(scope, at, 'unit') ?? exponentOfUnit('ns');
  const precision = setting(scope, at, 'precision');
  const [value, exponent] = [Number(match[1].replaceAll('_', '')), exponentOfUnit(match[2])];
  const time =
    precision === undefined
      ? scaled(value, exponent - unit)
      : scaled(Math.round(scaled(value, exponent - precision)), precision - unit);
  return constant(fromReal(time), REAL, at);
}

/** Clause 3.14.2.3. */
function setting(start: Scope, at: number, part: keyof TimeScale): number | undefined {
  const { unit, sources } = start.elaboration;
  for (let scope: Scope | undefined = start; scope && scope !== unit; scope = scope.parent) {
    const own = scope.timeScale?.[part];
    if (own !== undefined) return own;
  }
  return sources.timeScaleAt(at)?.[part] ?? unit.timeScale?.[part];
}
