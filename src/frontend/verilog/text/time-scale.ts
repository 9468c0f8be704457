/** Each is a power of ten, in seconds. */
export interface TimeScale {
  readonly unit?: number;
  readonly precision?: number;
}

export const exponentOfUnit = (suffix: string): number => -3 * ['s', 'ms', 'us', 'ns', 'ps', 'fs'].indexOf(suffix);

/** The times in a text such as `10 ns / 1 ps`. */
export function parseTimeScale(text: string): TimeScale {
  const [unit, precision] = [...text.matchAll(/([\d.]+)\s*([munpf]?s)/g)].map(
    ([, magnitude, suffix]) => Math.log10(Number(magnitude)) + exponentOfUnit(suffix),
  );
  return { unit, precision };
}
