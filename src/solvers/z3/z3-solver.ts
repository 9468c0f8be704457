// Z3 behind the word-level interface. It is driven by text through the module's synchronous entry, because the
// package's asynchronous wrappers cost more a call and have been seen to corrupt their input.
import { ArrayValue } from '../../terms/array-value.js';
import { evaluator, type Value } from '../../terms/evaluate.js';
import { smtConstant, smtExpression, smtSort } from '../../terms/smt-lib.js';
import { isArray, isConstant, isVariable, type Term } from '../../terms/term.js';
import { postOrder } from '../../terms/traverse.js';
import { GaveUp } from '../memory.js';
import type { WordSolver } from '../word/word-solver.js';
import { sliceIsOver, type Work } from '../work.js';
import { parseExpression, type Expression } from './s-expression.js';

interface Z3Module {
  _Z3_mk_config(): number;
  _Z3_del_config(config: number): void;
  _Z3_mk_context(config: number): number;
  _Z3_del_context(context: number): void;
  _set_noop_error_handler(context: number): void;
  _Z3_eval_smtlib2_string(context: number, text: number): number;
  _malloc(bytes: number): number;
  _free(pointer: number): void;
  UTF8ToString(pointer: number): string;
  readonly HEAPU8: Uint8Array;
}

const FIRST_RESOURCE_LIMIT = 200_000;

let z3: Z3Module | undefined;
const contexts = new FinalizationRegistry<number>((context) => z3?._Z3_del_context(context));

/** Takes about half a second, so it is done only when Z3 is asked for. */
export async function loadZ3(): Promise<void> {
  z3 ??= (await (await import('z3-solver')).init()).em as Z3Module;
}

/** One Z3 context that answers SMT-LIB commands. */
export class Z3Session {
  private readonly module: Z3Module;
  private readonly context: number;

  constructor() {
    if (!z3) throw new Error('Z3 is not loaded');
    this.module = z3;
    const config = z3._Z3_mk_config();
    this.context = z3._Z3_mk_context(config);
    z3._Z3_del_config(config);
    z3._set_noop_error_handler(this.context);
    contexts.register(this, this.context, this);
  }

  run(commands: string): string {
    const { module } = this;
    const bytes = Buffer.from(`${commands}\0`);
    const pointer = module._malloc(bytes.length) >>> 0;
    if (pointer === 0) throw new GaveUp('Z3 is out of memory');
    module.HEAPU8.set(bytes, pointer);
    const reply = module.UTF8ToString(module._Z3_eval_smtlib2_string(this.context, pointer));
    module._free(pointer);
    return reply.trim();
  }

  close(): void {
    contexts.unregister(this);
    this.module._Z3_del_context(this.context);
  }
}

const nameOf = (term: Term): string => (isConstant(term) ? smtConstant(term) : `t${term.id}`);

export class Z3Solver implements WordSolver {
  private readonly session = new Z3Session();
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
    this.ask(['(set-option :rlimit 0)', ...this.pending.splice(0)].join('\n'));
    // Z3 cannot be paused, so it is stopped by a resource limit and started again with a larger one.
    for (let limit = FIRST_RESOURCE_LIMIT; limit < 2 ** 32; limit *= 2) {
      const literals = assumptions.map(({ id }) => `a${id}`).join(' ');
      const reply = this.session.run(
        `(set-option :rlimit ${limit})(check-sat-assuming (${literals}))(set-option :rlimit 0)`,
      );
      if (reply === 'sat' || reply === 'unsat') return reply === 'sat';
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

  private ask(commands: string): string {
    const reply = this.session.run(commands);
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
