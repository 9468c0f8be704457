// The one BDD operation: the conjunction of two functions with a cube of variables quantified away. It keeps its own
// stack, so it can be paused anywhere, and no number of variables overflows the call stack.
import { grown } from '../../base/memory.js';
import { spend } from '../../base/work.js';
import { EMPTY, FULL, mix, type Bdd, type NodeTable } from './node-table.js';

const enum Frame {
  F = 0,
  G = 1,
  Cube = 2,
  /** The result for the low branch, once known. */
  Low = 3,
  Variable = 4,
  Awaits = 5,
  Words = 6,
}

const enum Awaits {
  Low,
  High,
  /** The conjunction of both branches' complements. */
  Union,
}

export const PAUSED = -1;

export class AndExists {
  /** Recursive calls made so far: a measure of work. */
  steps = 0;
  /** Entries of f, g, the cube and the result. Operands are never `EMPTY`, so zeroes match nothing. */
  private cache = new Int32Array(0);
  private stack = new Int32Array(64 * Frame.Words);
  /** The frame of the next call, whose operands are written. */
  private top = 0;

  constructor(private readonly table: NodeTable) {}

  start(f: Bdd, g: Bdd, cube: Bdd): void {
    const { stack } = this;
    this.top = 0;
    stack[Frame.F] = f;
    stack[Frame.G] = g;
    stack[Frame.Cube] = cube;
  }

  /** All that a paused operation still needs. */
  *pending(): Iterable<Bdd> {
    for (let frame = 0; frame <= this.top; frame += Frame.Words) {
      yield* this.stack.subarray(frame, frame + (frame < this.top ? Frame.Low : Frame.Cube) + 1);
    }
  }

  forgetAll(): void {
    this.cache.fill(0);
  }

  forgetFreed(): void {
    const { cache, table } = this;
    for (let at = 0; at < cache.length; at += 4) {
      if (cache[at] === 0) continue;
      for (let word = at; word < at + 4; word++) if (table.isFree(cache[word])) cache[at] = 0;
    }
  }

  /** Makes at most `budget` calls. */
  run(budget: number): Bdd | typeof PAUSED {
    const { table } = this;
    const { levels } = table;
    if (this.cache.length < 2 * table.capacity) this.cache = grown(new Int32Array(0), 2 * table.capacity);
    if (this.stack.length <= (levels.length + 2) * Frame.Words) {
      this.stack = grown(this.stack, 2 * (levels.length + 2) * Frame.Words);
    }
    const { cache, stack } = this;
    const mask = cache.length - 4;
    let { top } = this;

    for (let calls = 1; calls <= budget; calls++) {
      spend(40);
      let f = Math.max(stack[top + Frame.F], stack[top + Frame.G]);
      let g = Math.min(stack[top + Frame.F], stack[top + Frame.G]);
      let cube = stack[top + Frame.Cube];
      let result: Bdd;
      if (f === g) g = FULL;
      if (g === EMPTY || f === (g ^ 1) || f === EMPTY) result = EMPTY;
      else if (f === FULL) result = FULL;
      else {
        let variable = table.variableOf(f);
        if (levels[table.variableOf(g)] < levels[variable]) variable = table.variableOf(g);
        while (levels[table.variableOf(cube)] < levels[variable]) cube = table.high(cube);
        const entry = (mix(f, g, cube) << 2) & mask;
        if (g === FULL && cube === FULL) result = f;
        else if (cache[entry] === f && cache[entry + 1] === g && cache[entry + 2] === cube) result = cache[entry + 3];
        else {
          stack[top + Frame.F] = f;
          stack[top + Frame.G] = g;
          stack[top + Frame.Cube] = cube;
          stack[top + Frame.Low] = EMPTY;
          stack[top + Frame.Variable] = variable;
          stack[top + Frame.Awaits] = Awaits.Low;
          top += Frame.Words;
          stack[top + Frame.F] = table.variableOf(f) === variable ? table.low(f) : f;
          stack[top + Frame.G] = table.variableOf(g) === variable ? table.low(g) : g;
          stack[top + Frame.Cube] = cube;
          continue;
        }
      }

      // Hands the result up until some frame has another call to make.
      for (; ; top -= Frame.Words) {
        if (top === 0) {
          this.steps += calls;
          return result;
        }
        const frame = top - Frame.Words;
        const variable = stack[frame + Frame.Variable];
        const awaits = stack[frame + Frame.Awaits];
        f = stack[frame + Frame.F];
        g = stack[frame + Frame.G];
        cube = stack[frame + Frame.Cube];
        const isQuantified = table.variableOf(cube) === variable;
        if (awaits === Awaits.Union) result ^= 1;
        else if (awaits === Awaits.High && !isQuantified) {
          result = table.branch(variable, stack[frame + Frame.Low], result);
        } else if (awaits === Awaits.High) {
          stack[frame + Frame.Awaits] = Awaits.Union;
          stack[top + Frame.F] = stack[frame + Frame.Low] ^ 1;
          stack[top + Frame.G] = result ^ 1;
          stack[top + Frame.Cube] = FULL;
          break;
        } else if (result !== FULL || !isQuantified) {
          stack[frame + Frame.Low] = result;
          stack[frame + Frame.Awaits] = Awaits.High;
          stack[top + Frame.F] = table.variableOf(f) === variable ? table.high(f) : f;
          stack[top + Frame.G] = table.variableOf(g) === variable ? table.high(g) : g;
          stack[top + Frame.Cube] = cube;
          break;
        }
        const entry = (mix(f, g, cube) << 2) & mask;
        cache[entry] = f;
        cache[entry + 1] = g;
        cache[entry + 2] = cube;
        cache[entry + 3] = result;
      }
    }
    this.top = top;
    this.steps += budget;
    return PAUSED;
  }
}
