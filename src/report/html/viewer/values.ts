import type { PageWave } from '../page-data.js';

export const RADIXES = ['auto', 'hex', 'decimal', 'signed', 'binary'] as const;
export type Radix = (typeof RADIXES)[number];

/** The index of the last change at or before `step`. */
export function changeAt({ steps }: PageWave, step: number): number {
  let [low, high] = [0, steps.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (steps[middle] <= step) low = middle;
    else high = middle - 1;
  }
  return low;
}

export function valueText({ width, signed, labels, values }: PageWave, change: number, radix: Radix): string {
  const digits = values[change];
  const value = BigInt(`0x${digits}`);
  if (width === 1 && !labels) return digits;
  switch (radix) {
    case 'auto':
      return (
        labels?.[digits] ??
        (signed ? String(BigInt.asIntN(width, value)) : value < 1024n ? String(value) : `'h${digits}`)
      );
    case 'hex':
      return digits.padStart(Math.ceil(width / 4), '0');
    case 'decimal':
      return String(value);
    case 'signed':
      return String(BigInt.asIntN(width, value));
    case 'binary':
      return value.toString(2).padStart(width, '0');
  }
}
