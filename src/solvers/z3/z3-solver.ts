import { GaveUp } from '../../base/memory.js';
import { parameters } from '../../base/parameters.js';
import { sliceIsOver, spend, type Work } from '../../base/work.js';
import { ArrayValue } from '../../ir/terms/array-value.js';
import { evaluator, type Value } from '../../ir/terms/evaluate.js';
import { smtConstant, smtExpression, smtSort } from '../../ir/terms/smt-lib.js';
import { isArray, isConstant, isVariable, type Term } from '../../ir/terms/term.js';
import { postOrder } from '../../ir/terms/traverse.js';
import type { WordSolver } from '../query/word-solver.js';
import { parseExpression, type Expression } from './s-expression.js';
import { Z3Session } from './session.js';

/** Z3 reports no work of its own, and a job that seemed to do none would never pause. */
const TICKS_PER_CALL = 5e6;
const TICKS_PER_RESOURCE = 500;
const sessions = new Map<Z3Solver, Z3Session>();

const nameOf = (term: Term): string => (isConstant(term) ? smtConstant(term) : `t${term.id}`);

export class Z3Solver implements WordSolver {
  /** What brings a new session to where the last one was. */
  private readonly history: string[] = [];
  private lastCheck = '';
  private readonly declared = new Set<Term>();
  private readonly assumable = new Set<Term>();
  private pending = ['(set-option :produce-unsat-assumptions true)', '(set-option :model.completion true)'];
  private assumed: readonly Term[] = [];
  private values?: (term: Term) => Value;

  assert(condition: Term): void {
    this.declare(condition);
    this.pending.push(`(assert ${nameOf(condition)})`);
  }

  *decide(assumptions: readonly Term[]): Work<boolean> {
    for (const assumption of assumptions.filter((each) => !this.assumable.has(each) && this.assumable.add(each))) {
      this.declare(assumption);
      this.pending.push(
        `(declare-fun a${assumption.id} () Bool)`,
        `(assert (= a${assumption.id} ${nameOf(assumption)}))`,
      );
    }
    [this.assumed, this.values] = [assumptions, undefined];
    const additions = this.pending.splice(0).join('\n');
    this.lastCheck = '';
    this.ask(additions);
    this.history.push(additions);
    const check = `(check-sat-assuming (${assumptions.map(({ id }) => `a${id}`).join(' ')}))`;
    // Z3 cannot be paused, so it is stopped by a resource limit and started again with a larger one.
    for (let limit = parameters.z3.firstLimit; limit < 2 ** 32; limit *= 2) {
      const reply = this.session().run(`(set-option :rlimit ${limit})${check}(set-option :rlimit 0)`);
      spend(reply === 'sat' || reply === 'unsat' ? TICKS_PER_CALL : TICKS_PER_RESOURCE * limit);
      if (reply === 'sat' || reply === 'unsat') {
        this.lastCheck = check;
        return reply === 'sat';
      }
      if (sliceIsOver()) yield;
    }
    throw new GaveUp('Z3 could not decide a query');
  }

  value(term: Term): Value {
    this.values ??= evaluator((variable) => {
      if (!this.declared.has(variable)) return undefined;
      const [[, value]] = parseExpression(this.ask(`(get-value (${nameOf(variable)}))`)) as Expression[][];
      return isArray(variable) ? arrayOf(value, new Map()) : wordOf(value);
    });
    return this.values(term);
  }

  core(): Term[] {
    const failed = new Set(parseExpression(this.ask('(get-unsat-assumptions)')));
    return this.assumed.filter(({ id }) => failed.delete(`a${id}`));
  }

  private declare(root: Term): void {
    for (const term of postOrder([root], (each) => isConstant(each) || this.declared.has(each))) {
      this.declared.add(term);
      const head = `${nameOf(term)} () ${smtSort(term)}`;
      this.pending.push(
        isVariable(term) ? `(declare-fun ${head})` : `(define-fun ${head} ${smtExpression(term, nameOf)})`,
      );
    }
  }

  private session(): Z3Session {
    let session = sessions.get(this);
    if (!sessions.delete(this)) {
      for (const [solver, idle] of sessions)
        if (sessions.size >= parameters.z3.maxSessions && sessions.delete(solver)) idle.close();
      session = new Z3Session();
      session.run(this.history.join('\n') + this.lastCheck);
    }
    sessions.set(this, session!);
    return session!;
  }

  private ask(commands: string): string {
    const reply = commands && this.session().run(commands);
    if (reply.startsWith('(error')) throw new GaveUp(`Z3 answered ${reply.slice(0, 200)}`);
    return reply;
  }
}

function wordOf(value: Expression): bigint {
  if (value === 'true' || value === 'false') return value === 'true' ? 1n : 0n;
  if (typeof value !== 'string' || !value.startsWith('#'))
    throw new GaveUp('Z3 gave a word in a form that is not known');
  return BigInt(`0${value.slice(1)}`);
}

function arrayOf(value: Expression, bindings: ReadonlyMap<string, Expression>): ArrayValue {
  const stores: Expression[][] = [];
  for (;;) {
    const [head, first, second] = typeof value === 'string' ? [] : value;
    if (typeof value === 'string' && bindings.has(value)) value = bindings.get(value)!;
    else if (head === 'let') [bindings, value] = [new Map([...bindings, ...(first as [string, Expression][])]), second];
    else if (head === 'store') value = stores[stores.push(value as Expression[]) - 1][1];
    else if (head?.[1] === 'const') {
      return new ArrayValue(
        wordOf(first),
        new Map(stores.reverse().map(([, , index, word]) => [wordOf(index), wordOf(word)])),
      );
    } else throw new GaveUp('Z3 gave an array in a form that is not known');
  }
}
