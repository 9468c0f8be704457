// Two searches of one circuit pass each other their best learned clauses, as in parallel SAT solvers. Their unrollings
// and encodings differ, so a literal travels as an edge of the circuit and a step. What a search has learned holds in
// every run that meets the constraints up to its settled step. So a clause is sent only if it speaks of no later step,
// and is taken only once the receiver has settled that step too.
import { grown } from '../../base/memory.js';
import { parameters } from '../../base/parameters.js';
import { spend } from '../../base/work.js';
import type { Edge } from '../../ir/aig/aig.js';
import type { Unroller } from '../../ir/aig/unroller.js';
import type { Lit } from '../../solvers/sat/literal.js';
import type { Peers } from '../../solvers/sat/solver.js';
import type { Channel } from '../task/gate-engine.js';

/** How a solver's variables stand for the nodes of its graph. */
export interface Naming {
  /** Negative where the edge has no variable. */
  literalOf(edge: Edge): Lit;
  edgeOf(lit: Lit): Edge;
}

export class ClauseSharing implements Peers {
  /** For each node of the unrolling, an edge of the circuit and a step of which it is the copy. Zeros for none. */
  private origins = new Int32Array(0);

  constructor(
    private readonly channel: Channel,
    private readonly unroller: Pick<Unroller, 'has' | 'at'>,
    private readonly naming: Naming,
    private readonly settled: () => number,
  ) {}

  noteCopy(node: number, step: number, copy: Edge): void {
    const at = copy & ~1;
    if (at >= this.origins.length) this.origins = grown(this.origins, 2 * at + 1024);
    if (at === 0 || this.origins[at] !== 0) return;
    this.origins[at] = 2 * node + (copy & 1);
    this.origins[at + 1] = step;
  }

  offer(lits: ArrayLike<Lit>, size: number, glue: number): void {
    if (glue > parameters.bmc.sharedGlue || size > parameters.bmc.sharedSize) return;
    const message = [this.settled(), glue];
    for (let index = 0; index < size; index++) {
      const copy = this.naming.edgeOf(lits[index]);
      const [origin, step] = [this.origins[copy & ~1], this.origins[copy | 1]];
      if (!origin || step > this.settled()) return;
      message.push(origin ^ (copy & 1), step);
    }
    this.channel.send(message);
  }

  get hasNews(): boolean {
    return (this.channel.peek()?.[0] ?? Infinity) <= this.settled();
  }

  take(): { lits: Lit[]; glue: number }[] {
    const { channel, unroller, naming } = this;
    const clauses = [];
    for (; this.hasNews; channel.skip()) {
      const message = channel.peek()!;
      const lits: Lit[] = [];
      for (let at = 2; at < message.length; at += 2) {
        const [edge, step] = [message[at], message[at + 1]];
        lits.push(unroller.has(edge, step) ? naming.literalOf(unroller.at(edge, step)) : -1);
      }
      spend(100 * message.length);
      if (lits.every((lit) => lit >= 0)) clauses.push({ lits, glue: message[1] });
    }
    return clauses;
  }
}
