import type { TimeScale } from './time-scale.js';

/** The directives whose effect lasts beyond preprocessing, each at its offset in the preprocessed text, in order. */
export class DirectiveLog {
  readonly netTypes: { at: number; netType: string }[] = [];
  readonly timeScales: { at: number; scale?: TimeScale }[] = [];
  readonly pulls: { at: number; level?: 0 | 1 }[] = [];

  resetAll(at: number): void {
    this.timeScales.push({ at });
    this.pulls.push({ at });
    this.netTypes.push({ at, netType: 'wire' });
  }

  /** The type of an implicit net declared at `at`; `none` forbids them. */
  defaultNetType(at: number): string {
    return this.netTypes.findLast((change) => change.at <= at)?.netType ?? 'wire';
  }

  /** What the last `timescale directive before `at` says. */
  timeScaleAt(at: number): TimeScale | undefined {
    return this.timeScales.findLast((change) => change.at <= at)?.scale;
  }

  /** What the open inputs of a module that is defined at `at` are pulled to. */
  unconnectedDriveAt(at: number): 0 | 1 | undefined {
    return this.pulls.findLast((change) => change.at <= at)?.level;
  }
}
