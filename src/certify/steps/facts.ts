// A proof as many small queries. Each takes as true some formulas, and shows others. What it takes as true is the
// obligation that is to be refuted, a definition of a constant, or a fact that an earlier query has shown. Formulas are
// written out each time, since Z3 5 does not solve an equation for a constant that any define-fun mentions.
import { getOrMake, groupBy } from '../../base/maps.js';
import { parameters } from '../../base/parameters.js';
import { sliceIsOver, spend, type Work } from '../../base/work.js';

const SOLVE = '(! solve-eqs :context_solve false)';

const TACTICS = {
  /** A few gates, or one operator. To start, the `sat` tactic takes time in proportion to the whole script. */
  bits: `(then ${SOLVE} (! simplify :mul2concat true) bit-blast smt)`,
  /** Equal operands give equal results, and arrays. */
  words: `(then ${SOLVE} simplify smt)`,
  /** Putting polynomials for constants, and collecting terms. */
  ring: `(then ${SOLVE} (! simplify :som true :som_blowup 1000000000) smt)`,
};

export type Method = keyof typeof TACTICS;

/** Undefined stands for what needs no saying, such as that a thing equals itself. */
export type Premises = readonly (Fact | undefined)[];

export interface Fact {
  readonly formula: string;
  /** Absent for what is given. Only the facts that the conclusion rests on are ever asked for their premises. */
  readonly proof?: { readonly method: Method; readonly premises: () => Premises | Work<Premises> };
}

/** A line for each. */
export const conjunction = (formulas: readonly string[]): string => `(and true\n${formulas.join('\n')}\n)`;

export class Facts {
  private readonly lines: string[] = [];
  private readonly declared = new Set<string>();
  private readonly definitions = new Map<string, Fact>();
  private count = 0;

  declare(name: string, sort: string): string {
    if (!this.declared.has(name)) this.write(`(declare-fun ${name} () ${sort})`);
    this.declared.add(name);
    return name;
  }

  /** A constant has one definition, which reads only constants that do not depend on it. So all can hold together. */
  define(name: string, value: () => string): Fact {
    return getOrMake(this.definitions, name, () => ({ formula: `(= ${name} ${value()})` }));
  }

  /** A new constant. */
  word(width: number, value: string): { name: string; definition: Fact } {
    const name = this.declare(`w${this.count++}`, `(_ BitVec ${width})`);
    return { name, definition: this.define(name, () => value) };
  }

  show(formula: string, method: Method, premises: () => Premises | Work<Premises>): Fact {
    spend(1000);
    return { formula, proof: { method, premises } };
  }

  /** All that a fact rests on. Facts of one level do not rest on each other, so they can share a query. */
  *script(conclusion: Fact): Work<string> {
    const premisesOf = new Map<Fact, Fact[]>();
    const levels = new Map<Fact, number>();
    for (const stack = [conclusion]; stack.length > 0;) {
      const fact = stack.at(-1)!;
      if (!premisesOf.has(fact)) {
        const found = fact.proof!.premises();
        const premises = [...new Set('length' in found ? found : yield* found)].filter((each) => each !== undefined);
        premisesOf.set(fact, premises);
        spend(200 * premises.length);
        for (const premise of premises) if (premise.proof && !premisesOf.has(premise)) stack.push(premise);
        if (sliceIsOver()) yield;
      } else if (!levels.has(stack.pop()!)) {
        const below = premisesOf.get(fact)!.filter(({ proof }) => proof);
        if (!below.every((each) => levels.has(each))) throw new Error('a step of a certificate rests on itself');
        levels.set(
          fact,
          below.reduce((level, each) => Math.max(level, levels.get(each)! + 1), 0),
        );
      }
    }
    const ordered = [...levels.keys()].sort((a, b) => levels.get(a)! - levels.get(b)!);
    for (const alike of groupBy(ordered, (fact) => `${levels.get(fact)} ${fact.proof!.method}`).values())
      this.writeQueries(alike, premisesOf);
    return this.lines.join('\n');
  }

  private writeQueries(facts: readonly Fact[], premisesOf: ReadonlyMap<Fact, readonly Fact[]>): void {
    const { method } = facts[0].proof!;
    // Collecting terms fails where a constant has two equations.
    const size = method === 'ring' ? 1 : parameters.certify.batch;
    const all = (some: Iterable<Fact>): string => conjunction([...some].map(({ formula }) => formula));
    for (let end = 0; end < facts.length;) {
      const [start, premises] = [end, new Set<Fact>()];
      while (end < Math.min(facts.length, start + size) && premises.size < parameters.certify.batchPremises)
        for (const premise of premisesOf.get(facts[end++])!) premises.add(premise);
      const query = `(assert ${all(premises)})\n(assert (not ${all(facts.slice(start, end))}))`;
      this.write(`(push 1)\n${query}\n(check-sat-using ${TACTICS[method]})\n(pop 1)`);
    }
  }

  private write(line: string): void {
    spend(20 * line.length);
    this.lines.push(line);
  }
}
