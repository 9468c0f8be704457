import type * as syntax from '../../../../grammar/verilog/syntax.js';
import { unsupported } from '../../errors.js';
import type { Clock } from '../design/tree.js';
import { LOGIC } from '../design/types.js';
import { declareImplicitNet } from './declarations.js';
import type { Scope } from './scope.js';
import { warn, type Binder } from './binder.js';
import { bindCondition, bindSettled } from './expressions.js';
import { resolveActual } from './names.js';
import { field, integral } from './sizing.js';

/** The edges of an event control, and where it names a signal without an edge. */
export function bindEvents(binder: Binder, terms: readonly syntax.EventTerm[]): { edges: Clock[]; levels: Clock[] } {
  const events = { edges: [] as Clock[], levels: [] as Clock[] };
  for (const { edge, signal: node, iff: iffNode } of terms) {
    const { at } = node;
    if (node.kind === 'name' && !node.qualifier && !binder.scope.find(node.name, at)) {
      warn(binder, at, `'${node.name}' is not declared; it is taken to be an undriven net`);
      declareImplicitNet(binder.scope.instance, node, 'wire');
    }
    const inner = edge ? undefined : namedEvents(binder, node);
    if (inner) {
      events.edges.push(...inner.edges);
      events.levels.push(...inner.levels);
      continue;
    }
    const value = node.kind === 'system' && node.name === '$global_clock' ? undefined : bindSettled(binder, node);
    if (!value || (value.kind === 'variable' && value.variable.isGlobalClock))
      events.edges.push({ edge: 'global', at });
    else if (!edge)
      events.levels.push({ edge: 'edge', at, signal: value, iff: iffNode && bindCondition(binder, iffNode) });
    else
      events.edges.push({
        edge,
        at,
        signal: field(integral(value), 0, LOGIC),
        iff: iffNode && bindCondition(binder, iffNode),
      });
  }
  return events;
}

/** The events that a clocking block or a formal argument stands for. */
function namedEvents(binder: Binder, node: syntax.Expression): ReturnType<typeof bindEvents> | undefined {
  if (node.kind === 'clocked' && !node.operand) return bindEvents(binder, node.events);
  if (node.kind === 'system' && node.name === '$global_clock') {
    for (let scope: Scope | undefined = binder.scope; scope; scope = scope.host ?? scope.parent) {
      if (scope.globalClocking) return bindEvents({ ...binder, scope }, scope.globalClocking.syntax);
    }
  }
  if (node.kind === 'system' && node.name === '$inferred_clock') {
    const clock = defaultClock(binder);
    return { edges: clock ? [clock] : [{ edge: 'global', at: node.at }], levels: [] };
  }
  const meaning = resolveActual(binder, node);
  if (meaning?.kind === 'clocking') return bindEvents({ ...binder, scope: meaning.scope }, meaning.syntax);
  return meaning?.kind === 'alias' ? namedEvents({ ...binder, scope: meaning.scope }, meaning.syntax) : undefined;
}

/** The one event that clocks a property. */
export function bindClock(binder: Binder, terms: readonly syntax.EventTerm[], at: number): Clock {
  const { edges, levels } = bindEvents(binder, terms);
  const [clock, ...others] = [...edges, ...levels];
  const [other] = others;
  if (others.length === 1 && levels.length === 0 && isOpposite(clock, other))
    return { ...clock, edge: 'edge' } as Clock;
  if (!clock || others.length > 0) unsupported(at, 'a clock that is not one event');
  if (clock.edge !== 'global' && clock.signal.type.width > 1) unsupported(at, 'a clock that is any change of a vector');
  return clock;
}

/** They are the two edges of one signal. */
function isOpposite(first: Clock, second: Clock): boolean {
  const [left, right] = [first, second].map((clock) => {
    const signal = clock.edge !== 'global' && !clock.iff && clock.signal;
    return signal && signal.kind === 'field' && signal.target.kind === 'variable' ? signal.target.variable : undefined;
  });
  return left !== undefined && left === right && first.edge !== second.edge;
}

export function defaultClock(binder: Binder): Clock | undefined {
  const clocking = binder.scope.inherited((scope) => scope.defaultClocking)?.();
  return (
    clocking && bindClock({ ...binder, scope: clocking.scope }, clocking.syntax, clocking.syntax[0]?.signal.at ?? 0)
  );
}
