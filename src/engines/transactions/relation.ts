import { groupBy } from '../../base/maps.js';
import type { Value } from '../../ir/terms/evaluate.js';
import { isArray, isConstant, type Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';

/** Registers that have been equal, as unsigned numbers, in every arrival so far. The narrowest is first. */
interface Class {
  readonly registers: readonly Term[];
  readonly constant?: bigint;
}

/** What is guessed of the data where a transaction starts. Each arrival can only weaken it, as in van Eijk's method. */
export class Relation {
  private classes: Class[];

  /** `values` are those of the first arrival, which must then go through `weaken`. */
  constructor(values: ReadonlyMap<Term, Term>) {
    const registers = [...values.keys()].sort((a, b) => a.width - b.width);
    const constantOf = (register: Term): bigint | undefined => {
      const value = values.get(register)!;
      return isConstant(value) ? value.value : undefined;
    };
    const groups = groupBy(registers, (register) => (isArray(register) ? register : constantOf(register)));
    this.classes = [...groups.values()].map((group) => ({ registers: group, constant: constantOf(group[0]) }));
  }

  /** Makes it hold of some samples of each register. True if that changed it. */
  weaken(samplesOf: (register: Term) => readonly Value[]): boolean {
    const earlier = this.classes;
    this.classes = earlier.flatMap((each) => {
      if (isArray(each.registers[0])) return each;
      const groups = [...groupBy(each.registers, (register) => samplesOf(register).join()).values()];
      const keepsConstant = ([register]: Term[]): boolean =>
        samplesOf(register).every((value) => value === each.constant);
      if (groups.length === 1 && (each.constant === undefined || keepsConstant(groups[0]))) return each;
      return groups.map((registers) => ({ registers, constant: keepsConstant(registers) ? each.constant : undefined }));
    });
    return this.classes.some((each, index) => each !== earlier[index]);
  }

  /** The registers whose values stand for those of their classes. */
  get leaders(): Term[] {
    return this.classes.flatMap(({ registers, constant }) => (constant === undefined ? registers[0] : []));
  }

  /** The value of each register, given those of the leaders. */
  valuesFrom(terms: Terms, valueOf: (leader: Term) => Term): Map<Term, Term> {
    return new Map(
      this.classes.flatMap(({ registers, constant }) =>
        registers.map((register): [Term, Term] => {
          if (constant !== undefined) return [register, terms.constant(register.width, constant)];
          return [
            register,
            isArray(register) ? valueOf(register) : terms.resize(valueOf(registers[0]), register.width),
          ];
        }),
      ),
    );
  }
}
