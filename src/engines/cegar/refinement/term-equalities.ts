import { getOrMake } from '../../../base/maps.js';
import { parameters } from '../../../base/parameters.js';
import { sliceIsOver, type Work } from '../../../base/work.js';
import type { Cdfg } from '../../../ir/cdfg.js';
import { allOnes, isArray, isVariable, type Term } from '../../../ir/terms/term.js';
import type { TransitionSystem } from '../../../ir/transition-system.js';
import { sample } from '../../../simulate/samples.js';

/** Equations between words of the state that simulation often finds equal, the likeliest first. */
export function* likelyEqualities(system: TransitionSystem, cdfg: Cdfg): Work<Term[]> {
  const all = cdfg.stateTerms.filter(
    (term) => term.width > 1 && !isArray(term) && term.operator !== 'concat' && term.operator !== 'not',
  );
  const words = [
    ...all.filter(isVariable),
    ...all.filter((term) => !isVariable(term)).slice(0, parameters.cegar.maxComputedWords),
  ];
  if (words.length < 2) return [];
  const columns = [...(yield* sample(system, words)).values()];
  const telling = words.map(() => 0);
  const matches = new Map<number, number>();
  for (let row = 0; row < columns[0].length; row++) {
    const groups = new Map<bigint, number[]>();
    words.forEach(({ width }, index) => {
      const value = columns[index][row];
      if (value === 0n || value === allOnes(width)) return;
      telling[index]++;
      const key = value | (1n << BigInt(width));
      const group = getOrMake(groups, key, () => []);
      for (const other of group)
        matches.set(other * words.length + index, (matches.get(other * words.length + index) ?? 0) + 1);
      if (group.length < parameters.cegar.maxEqualGroup) group.push(index);
    });
    if (sliceIsOver()) yield;
  }
  return [...matches]
    .map(([pair, count]) => {
      const [left, right] = [Math.floor(pair / words.length), pair % words.length];
      return { left, right, affinity: count / Math.min(telling[left], telling[right]) - 2 ** -words[left].width };
    })
    .filter(({ affinity }) => affinity >= parameters.cegar.minAffinity)
    .sort((a, b) => b.affinity - a.affinity)
    .slice(0, parameters.cegar.maxEqualities)
    .map(({ left, right }) => system.terms.eq(words[left], words[right]));
}
