// The logs of all processes, arranged for following a run back.
import { appendTo, getOrMake } from '../../../base/maps.js';
import { isConstant, isVariable, type Term } from '../../../ir/terms/term.js';
import { postOrder } from '../../../ir/terms/traverse.js';
import type { Variable } from '../design/tree.js';
import { annotationOf } from '../execute/annotated-terms.js';
import type { Execution, OwnRead, StatementLog, Write } from '../execute/statement-log.js';
import { once } from './draft.js';
import type { Lowering } from './lowering.js';

const MAX_FORM_DEPTH = 8;

export class StatementIndex {
  /** The model's terms that are true while a reset is active. */
  readonly resets: ReadonlySet<Term>;
  /** For each variable and process, the writes with their positions in the log. */
  private readonly writes = new Map<Variable, Map<StatementLog, { write: Write; position: number }[]>>();
  private readonly reads = new Map<Execution, Map<Term, OwnRead>>();
  private readonly designLogs = new Map<StatementLog, boolean>();

  constructor(
    readonly lowering: Lowering,
    readonly resolve: (term: Term) => Term,
  ) {
    this.resets = new Set([...lowering.resets].map(resolve));
    for (const log of lowering.logs.keys())
      log.writes.forEach((write, position) =>
        appendTo(
          getOrMake(this.writes, write.variable, () => new Map()),
          log,
          { write, position },
        ),
      );
  }

  logsOf(variable: Variable): StatementLog[] {
    return [...(this.writes.get(variable)?.keys() ?? [])];
  }

  /** The one that prevails comes first. With `before`, only the blocking ones that a read at that position sees. */
  writesOf(variable: Variable, log: StatementLog, before?: number): Write[] {
    return (this.writes.get(variable)?.get(log) ?? [])
      .filter(({ write, position }) => before === undefined || (position < before && !write.pending))
      .map(({ write }) => write)
      .reverse()
      .sort((left, right) => Number(right.pending) - Number(left.pending));
  }

  /** What a statement has read of its own process's assignments, by the term that it got. */
  readsOf(execution: Execution): ReadonlyMap<Term, OwnRead> {
    const { log, firstRead, endRead } = execution;
    return getOrMake(
      this.reads,
      execution,
      () => new Map(log.reads.slice(firstRead, endRead).map((read) => [read.term, read])),
    );
  }

  /** Those of them that rewriting has left no sign of in the statement's terms, such as constants. */
  hiddenReadsOf(execution: Execution, roots: readonly Term[]): OwnRead[] {
    const reads = this.readsOf(execution);
    const seen = new Set<Term>();
    if (reads.size > 0) postOrder(roots, (term) => reads.has(term) && Boolean(seen.add(term)));
    return [...reads.values()].filter(
      ({ term, variable }) => !variable.automatic && (isConstant(term) || !seen.has(term)),
    );
  }

  /** A copy is bits of a name, perhaps inverted or padded. A choice takes one of several copies or constants. */
  formOf(term: Term, execution: Execution, depth = 0): 'constant' | 'copy' | 'choice' | 'logic' {
    const { operator, operands } = term;
    if (isConstant(term)) return 'constant';
    if (isVariable(term) || this.readsOf(execution).has(term)) return 'copy';
    if (depth > MAX_FORM_DEPTH) return 'logic';
    const formOf = (part: Term): ReturnType<StatementIndex['formOf']> => this.formOf(part, execution, depth + 1);
    if (annotationOf(term) || operator === 'extract' || operator === 'not') return formOf(operands[0]);
    if (operator === 'ite') return operands.slice(1).some((arm) => formOf(arm) === 'logic') ? 'logic' : 'choice';
    const parts = operands.filter((part) => !isConstant(part));
    return operator === 'concat' && parts.length === 1 ? formOf(parts[0]) : 'logic';
  }

  /** Whether a write is of the design, as opposed to logic that only serves its checks. */
  isOfDesign({ variable, log }: Write): boolean {
    const feeds = (each: Variable): boolean => this.feedingOutputs().has(each);
    const isTemporary = variable.automatic === true || this.lowering.nets.blocking.has(variable);
    return (
      feeds(variable) ||
      (isTemporary && getOrMake(this.designLogs, log, () => log.writes.some((write) => feeds(write.variable))))
    );
  }

  /** An instance without outputs is a checker, and so is all that is in it. */
  private readonly feedingOutputs = once(() => {
    const { design, draft, nets } = this.lowering;
    const outputs = design.variables.filter(({ direction }) => direction === 'output' || direction === 'inout');
    const owners = new Set(outputs.map(({ path }) => path.slice(0, -1).join('.')));
    const isChecker = (instance: string): boolean => design.instances.has(instance) && !owners.has(instance);
    const own = outputs.filter(
      ({ path }) => !path.some((_, end) => end > 1 && isChecker(path.slice(0, end).join('.'))),
    );
    const variables = new Set<Variable>();
    for (const term of draft.coneOf(own.flatMap((port) => nets.termsOf(port)))) {
      const role = draft.roles.get(term);
      if (role?.kind === 'wire' && role.source) variables.add(role.source);
    }
    return variables;
  });
}
