import type { Term } from '../../../ir/terms/term.js';
import { fail } from '../../errors.js';
import { rootsOf } from '../design/traverse.js';
import type { Driver, Expression, Variable } from '../design/tree.js';
import type { Site } from '../execute/statement-log.js';
import { evaluate } from '../execute/evaluate.js';
import { overlap, within, type Span } from '../execute/pieces.js';
import { destinationsOf } from '../execute/places.js';
import { unknownBits } from '../execute/unknowns.js';
import { once } from './draft.js';
import type { Lowering } from './lowering.js';
import { STRONG, wiredKind, type Drive } from './resolution.js';

const BUILT_IN_DRIVES: Record<string, { bit: number; strength: number } | undefined> = {
  supply0: { bit: 0, strength: 7 },
  supply1: { bit: 1, strength: 7 },
  tri0: { bit: 0, strength: 5 },
  tri1: { bit: 1, strength: 5 },
};

/**
 * A port is usually an assignment across the boundary. It is merged with the net outside if it is an `inout`, or
 * is used against its direction (clause 23.3.3.1), or has a net type that the net outside takes on (clause 23.3.3.7).
 * Instances come after their parents, hence the reverse order.
 */
export function mergePorts({ nets }: Lowering, variables: readonly Variable[], drivers: readonly Driver[]): Driver[] {
  const driven = new Set(nets.writers.keys());
  const note = (target: Expression): void => rootsOf(target).forEach((root) => driven.add(root));
  for (const { target, port } of drivers) if (!port) note(target);
  for (const variable of variables) {
    if (BUILT_IN_DRIVES[variable.netType ?? '']) driven.add(variable);
    if (variable.connection && !variable.direction) nets.merged.add(variable);
  }
  const typed = new Set(variables.filter(({ netType = '' }) => wiredKind(netType) ?? BUILT_IN_DRIVES[netType]));
  for (const { target, port } of drivers.toReversed()) {
    if (!port) continue;
    const merges =
      port.connection &&
      !nets.writers.has(port) &&
      (port.direction === 'inout' || typed.has(port) || (port.direction === 'input') === driven.has(port));
    if (merges) nets.merged.add(port);
    if (merges && typed.has(port)) for (const root of rootsOf(port.connection!)) typed.add(root);
    if (merges ? driven.has(port) : port.direction !== 'input') note(merges ? port.connection! : target);
  }
  return drivers.filter(({ port }) => !port || !nets.merged.has(port));
}

export function lowerDrivers(lowering: Lowering, variables: readonly Variable[], drivers: readonly Driver[]): void {
  const { terms, nets } = lowering;
  const machine = lowering.machine({ watched: true });
  lowering.logs.set(machine.log, {});
  /** Of the driver that is being added. */
  let site: Site | undefined;
  const part = (drive: Drive, whole: Span, span: Span): Drive =>
    span.width === whole.width
      ? drive
      : {
          ...drive,
          term: within(terms, drive.term, whole, span),
          floating: () => within(terms, drive.floating(), whole, span),
        };
  /** `drive` covers the bits `span` of `target`. */
  const add = (target: Expression, span: Span, drive: Drive, at: number): void => {
    for (const { variable, low, width, skip, guard } of destinationsOf(machine, target)) {
      if (guard !== terms.true) fail(at, 'the target of a continuous assignment needs a constant index');
      const shared = overlap({ low: skip, width }, span);
      if (shared) addTo(variable, { low: low + shared.low - skip, width: shared.width }, part(drive, span, shared), at);
    }
  };
  const addTo = (variable: Variable, span: Span, drive: Drive, at: number): void => {
    if (nets.merged.has(variable)) return add(variable.connection!, span, drive, at);

    if (site) machine.note(site, { variable, low: span.low, width: span.width }, drive.term, false);
    nets.contribute(variable, span, (each) => ({ kind: 'drive', ...each, drive: part(drive, span, each), at }));
  };
  const steady = (term: Term, strengths: Drive['strengths']): Drive => ({
    term,
    floating: () => terms.zero(term.width),
    strengths,
  });

  for (const driver of drivers) {
    const { target, value, strengths = STRONG, at, port } = driver;
    site = machine.log.site(at, port !== undefined);
    lowering.attempt(at, () => {
      machine.host.probes?.value(machine, value);
      const drive = {
        term: machine.withFault(driver, evaluate(machine, value)),
        floating: once(() => unknownBits(machine, value, 'driven')),
        strengths,
      };
      add(target, { low: 0, width: target.type.width }, drive, at);
    });
  }
  site = undefined;
  for (const variable of variables) {
    const { netType = '', type, at } = variable;
    const builtIn = BUILT_IN_DRIVES[netType];
    const { width } = type;
    const wiredAs = nets.merged.has(variable) ? wiredKind(netType) : undefined;
    if (wiredAs) addTo(variable, { low: 0, width }, { ...steady(terms.zero(width), [0, 0]), wiredAs }, at);
    if (builtIn)
      addTo(
        variable,
        { low: 0, width },
        steady(terms.constant(width, -builtIn.bit), [builtIn.strength, builtIn.strength]),
        at,
      );
  }
}
