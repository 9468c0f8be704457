import { chargeMemory, reserveMemory } from '../../base/memory.js';
import { spend } from '../../base/work.js';
import type { Operator, Term } from './term.js';

const NO_OPERANDS: readonly Term[] = [];
const TERMS_IN_A_BLOCK = 1024;
/** With its share of the maps that are keyed by terms. */
const BYTES_PER_TERM = 400;

/** Stores each distinct node once. It rewrites nothing. */
export class TermTable {
  /** Every term, by id. */
  readonly all: Term[] = [];
  private readonly constants = new Map<number, Map<bigint, Term>>();
  private slots = new Int32Array(1 << 10);
  private used = 0;

  constant(width: number, value: bigint): Term {
    spend(100);
    let ofWidth = this.constants.get(width);
    if (!ofWidth) this.constants.set(width, (ofWidth = new Map()));
    let term = ofWidth.get(value);
    if (!term) ofWidth.set(value, (term = this.append('constant', width, 0, NO_OPERANDS, value, 0, '')));
    return term;
  }

  variable(name: string, width: number, indexWidth: number): Term {
    return this.append('variable', width, indexWidth, NO_OPERANDS, 0n, 0, name);
  }

  node(operator: Operator, width: number, operands: readonly Term[], low = 0, indexWidth = 0): Term {
    spend(250);
    const mask = this.slots.length - 1;
    let slot = hash(operator, width, operands, low) & mask;
    for (; this.slots[slot] !== 0; slot = (slot + 1) & mask) {
      const known = this.all[this.slots[slot] - 1];
      const sameShape = known.operator === operator && known.width === width && known.low === low;
      if (sameShape && known.indexWidth === indexWidth && sameTerms(known.operands, operands)) return known;
    }
    const term = this.append(operator, width, indexWidth, operands, 0n, low, '');
    this.slots[slot] = term.id + 1;
    if (++this.used * 2 > mask) this.grow();
    return term;
  }

  private append(
    operator: Operator,
    width: number,
    indexWidth: number,
    operands: readonly Term[],
    value: bigint,
    low: number,
    name: string,
  ): Term {
    if (!(width >= 1)) throw new Error(`a ${operator} term of width ${width}`);
    if (this.all.length % TERMS_IN_A_BLOCK === TERMS_IN_A_BLOCK - 1) {
      reserveMemory(TERMS_IN_A_BLOCK * BYTES_PER_TERM);
      chargeMemory(this, TERMS_IN_A_BLOCK * BYTES_PER_TERM);
    }
    const term = { id: this.all.length, operator, width, indexWidth, operands, value, low, name };
    this.all.push(term);
    return term;
  }

  private grow(): void {
    this.slots = new Int32Array(this.slots.length * 4);
    const mask = this.slots.length - 1;
    for (const { id, operator, width, operands, low } of this.all) {
      if (operands.length === 0) continue;
      let slot = hash(operator, width, operands, low) & mask;
      while (this.slots[slot] !== 0) slot = (slot + 1) & mask;
      this.slots[slot] = id + 1;
    }
  }
}

function hash(operator: Operator, width: number, operands: readonly Term[], low: number): number {
  let mixed = operator.charCodeAt(0) * 131 + operator.charCodeAt(1) + Math.imul(width, 7919) + Math.imul(low, 104729);
  for (let index = 0; index < operands.length; index++) {
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) + operands[index].id;
  }
  mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return mixed ^ (mixed >>> 16);
}

export function sameTerms(left: readonly Term[], right: readonly Term[]): boolean {
  if (left.length !== right.length) return false;
  for (let index = 0; index < left.length; index++) if (left[index] !== right[index]) return false;
  return true;
}
