import type * as syntax from '../../../../grammar/verilog/syntax.js';
import { fail, unsupported } from '../../errors.js';
import { binderFor } from '../bind/binder.js';
import { bindEvents } from '../bind/clocks.js';
import { bindStatements } from '../bind/statements.js';
import { leaveOut } from '../bind/unmodelled.js';
import { withCallees } from '../design/effects.js';
import type { Process } from '../design/tree.js';
import type { Scope } from '../bind/scope.js';

/** The event control that a process waits at first, and the rest of it. */
function splitEvents(body: syntax.Statement): { events?: readonly syntax.EventTerm[]; body: syntax.Statement } {
  if (body.kind === 'timed') return body;
  if (body.kind !== 'block' || body.body[0]?.kind !== 'timed') return { body };
  const [first, ...rest] = body.body;
  return { events: first.events, body: { ...body, body: [first.body, ...rest] } };
}

function outermostLabels(statement: syntax.Statement | undefined): syntax.Identifier[] {
  if (statement?.kind === 'block') return statement.label ? [statement.label] : statement.body.flatMap(outermostLabels);
  if (statement?.kind === 'if')
    return [...statement.arms.map(({ body }) => body), statement.otherwise].flatMap(outermostLabels);
  if (statement?.kind === 'case') return statement.arms.flatMap(({ body }) => outermostLabels(body));
  return statement && statement.kind !== 'template' && 'body' in statement ? outermostLabels(statement.body) : [];
}

/** A dotted name may reach into a named block before its process has had its turn, and then has it bound early. */
export function declareBlocks(scope: Scope, node: syntax.Process): void {
  for (const label of outermostLabels(node.body)) {
    if (scope.named.entries.has(label.name)) continue;
    const entry = scope.named.declare(label, () => {
      entry.settle({ kind: 'opaque', what: 'a dotted name into a block that is not bound yet' });
      bindProcess(scope, node);
      return entry.meaning;
    });
  }
}

export function bindProcess(scope: Scope, node: syntax.Process): void {
  const { keyword, body: whole, at } = node;
  if ((scope.bound ??= new Set()).has(node)) return;
  scope.bound.add(node);
  const waits = keyword === 'always' || keyword === 'always_ff';
  const { events: terms, body } = waits ? splitEvents(whole) : { events: undefined, body: whole };
  const outer = binderFor(scope);
  const { edges: events, levels } = bindEvents(outer, terms ?? []);
  if (events.length > 0 && levels.length > 0)
    unsupported(levels[0].at, 'an event control that mixes edges with plain signals');
  if (keyword === 'always_ff' && events.length === 0) fail(at, "'always_ff' needs a clock edge");
  const qualified = levels.find((level) => level.edge !== 'global' && level.iff);
  if (qualified) unsupported(qualified.at, "'iff' on an event without an edge");

  const initial = keyword === 'initial';
  const { elaboration } = scope;
  const binder = {
    ...outer,
    process: { initial, events, isImplicit: !/^(always|initial|final)/.test(keyword) },
    automatic: scope.inherited((each) => each.automatic),
  };
  const statements = bindStatements(binder, [body]);
  const footprint = withCallees(binder.footprint);
  const written = [...footprint.blocking, ...footprint.nonblocking];
  if (keyword === 'final') {
    if (footprint.checks.length > 0 && elaboration.options.asYosys) unsupported(at, "an assertion in a 'final' block");
    for (const check of footprint.checks)
      elaboration.omissions.add(check.name, check.at, "a 'final' block runs after the last step");
    return;
  }
  const { wait } = binder.tally;
  const problem =
    wait !== undefined
      ? { at: wait, message: 'an event control inside a procedure is not supported' }
      : keyword === 'always' && !terms && written.length > 0
        ? { at, message: "an 'always' block that assigns without an event control is not supported" }
        : undefined;
  if (problem) {
    // It may wait as it likes if all that it does is print.
    if (written.length + footprint.checks.length === 0) return;
    if (elaboration.options.asYosys) fail(problem.at, problem.message);
    for (const variable of written) variable.unmodelled = problem;
    return leaveOut(binder, problem, footprint.checks);
  }

  const kind: Process['kind'] = initial ? 'initial' : events.length > 0 ? 'clocked' : 'combinational';
  scope.elaboration.processes.push({
    at,
    scope: scope.path,
    kind,
    keyword,
    events,
    sensitivity:
      levels.length > 0 ? levels.flatMap((level) => (level.edge === 'global' ? [] : level.signal)) : undefined,
    body: { kind: 'block', body: statements },
    footprint,
  });
}
