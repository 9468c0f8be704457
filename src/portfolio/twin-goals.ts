import { appendTo } from '../base/maps.js';
import type { Twin } from './plan/twins.js';
import type { Transfer } from './transfer.js';

/** The goals that wait for the verdict on the same goal of another instance. */
export class TwinGoals {
  /** By the goal that they wait for. */
  private readonly waiting = new Map<number, { readonly goal: number; readonly transfer: Transfer }[]>();

  /** Gives the goals that now wait. */
  hold(twin: Twin, transfer: Transfer, isOpen: (goal: number) => boolean): number[] {
    return twin.copy.goals.filter((goal, index) => {
      const original = twin.original.goals[index];
      if (!isOpen(goal) || !isOpen(original)) return false;
      appendTo(this.waiting, original, { goal, transfer });
      return true;
    });
  }

  of(original: number): number[] {
    return this.waiting.get(original)?.map(({ goal }) => goal) ?? [];
  }

  /** They wait no longer. */
  take(original: number): readonly { readonly goal: number; readonly transfer: Transfer }[] {
    const copies = this.waiting.get(original) ?? [];
    this.waiting.delete(original);
    return copies;
  }
}
