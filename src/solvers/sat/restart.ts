// When to restart. Focused phases restart as soon as glue worsens (Glucose); stable ones rarely (Luby). They alternate
// and lengthen, because refutations favour the first kind and models the second.
import { parameters } from '../../base/parameters.js';

export class RestartPolicy {
  isStable = true;
  private fastGlue = 0.5;
  private slowGlue = 0.5;
  private samples = 0;
  private sinceRestart = 0;
  private sinceSwitch = 0;
  private switches = 0;
  private lubyIndex = 1;
  private lubyValue = 1;

  noteConflict(glue: number): void {
    this.samples++;
    this.fastGlue += (glue - this.fastGlue) / Math.min(this.samples, 32);
    this.slowGlue += (glue - this.slowGlue) / Math.min(this.samples, 8192);
    this.sinceRestart++;
    this.sinceSwitch++;
  }

  get isDue(): boolean {
    if (this.isStable) return this.sinceRestart >= parameters.sat.lubyUnit * this.lubyValue;
    return this.sinceRestart >= 25 && this.fastGlue > 1.1 * this.slowGlue;
  }

  get isSwitchDue(): boolean {
    return this.sinceSwitch >= parameters.sat.firstMode * (this.isStable ? 4 : 1) * (1 + (this.switches >> 1)) ** 2;
  }

  noteRestart(): void {
    this.sinceRestart = 0;
    if (!this.isStable) return;
    // Knuth's reluctant doubling.
    if ((this.lubyIndex & -this.lubyIndex) !== this.lubyValue) this.lubyValue *= 2;
    else [this.lubyIndex, this.lubyValue] = [this.lubyIndex + 1, 1];
  }

  switchPhase(): void {
    this.isStable = !this.isStable;
    this.switches++;
    this.sinceSwitch = this.sinceRestart = 0;
    this.lubyIndex = this.lubyValue = 1;
  }

  /** Starts again with a short focused phase. */
  refocus(): void {
    this.isStable = false;
    this.switches = this.sinceSwitch = this.sinceRestart = 0;
  }
}
