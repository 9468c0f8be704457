// Wide words as linear forms over the integers, along the branches that one model of the control takes. A sum is first
// known only modulo two to its width. Where its value is needed, an unknown counts how often it wraps around, unless
// intervals settle that. An operator that is not linear gives a new unknown, which only adds solutions.
import { getOrMake } from '../../base/maps.js';
import { parameters } from '../../base/parameters.js';
import { spend } from '../../base/work.js';
import type { Edge } from '../../ir/aig/aig.js';
import { unfoldRead } from '../../ir/terms/rewrite-arrays.js';
import { allOnes, isConstant, isVariable, type Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';
import { IntegerProgram } from '../integer/integer-program.js';
import { addScaled, constantForm, floorDivide, keyOf, unknownForm, type LinearForm } from '../integer/linear-form.js';

export const isInteger = (term: Term): boolean => term.width > parameters.widths.integer;

/** It is the word's value where the edges of `path` are true. */
export interface Reading {
  readonly form: LinearForm;
  readonly path: readonly Edge[];
}

/** The model of the narrow logic. */
export interface Control {
  /** The value of a condition, and the edge that says so. */
  decide(condition: Term): readonly [holds: boolean, literal: Edge];
  onLeaf(term: Term): void;
}

const ZERO = constantForm(0n);
/** A term that lies deeper becomes an unknown, which keeps the stack small. */
const MAX_DEPTH = 400;

export class Linearizer {
  readonly program = new IntegerProgram<Edge>();
  /** The terms that are unknowns: variables, reads, narrow words and whatever is not linear. */
  readonly leaves = new Map<Term, LinearForm>();
  /** By unknown. */
  private readonly ranges = new Map<number, readonly [least: bigint, most: bigint]>();
  private readonly residues = new Map<Term, Reading>();
  private depth = 0;
  private readonly quotients = new Map<string, LinearForm>();

  constructor(
    private readonly terms: Terms,
    private readonly control: Control,
  ) {}

  /** From zero up to all ones. */
  value(term: Term): Reading {
    const { form, path } = this.residue(term);
    return { form: this.remainder(form, 1n << BigInt(term.width)), path };
  }

  /** In two's complement. */
  signedValue(term: Term): Reading {
    const { form, path } = this.residue(term);
    const half = constantForm(1n << BigInt(term.width - 1));
    return { form: addScaled(this.remainder(addScaled(form, 1n, half), 2n * half.constant), -1n, half), path };
  }

  /** The value of a narrow slice of a wide word. */
  slice(term: Term): Reading {
    const { form, path } = this.compute(term);
    return { form: this.remainder(form, 1n << BigInt(term.width)), path };
  }

  /** Equal to the term modulo two to its width. */
  private residue(term: Term): Reading {
    if (isConstant(term)) return { form: constantForm(term.value), path: [] };
    let reading = this.residues.get(term);
    if (reading) return reading;
    this.depth++;
    reading = isInteger(term) && this.depth < MAX_DEPTH ? this.compute(term) : this.leaf(term);
    this.depth--;
    this.residues.set(term, reading);
    return reading;
  }

  private compute(term: Term): Reading {
    const { operator, operands, width } = term;
    const [first, second] = operands;
    spend(1500);
    switch (operator) {
      case 'ite': {
        const [holds, literal] = this.control.decide(first);
        const { form, path } = this.residue(operands[holds ? 1 : 2]);
        return { form, path: [literal, ...path] };
      }
      case 'replicate': {
        const [holds, literal] = this.control.decide(first);
        return { form: constantForm(holds ? allOnes(width) : 0n), path: [literal] };
      }
      case 'read':
        return isVariable(first) ? this.leaf(term) : this.residue(unfoldRead(this.terms, term));
      case 'add':
      case 'sub':
        return sumOf(this.residue(first), operator === 'add' ? 1n : -1n, this.residue(second));
      case 'not':
        return sumOf({ form: constantForm(-1n), path: [] }, -1n, this.residue(first));
      case 'mul':
        if (!isConstant(second)) break;
        return sumOf({ form: ZERO, path: [] }, BigInt.asIntN(width, second.value), this.residue(first));
      case 'concat':
        return operands.reduce<Reading>((above, part) => sumOf(this.value(part), 1n << BigInt(part.width), above), {
          form: ZERO,
          path: [],
        });
      case 'extract': {
        const { form, path } = this.residue(first);
        return { form: term.low === 0 ? form : this.quotient(form, 1n << BigInt(term.low)), path };
      }
      case 'udiv':
      case 'urem': {
        if (!isConstant(second) || second.value === 0n) break;
        const { form, path } = this.value(first);
        return {
          form: operator === 'udiv' ? this.quotient(form, second.value) : this.remainder(form, second.value),
          path,
        };
      }
      default:
    }
    return this.leaf(term);
  }

  private leaf(term: Term): Reading {
    this.control.onLeaf(term);
    return { form: getOrMake(this.leaves, term, () => this.newUnknown(0n, allOnes(term.width))), path: [] };
  }

  private remainder(form: LinearForm, divisor: bigint): LinearForm {
    return addScaled(form, -divisor, this.quotient(form, divisor));
  }

  /** Rounded down. */
  private quotient(form: LinearForm, divisor: bigint): LinearForm {
    let [least, most] = [form.constant, form.constant];
    for (const [unknown, coefficient] of form.coefficients) {
      const range = this.ranges.get(unknown)!;
      least += coefficient * range[coefficient > 0n ? 0 : 1];
      most += coefficient * range[coefficient > 0n ? 1 : 0];
    }
    [least, most] = [floorDivide(least, divisor), floorDivide(most, divisor)];
    if (least === most) return constantForm(least);
    const key = `${keyOf(form.coefficients)} ${form.constant.toString(16)} ${divisor.toString(16)}`;
    return getOrMake(this.quotients, key, () => {
      const quotient = this.newUnknown(least, most);
      const rest = addScaled(form, -divisor, quotient);
      this.program.require(rest, []);
      this.program.require(addScaled(constantForm(divisor - 1n), -1n, rest), []);
      return quotient;
    });
  }

  private newUnknown(least: bigint, most: bigint): LinearForm {
    const unknown = this.program.newUnknown(least, most);
    this.ranges.set(unknown, [least, most]);
    return unknownForm(unknown);
  }
}

export function sumOf(left: Reading, scale: bigint, right: Reading): Reading {
  const path = left.path.length === 0 ? right.path : [...new Set([...left.path, ...right.path])];
  return { form: addScaled(left.form, scale, right.form), path };
}
