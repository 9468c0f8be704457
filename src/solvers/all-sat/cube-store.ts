// A set of cubes that merges each new one with a neighbour that differs in one value (Chauhan's thesis, section 2.5.3).
// The thesis finds neighbours in a trie for each signature; a hash that changes by one term for each value does the
// same.
import { appendTo } from '../../base/maps.js';
import type { ProjectedCube } from './all-sat.js';

function termOf(index: number, value: boolean | undefined): number {
  if (value === undefined) return 0;
  const hash = Math.imul(2 * index + (value ? 2 : 1), 0x9e3779b1);
  return Math.imul(hash ^ (hash >>> 15), 0x85ebca6b) >>> 2;
}

export class CubeStore {
  size = 0;
  private readonly buckets = new Map<number, ProjectedCube[]>();

  add(added: ProjectedCube): void {
    const cube = [...added];
    let hash = cube.reduce((sum: number, value, index) => sum ^ termOf(index, value), 0);
    for (let index = 0; index < cube.length; index++) {
      const value = cube[index];
      if (value === undefined) continue;
      const without = hash ^ termOf(index, value);
      cube[index] = !value;
      if (this.remove(without ^ termOf(index, !value), cube)) {
        cube[index] = undefined;
        hash = without;
        index = -1;
      } else cube[index] = value;
    }
    this.remove(hash, cube);
    appendTo(this.buckets, hash, cube);
    this.size++;
  }

  cubes(): ProjectedCube[] {
    return [...this.buckets.values()].flat();
  }

  private remove(hash: number, cube: ProjectedCube): boolean {
    const bucket = this.buckets.get(hash);
    const place = bucket?.findIndex((other) => other.every((value, index) => value === cube[index])) ?? -1;
    if (!bucket || place < 0) return false;
    bucket.splice(place, 1);
    if (bucket.length === 0) this.buckets.delete(hash);
    this.size--;
    return true;
  }
}
