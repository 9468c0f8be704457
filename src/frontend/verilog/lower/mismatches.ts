// Code that a simulator runs otherwise than synthesis builds it. The Model follows synthesis, so the user is told.
import { appendTo } from '../../../base/maps.js';
import { variablesIn } from '../design/traverse.js';
import { nameOf, type Process, type Variable } from '../design/tree.js';
import { Machine } from '../execute/machine.js';
import { overlap, type Span } from '../execute/pieces.js';
import type { Lowering, Setting } from './lowering.js';
import type { Tick } from './clocks.js';

/** A machine, and the nets and variables that its code has read from outside. */
export class Reads {
  readonly machine: Machine;
  readonly all: (Span & { readonly variable: Variable; readonly at: number })[] = [];

  constructor(lowering: Lowering, setting: Setting) {
    const host = lowering.host(setting);
    this.machine = new Machine({
      ...host,
      read: (variable, span, at) => {
        if (!this.machine.sampling) this.all.push({ variable, at, low: span.low, width: span.width });
        return host.read(variable, span, at);
      },
    });
    lowering.logs.set(this.machine.log, setting);
  }
}

export class Mismatches {
  /** The clocked processes that assign each variable with `=`. */
  private readonly writers = new Map<Variable, { process: Process; tick: Tick }[]>();
  private readonly readers: { process: Process; tick: Tick; reads: Reads['all'] }[] = [];

  constructor(private readonly lowering: Lowering) {}

  combinational(process: Process, { machine, all }: Reads): void {
    const { sensitivity, footprint } = process;
    const { terms, nets, timing, afterClocks } = this.lowering;
    const results = machine.results();
    const listed = new Set(sensitivity?.flatMap(variablesIn));
    for (const read of all) {
      const { variable } = read;
      const own = results.get(variable);
      if (own?.some((piece) => piece.enable === terms.true && overlap(piece, read)) && footprint.blocking.has(variable))
        this.report(
          'sensitivity',
          process,
          read,
          `'${nameOf(variable)}' is read before this process assigns it; it has its new value here, as in synthesis, where a simulator has the old one`,
        );
      else if (sensitivity && !own && !listed.has(variable))
        afterClocks.push(() => {
          if (timing.clocks.isConstant(nets.read(variable, read))) return;
          this.report(
            'sensitivity',
            process,
            read,
            `'${nameOf(variable)}' is missing from the sensitivity list; the process follows it, as in synthesis, where a simulator does not`,
          );
        });
    }
  }

  clocked(process: Process, tick: Tick, { all }: Reads): void {
    for (const variable of process.footprint.blocking) appendTo(this.writers, variable, { process, tick });
    this.readers.push({ process, tick, reads: all });
  }

  /** Once clocks can be told apart. */
  findRaces(): void {
    const { timing } = this.lowering;
    for (const { process, tick, reads } of this.readers)
      for (const read of reads) {
        const { variable } = read;
        const isRival = (writer: { process: Process; tick: Tick }): boolean =>
          writer.process !== process && timing.clocks.identity(writer.tick) === timing.clocks.identity(tick);
        if (this.writers.get(variable)?.some(isRival))
          this.report(
            'race',
            process,
            read,
            `another process assigns '${nameOf(variable)}' with = at the same edge; it has its old value here, as in synthesis, where a simulator may have either`,
          );
      }
  }

  private report(kind: 'sensitivity' | 'race', process: Process, read: Reads['all'][number], message: string): void {
    const { options, watcher, nets } = this.lowering;
    if (options.asYosys) return;
    if (watcher) watcher.mismatch(kind, process, read, nets.read(read.variable, read), message);
    else this.lowering.warn(read.at, message);
  }
}
