// Code that has no model is harmless where no property depends on it. So it is replaced by assignments of a marked
// value to all that it may assign, and lowering refuses the properties that such a value reaches. Where it is not
// known what the code assigns, the design is refused.
import { match, P } from 'ts-pattern';
import type * as syntax from '../../../../grammar/verilog/syntax.js';
import { fail, SourceError, type UnsupportedError } from '../../errors.js';
import { withCallees } from '../design/effects.js';
import {
  delayAt,
  type Check,
  type Expression,
  type Statement,
  type Subroutine,
  type Unmodelled,
  type Variable,
} from '../design/tree.js';
import type { Meaning } from './scope.js';
import { isSelected } from '../text/options.js';
import { headOf, visitNodes } from '../text/syntax-nodes.js';
import { procedural } from './assignments.js';
import type { Binder } from './binder.js';
import { resolveCallee } from './calls.js';
import { read } from './expressions.js';
import { resolveActual } from './names.js';

/** System tasks that assign to their arguments. */
const ASSIGNING =
  /^\$(s?format|swrite[bho]?|[sf]scanf|fgets|fread|ferror|cast|readmem[bh]|value\$plusargs|dist_\w+|random|urandom)$/;
/** The grammar skips the text of these statements. */
const UNREAD = /^(the procedural|an event control|'disable fork')/;

interface Effects {
  readonly blocking: Set<Variable>;
  readonly nonblocking: Set<Variable>;
  readonly checks: { readonly name: string; readonly at: number; readonly written: Check['written'] }[];
  /** What it takes over, from every other process too. */
  readonly overridden: Set<Variable>;
  /** Time may pass in it. */
  waits?: boolean;
}

/** What a statement may assign and check, going by its syntax. Undefined where that cannot be told. */
export function effectsOf(binder: Binder, root: syntax.Statement | readonly syntax.Statement[]): Effects | undefined {
  const effects: Effects = { blocking: new Set(), nonblocking: new Set(), overridden: new Set(), checks: [] };
  const own = new Set<string>();
  let isKnown = true;
  const assigns = (target: syntax.Expression | undefined, written: Set<Variable>): void => {
    if (!target || own.has(headOf(target) ?? '')) return;
    if (target.kind === 'concatenation' || target.kind === 'stream')
      return target.items.forEach((item) => assigns(item, written));
    if (target.kind === 'pattern') return target.items.forEach(({ value }) => assigns(value, written));
    const meaning = meaningOf(() => resolveActual(binder, target));
    if (meaning?.kind === 'variable') written.add(meaning.variable);
    else if (meaning?.kind === 'alias') isKnown = false;
    else if (!meaning && (target.kind === 'member' || target.kind === 'index' || target.kind === 'slice'))
      assigns(target.target, written);
  };
  const calls = (callee: syntax.Expression, args: readonly syntax.Argument[]): void => {
    const meaning = meaningOf(() => resolveCallee(binder, callee));
    const subroutine = meaning?.kind === 'subroutine' ? meaning.subroutine : undefined;
    if (subroutine) {
      const { blocking, nonblocking, checks, calls: callees } = withCallees(subroutine.footprint);
      for (const variable of blocking) effects.blocking.add(variable);
      for (const variable of nonblocking) effects.nonblocking.add(variable);
      effects.checks.push(...checks);
      effects.waits ||= subroutine.isTask && subroutine.problem !== undefined;
      isKnown &&= ![subroutine, ...callees].some(({ mayDoAnything }) => mayDoAnything);
    } else if (callee.kind === 'member') assigns(callee.target, effects.blocking);
    if (meaning?.kind === 'opaque' || subroutine?.formals.some(({ direction }) => direction !== 'input'))
      for (const { value } of args) assigns(value, effects.blocking);
  };
  visitNodes(
    root,
    (node) =>
      void match(node)
        .with({ kind: 'data' }, ({ declarators }) => declarators.forEach(({ name }) => own.add(name)))
        .with({ kind: 'assignment' }, ({ target, nonblocking }) =>
          assigns(target, nonblocking ? effects.nonblocking : effects.blocking),
        )
        .with({ kind: 'call' }, ({ callee, args }) => calls(callee, args))
        .with({ kind: 'expression', expression: { kind: P.union('name', 'member') } }, ({ expression }) =>
          calls(expression, []),
        )
        .with({ kind: 'system', name: P.string.regex(ASSIGNING) }, ({ args }) =>
          args.forEach(({ value }) => assigns(value, effects.blocking)),
        )
        .with({ kind: 'assertion' }, ({ label, verb, at }) =>
          effects.checks.push({ name: [...binder.scope.path, label?.name ?? verb].join('.'), at, written: verb }),
        )
        .with(
          { kind: P.union('return', 'disable', 'break', 'continue', 'instantiation') },
          () => (isKnown &&= binder.subroutine !== undefined),
        )
        .with({ kind: P.union('timed', 'delayed') }, () => (effects.waits = true))
        .with({ kind: 'unsupported', overrides: P.nonNullable }, ({ overrides }) => {
          assigns(overrides, effects.overridden);
          // A net may be one with others, through ports.
          isKnown &&= !binder.subroutine && [...effects.overridden].every(({ netType }) => !netType);
        })
        .with({ kind: 'unsupported', actions: P.nonNullable }, () => {
          effects.waits = true;
          // Anywhere else it would hold up a process of the design.
          isKnown &&= !binder.subroutine && Boolean(binder.process?.initial);
        })
        .with({ kind: 'unsupported', what: P.string.regex(UNREAD) }, () => (isKnown = false))
        .otherwise(() => undefined),
  );
  return isKnown ? effects : undefined;
}

/** Nothing, for a name that has no model itself. */
function meaningOf(find: () => Meaning | undefined): Meaning | undefined {
  try {
    return find();
  } catch (error) {
    if (error instanceof SourceError) return undefined;
    throw error;
  }
}

/** What stands for a statement of a procedure that could not be bound. */
export function replaceUnmodelled(binder: Binder, node: syntax.Statement, error: UnsupportedError): Statement[] {
  const effects = effectsOf(binder, node);
  if (!effects) throw error;
  const source: Unmodelled = { at: error.at, message: error.message };
  leaveOut(binder, source, effects.checks);
  for (const variable of effects.overridden) variable.unmodelled = source;
  if (effects.waits && binder.process!.initial) binder.tally.wait ??= error.at;
  return (['blocking', 'nonblocking'] as const).flatMap((kind) =>
    [...effects[kind]].flatMap((variable): Statement[] => {
      const { type, automatic, netType, readonly } = variable;
      if (netType || readonly) return [];
      if (!automatic && !type.packed) {
        variable.unmodelled = source;
        return [];
      }
      const value: Expression = { kind: 'free', type, at: node.at, source };
      return [
        { kind: 'evaluate', expression: procedural(binder, read(variable, node.at), value, kind === 'nonblocking') },
      ];
    }),
  );
}

/** Lists a construct as left out. An assumption in it is an error, and so is a property that is to be checked. */
export function leaveOut({ scope }: Binder, { at, message }: Unmodelled, checks: Effects['checks']): void {
  const { options, omissions } = scope.elaboration;
  for (const { name, written, at: place } of checks) {
    if (
      written === 'assume' ||
      written === 'restrict' ||
      (written !== 'complaint' && isSelected(options, name, written))
    )
      fail(at, message);
    omissions.add(name, place, message);
  }
  omissions.add(scope.path.join('.'), at, message);
}

/** Keeps a subroutine from being called, and notes what the statement that has no model may assign. */
export function deferInSubroutine(binder: Binder, subroutine: Subroutine, node: syntax.Statement, error: Error): void {
  const effects = effectsOf(binder, node);
  subroutine.problem ??= error;
  subroutine.mayDoAnything ||= !effects || effects.checks.length > 0;
  for (const kind of ['blocking', 'nonblocking'] as const)
    for (const variable of effects?.[kind] ?? []) if (!variable.automatic) subroutine.footprint[kind].add(variable);
}

/** A variable that a block assigns both before and after one of its delays has a value between steps, which has no model. */
export function markPulses(binder: Binder, body: readonly syntax.Statement[]): void {
  if (binder.scope.elaboration.options.asYosys) return;
  const assigned = (statements: readonly syntax.Statement[]): Variable[] => {
    const { blocking = [], nonblocking = [] } = effectsOf(binder, statements) ?? {};
    return [...blocking, ...nonblocking];
  };
  body.forEach((node, index) => {
    if (node.kind !== 'delayed' || node.isScheduled) return;
    const before = assigned(body.slice(0, index));
    for (const variable of assigned(body.slice(index)))
      if (before.includes(variable) && !variable.automatic && !variable.isLoopIndex)
        leaveOut(binder, (variable.unmodelled = delayAt(node.at)), []);
  });
}
