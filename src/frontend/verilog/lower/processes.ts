import type { Term } from '../../../ir/terms/term.js';
import { fail } from '../../errors.js';
import { findExpression } from '../design/traverse.js';
import { nameOf, type Clock, type Process, type Variable } from '../design/tree.js';
import { evaluate } from '../execute/evaluate.js';
import { Machine } from '../execute/machine.js';
import { narrowed, type Piece } from '../execute/pieces.js';
import { run } from '../execute/run.js';
import { controlledBy, leadingConditions } from './controls.js';
import type { Lowering } from './lowering.js';
import { Reads } from './mismatches.js';
import type { Tick } from './clocks.js';

export function lowerCombinational(lowering: Lowering, process: Process): void {
  const { terms, nets, timing, watcher } = lowering;
  const { body, at } = process;
  const reads = new Reads(lowering, { watched: true });
  const { machine } = reads;
  run(machine, body);
  lowering.mismatches.combinational(process, reads);
  for (const [variable, pieces] of machine.results()) {
    for (const whole of pieces) {
      const piece = withoutSelfHold(lowering, whole, nets.read(variable, whole));
      if (piece.enable !== terms.true && !variable.isLoopIndex) {
        for (const word of nets.wordsIn(variable, piece)) {
          timing.noteLatch(word.value);
          watcher?.latch(process, word, terms.not(piece.enable));
        }
      }
      nets.contribute(variable, piece, (part) => ({ kind: 'level', ...narrowed(terms, piece, part), at }));
    }
  }
}

/** `if (enable) q = d; else q = q;` is a latch, and no loop. */
function withoutSelfHold({ terms }: Lowering, piece: Piece, self: Term): Piece {
  const results = new Map<Term, { term?: Term; enable: Term }>();
  const peel = (term: Term, depth: number): { term?: Term; enable: Term } => {
    if (term === self) return { enable: terms.false };
    if (term.operator !== 'ite' || depth > 500) return { term, enable: terms.true };
    if (!results.has(term)) {
      const [condition, ...arms] = term.operands;
      const [first, second] = arms.map((arm) => peel(arm, depth + 1));
      const enable = terms.ite(condition, first.enable, second.enable);
      results.set(term, {
        enable,
        term:
          enable === terms.true
            ? term
            : first.term && second.term
              ? terms.ite(condition, first.term, second.term)
              : (first.term ?? second.term),
      });
    }
    return results.get(term)!;
  };
  const { term = terms.zero(piece.width), enable } = peel(terms.plain(piece.term), 0);
  return enable === terms.true ? piece : { ...piece, term, enable: terms.and(piece.enable, enable) };
}

/** Tells the clock of a process from its asynchronous controls: it is the event that the process does not test. */
function splitEvents(lowering: Lowering, { events, body, at }: Process): { tick: Tick; controls: Clock[] } {
  if (events.length === 1) return { tick: lowering.tickOf(events[0]), controls: [] };
  const { terms, timing } = lowering;
  const signalOf = (event: Clock): Term | undefined =>
    event.edge === 'global' ? undefined : evaluate(lowering.machine(), event.signal);
  const tested: Term[] = [];
  const observer = new Machine({ ...lowering.host({}), observe: (term) => (tested.push(term), term) });
  for (const condition of leadingConditions(body)) {
    findExpression(
      condition,
      (each) => (['variable', 'select', 'field'].includes(each.kind) && void evaluate(observer, each)) ?? false,
    );
  }
  const rank = (event: Clock): number =>
    tested.includes(signalOf(event)!) ? tested.indexOf(signalOf(event)!) : Infinity;
  const ranked = events.toSorted((left, right) => Math.sign(rank(left) - rank(right)) || 0);
  const clocks = ranked.filter((event, index) => rank(event) === Infinity || index === ranked.length - 1);
  const controls = ranked.slice(0, -clocks.length);
  const [tick, other] = clocks.map((clock) => lowering.tickOf(clock));
  const doubleRate =
    clocks.length === 2 && tick.level && other.level === terms.not(tick.level) && tick.enable === other.enable;
  if (other && !doubleRate)
    fail(at, 'cannot tell the clock of this process from its asynchronous controls; test each control in an if');
  if (
    controls.some(
      (control) =>
        control.edge === 'edge' ||
        control.edge === 'global' ||
        control.iff ||
        signalOf(control) === signalOf(clocks[0]),
    )
  ) {
    fail(at, 'an asynchronous control must be one edge of a signal other than the clock');
  }
  return { tick: other ? timing.tick({ ...tick, bothEdges: true }) : tick, controls };
}

export function lowerClocked(lowering: Lowering, process: Process): void {
  const { terms, nets, timing } = lowering;
  const { body, footprint, at } = process;
  const { tick, controls } = splitEvents(lowering, process);
  const reads = new Reads(lowering, { tick, blocking: footprint.blocking, watched: true });
  const { machine } = reads;
  machine.host.held = ({ variable, pending }, span) =>
    nets.writers.get(variable) === 1 && !(pending && footprint.blocking.has(variable))
      ? nets.read(variable, span)
      : undefined;
  run(machine, body);
  lowering.mismatches.clocked(process, tick, reads);
  const results = machine.results();
  for (const [variable, pieces] of results) {
    timing.use(tick);
    for (const piece of pieces)
      nets.contribute(variable, piece, (part) => ({ kind: 'clocked', ...narrowed(terms, piece, part), tick, at }));
  }
  for (const [variable, { blocking, pending }] of machine.memories) {
    if (blocking.length + pending.length === 0) continue;
    timing.use(tick);
    nets.memory(variable)!.ports.push({ tick, writes: [...blocking, ...pending] });
  }
  const inactive = new Map<Term, Term>();
  for (const control of controls) {
    const level = lowering.tickOf(control).level!;
    lowering.resets.add(level);
    const [signal, active] = control.edge === 'posedge' ? [level, terms.true] : [terms.not(level), terms.false];
    const when = terms.andAll([level, ...[...inactive].map(([other, value]) => terms.eq(other, value))]);
    lowerControl(lowering, process, new Map([...inactive, [signal, active]]), when, controlledBy(process).all);
    inactive.set(signal, terms.not(active));
  }
}

/**
 * Runs the process again with a control active. What it then assigns takes effect without a clock, unless it is
 * assigned outside any branch on the controls.
 */
function lowerControl(
  lowering: Lowering,
  { body, footprint, at }: Process,
  forced: ReadonlyMap<Term, Term>,
  when: Term,
  controlled: ReadonlySet<Variable>,
): void {
  const { terms, nets, timing } = lowering;
  const host = lowering.host({});
  const isOwn = (variable: Variable): boolean =>
    footprint.blocking.has(variable) || footprint.nonblocking.has(variable);
  const machine = new Machine({
    ...host,
    read: (variable, span, place) =>
      isOwn(variable) ? nets.read(variable, span, (word) => word.held()) : host.read(variable, span, place),
    observe: (term) => forced.get(term) ?? term,
    check: () => {},
  });
  run(machine, body);
  const changed = [...machine.memories]
    .filter(([, { blocking, pending }]) => blocking.length + pending.length > 0)
    .map(([variable]) => variable);
  const results = machine.results();
  for (const variable of [...changed, ...results.keys()]) {
    if (!controlled.has(variable)) {
      if (variable.isLoopIndex) continue;
      lowering.warn(
        at,
        `'${nameOf(variable)}' is assigned whether or not an asynchronous control is active; it changes only at the clock`,
      );
      continue;
    }
    for (const piece of results.get(variable) ??
      fail(at, `the memory '${nameOf(variable)}' cannot be assigned by an asynchronous control`)) {
      lowering.afterClocks.push(() => {
        const isFixed = [piece.term, piece.enable].every((term) => timing.clocks.isConstant(term));
        if (isFixed || piece.term === machine.host.read(variable, piece, at)) return;
        lowering.warn(
          at,
          `an asynchronous control loads '${nameOf(variable)}' with a value that is not constant; it follows that value for as long as the control is active`,
        );
      });
      const gated = { ...piece, enable: terms.and(when, piece.enable) };
      nets.contribute(variable, piece, (part) => ({ kind: 'override', ...narrowed(terms, gated, part), at }));
    }
  }
}
