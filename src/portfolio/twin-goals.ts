import { appendTo } from '../base/maps.js';
import type { Work } from '../base/work.js';
import type { JobEvent } from './exchange/messages.js';
import type { Twin } from './plan/twins.js';
import type { Transfer } from './transfer.js';

/** The goals that wait for the verdict on the same goal of another instance. */
export class TwinGoals {
  /** By the goal that they wait for. */
  private readonly waiting = new Map<number, { readonly goal: number; readonly transfer: Transfer }[]>();

  /** They are done one after another, since each may need the facts of the one before. */
  private readonly transfers: Work<void>[] = [];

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

  /** Queues the transfer of a verdict to the goals that wait for it. Gives work to run, unless such work is under way. */
  carryOver(
    event: Extract<JobEvent, { kind: 'proved' | 'gate-trace' }>,
    original: number,
    onDone: (goal: number, events: readonly JobEvent[]) => void,
  ): Work<void> | undefined {
    const { transfers } = this;
    const wasIdle = transfers.length === 0;
    function* carry(goal: number, transfer: Transfer): Work<void> {
      onDone(goal, yield* transfer.of(event, goal));
    }
    function* drain(): Work<void> {
      for (const each of transfers) yield* each;
      transfers.length = 0;
    }
    for (const { goal, transfer } of this.take(original)) transfers.push(carry(goal, transfer));
    return wasIdle && transfers.length > 0 ? drain() : undefined;
  }

  /** They wait no longer. */
  take(original: number): readonly { readonly goal: number; readonly transfer: Transfer }[] {
    const copies = this.waiting.get(original) ?? [];
    this.waiting.delete(original);
    return copies;
  }
}
