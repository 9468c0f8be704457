// Cube enlargement (Chauhan's thesis, section 2.5.2). From a model, inputs are set free one at a time, the others
// keeping their values. If that leaves one projected function equal to the input or its complement, and changes neither
// the other functions nor the context, then that function can take either value and leaves the cube.
import { parameters } from '../../base/parameters.js';
import type { Aig, Edge } from '../../ir/aig/aig.js';
import { coneOf } from '../../ir/aig/traverse.js';

/** A simulated value is 0, 1, an edge of a free input, or this. */
const UNKNOWN = -1;

export class CubeEnlarger {
  /** The cone, numbered afresh, fanins first. Entry 0 is the constant. */
  private readonly cone: number[];
  private readonly fanins: Int32Array;
  private readonly fanouts: number[][];
  private readonly values: Int32Array;
  /** How many projected functions each node is; two for one in the context, since it may not change. */
  private readonly roles: Uint8Array;
  private readonly projected: Edge[];
  /** Those with few fanouts first, since they are the likeliest to be private to one function. */
  private readonly inputs: number[];
  private failures = 0;
  private rest = 0;

  /** `context` holds every edge that must stay true: assumptions, and all that was asserted about these inputs. */
  constructor(aig: Aig, projection: readonly Edge[], context: readonly Edge[]) {
    this.cone = [0, ...coneOf(aig, [...projection, ...context])];
    const places = new Map(this.cone.map((node, place) => [node, place]));
    const local = (edge: Edge): Edge => 2 * places.get(edge >> 1)! + (edge & 1);
    this.fanins = new Int32Array(2 * this.cone.length);
    this.fanouts = this.cone.map(() => []);
    this.cone.forEach((node, place) => {
      if (!aig.isAnd(node)) return;
      this.fanins.set([local(aig.left(node)), local(aig.right(node))], 2 * place);
      for (const side of [0, 1]) this.fanouts[this.fanins[2 * place + side] >> 1].push(place);
    });
    this.values = new Int32Array(this.cone.length);
    this.roles = new Uint8Array(this.cone.length);
    this.projected = projection.map(local);
    for (const edge of this.projected) this.roles[edge >> 1] = this.roles[edge >> 1] ? 2 : 1;
    for (const edge of context) this.roles[local(edge) >> 1] = 2;
    this.inputs = [...this.cone.keys()].filter((place) => aig.isInput(this.cone[place]));
    this.inputs.sort((a, b) => this.fanouts[a].length - this.fanouts[b].length);
  }

  /** For each projected function, whether it is free. Inputs whose nodes are in `fixed` keep their values. */
  freeFunctions(model: (input: Edge) => boolean, fixed?: ReadonlySet<number>): boolean[] {
    // Where it keeps finding nothing, it tries less and less often.
    if (this.rest-- > 0) return [];
    const { values, cone, fanins } = this;
    for (const input of this.inputs) values[input] = model(2 * cone[input]) ? 1 : 0;
    for (let place = 1; place < cone.length; place++) if (fanins[2 * place] !== 0) values[place] = this.gate(place);
    for (const input of this.inputs) if (!fixed?.has(cone[input])) this.tryToFree(input);
    const free = this.projected.map((edge) => values[edge >> 1] > 1);
    this.failures = free.includes(true) ? 0 : this.failures + 1;
    this.rest = Math.min(
      parameters.gates.maxRest,
      Math.floor(this.failures * (0.25 + cone.length / parameters.gates.gatesPerRest)),
    );
    return free;
  }

  private gate(place: number): number {
    const a = this.valueOf(this.fanins[2 * place]);
    const b = this.valueOf(this.fanins[2 * place + 1]);
    if (a === 0 || b === 0) return 0;
    if (a === 1 || b === 1) return a === 1 ? b : a;
    return a === b ? a : a === (b ^ 1) ? 0 : UNKNOWN;
  }

  private valueOf(edge: Edge): number {
    const value = this.values[edge >> 1];
    return value === UNKNOWN ? value : value ^ (edge & 1);
  }

  private tryToFree(input: number): void {
    const { values, roles, fanouts } = this;
    const changed = [input];
    const before = [values[input]];
    values[input] = 2 * input;
    let freed = 0;
    for (let next = 0; next < changed.length && freed <= 1; next++) {
      const place = changed[next];
      if (roles[place] > 0) freed += values[place] === UNKNOWN || before[next] > 1 ? 2 : roles[place];
      for (const fanout of fanouts[place]) {
        const value = this.gate(fanout);
        if (value === values[fanout]) continue;
        changed.push(fanout);
        before.push(values[fanout]);
        values[fanout] = value;
      }
    }
    if (freed !== 1) for (let index = changed.length - 1; index >= 0; index--) values[changed[index]] = before[index];
  }
}
