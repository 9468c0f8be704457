// The wildcards of Yosys.

/** With `*`, `?` and `[abc]`. A bracket also matches itself, since names hold indices. */
export function matchesPattern(pattern: string, name: string): boolean {
  // For each position in the pattern, the positions in the name at which it can stand. No pattern makes this slow.
  const reached = Array.from({ length: pattern.length + 2 }, () => new Set<number>());
  reached[0].add(0);
  for (let index = 0; index < pattern.length; index++) {
    const symbol = pattern[index];
    const close = symbol === '[' ? pattern.indexOf(']', index) : -1;
    for (const position of reached[index]) {
      if (symbol === '*') reached[index + 1].add(position);
      if (position === name.length) continue;
      const letter = name[position];
      if (symbol === '*') reached[index].add(position + 1);
      else if (symbol === '?' || symbol === letter) reached[index + 1].add(position + 1);
      if (symbol === '\\' && pattern[index + 1] === letter) reached[index + 2].add(position + 1);
      if (close > 0 && isInClass(pattern.slice(index + 1, close), letter)) reached[close + 1].add(position + 1);
    }
  }
  return reached[pattern.length].has(name.length);
}

const isInClass = (listed: string, letter: string): boolean =>
  listed.startsWith('!') ? !listed.includes(letter, 1) : listed.includes(letter);
