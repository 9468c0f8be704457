// What the portfolio knows of a design before it has tried anything.
import { getOrMake, groupBy } from '../../base/maps.js';
import { parameters } from '../../base/parameters.js';
import { bitCount, totalBits } from '../../ir/blast/blaster.js';
import { dependencies } from '../../ir/cone.js';
import { isConstant, type Term } from '../../ir/terms/term.js';
import type { State, TransitionSystem } from '../../ir/transition-system.js';
import { isWide } from '../../solvers/equality/skeleton.js';
import { hasDataPath } from '../../solvers/word/data-path.js';

/** What the weights go by. */
export interface Features {
  readonly hasDataPath: boolean;
  /** Its data path is there twice, as where a design runs beside its last version or in lock step. */
  readonly hasTwoVersions: boolean;
  /** It multiplies two words that are not constant, or is largely a network of exclusive ors. */
  readonly hasAlgebra: boolean;
  readonly hasWideRegisters: boolean;
  /** Some part is beyond the gates: a large memory, or a wide product. */
  readonly needsWords: boolean;
  readonly stateBits: number;
  readonly goals: number;
  readonly bound: number;
}

/** The counters of k-liveness say nothing of the design's size, so their goals are best left out of `targets`. */
export function featuresOf(system: TransitionSystem, targets: readonly Term[], bound: number): Features {
  const cone = dependencies(system, [...targets, ...system.constraints]);
  const states = system.states.filter(({ variable }) => cone.has(variable));
  const registers = states.map(({ variable }) => variable);
  const isWideProduct = ({ operator, width }: Term): boolean =>
    ['mul', 'udiv', 'urem'].includes(operator) && width * width > parameters.gates.maxProductSize;
  const isDataPath = hasDataPath({ ...system, states });
  // The table of a checksum would outweigh its exclusive ors.
  const logic = [...cone].filter(({ operator }) => !['constant', 'ite', 'eq', 'ult'].includes(operator));
  return {
    hasDataPath: isDataPath,
    hasTwoVersions: isDataPath && pairedShare(cone, states) >= parameters.presets.pairedShare,
    hasAlgebra:
      [...cone].some(({ operator, operands }) => operator === 'mul' && !operands.some(isConstant)) ||
      [...cone].filter(({ operator }) => operator === 'xor' || operator === 'parity').length >=
        Math.max(parameters.presets.minParities, logic.length / 16),
    hasWideRegisters: registers.some(isWide),
    needsWords:
      registers.some((register) => bitCount(register) > parameters.presets.maxGateMemoryBits) ||
      [...cone].some(isWideProduct),
    goals: targets.length,
    stateBits: totalBits(registers),
    bound,
  };
}

/** The share of the wide operators that exactly one other matches, if registers of one width count as the same. */
function pairedShare(cone: ReadonlySet<Term>, states: readonly State[]): number {
  const registers = new Set(states.filter(({ next }) => next).map(({ variable }) => variable));
  const numbers = new Map<string, number>();
  const shapes = new Map<Term, number>();
  for (const term of [...cone].sort((a, b) => a.id - b.id)) {
    const { operator, width, low, operands, id } = term;
    const parts = operands.map((operand) => shapes.get(operand)!);
    if (['and', 'or', 'xor', 'add', 'mul', 'eq'].includes(operator)) parts.sort((a, b) => a - b);
    const key = operands.length > 0 || registers.has(term) ? `${operator} ${width} ${low} ${parts.join()}` : `${id}`;
    shapes.set(
      term,
      getOrMake(numbers, key, () => numbers.size),
    );
  }
  const wide = [...cone].filter((term) => isWide(term) && term.operands.length > 0);
  const pairs = [...groupBy(wide, (term) => shapes.get(term)).values()].filter(({ length }) => length === 2);
  return (2 * pairs.length) / Math.max(1, wide.length);
}
