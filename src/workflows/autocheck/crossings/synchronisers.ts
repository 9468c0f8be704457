// A synchroniser's first stage may be metastable for a cycle, so nothing but the next flip-flop may read it.

import { getOrMake } from '../../../base/maps.js';
import type { Register } from '../../../frontend/verilog/watch/observations.js';
import type { Netlist } from '../common/netlist.js';
import { allOnes, isArray, type Term } from '../../../ir/terms/term.js';
import { bitsRead } from '../common/netlist.js';

export class Synchronisers {
  private readonly firstStages = new Map<Register, bigint>();

  constructor(private readonly netlist: Netlist) {}

  /** The bits of a register that only go on to other flip-flops of its domain, with no logic between. */
  shieldedBits(register: Register): bigint {
    return getOrMake(this.firstStages, register, () => {
      const { netlist } = this;
      const { value, clock } = register;
      if (isArray(value)) return 0n;
      let [copied, used] = [0n, 0n];
      const use = (root: Term, mask?: bigint): unknown => (used |= bitsRead(root, mask).get(value) ?? 0n);
      for (const { term, isInput } of netlist.ports) if (!isInput) use(term);
      for (const reader of netlist.readersOf(value)) {
        const data = netlist.dataOf(reader);
        let logic = allOnes(data.width);
        for (let bit = 0; bit < data.width && !isArray(data) && reader.clock.domain === clock.domain; bit++) {
          const source = copiedBit(data, bit, reader.value);
          if (!source) continue;
          logic ^= 1n << BigInt(bit);
          if (source.variable === value) copied |= 1n << BigInt(source.bit);
          source.enables.forEach((enable) => use(enable));
        }
        use(data, logic);
        reader.controls.forEach((control) => use(control));
      }
      return copied & ~used;
    });
  }

  /** `firsts`, and the registers that take bits from them with no logic between. */
  stagesOf(firsts: readonly Register[]): Set<Register> {
    const { netlist } = this;
    const stages = new Set(firsts);
    for (const { value, clock } of stages)
      for (const reader of netlist.readersOf(value)) {
        const data = netlist.dataOf(reader);
        if (isArray(data) || reader.clock.domain !== clock.domain) continue;
        if (
          Array.from({ length: data.width }, (_, bit) => copiedBit(data, bit, reader.value)).some(
            (source) => source?.variable === value,
          )
        )
          stages.add(reader);
      }
    return stages;
  }
}

/** The bit of a variable that a bit of `data` is, perhaps inverted, or under enables that otherwise keep `self`. */
function copiedBit(
  data: Term,
  position: number,
  self: Term,
): { variable: Term; bit: number; enables: Term[] } | undefined {
  const enables: Term[] = [];
  const isSelf = (term: Term): boolean => term === self || (term.operator === 'extract' && term.operands[0] === self);
  for (let [term, bit] = [data, position]; ;) {
    const { operator, operands } = term;
    if (operator === 'variable') return { variable: term, bit, enables };
    if (operator === 'not' || operator === 'extract')
      [term, bit] = [operands[0], bit + (operator === 'not' ? 0 : term.low)];
    else if (operator === 'concat') {
      let index = operands.length - 1;
      for (; bit >= operands[index].width; index--) bit -= operands[index].width;
      term = operands[index];
    } else if (operator === 'ite' && operands.slice(1).some(isSelf)) {
      enables.push(operands[0]);
      term = operands[isSelf(operands[2]) ? 1 : 2];
    } else return undefined;
  }
}
