/** Of `length` ascending values, the index of the last that is at most `value`; zero where none is. */
export function lastAtOrBefore(length: number, valueAt: (index: number) => number, value: number): number {
  let low = 0;
  for (let high = length - 1; low < high;) {
    const middle = (low + high + 1) >> 1;
    if (valueAt(middle) <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}
