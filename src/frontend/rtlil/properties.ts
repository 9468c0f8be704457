// The cells that assert, assume or cover.
import type * as syntax from '../../../grammar/verilog/syntax.js';
import { fail } from '../errors.js';
import type { Builder, Clock, Expression } from './builder.js';
import { bitOf, flagOf, isPrivate, parameterOf, portOf, valueOf, type Cell } from './netlist.js';

const VERBS = new Map<string | undefined, syntax.Assertion['verb']>([
  ['assert', 'assert'],
  ['assume', 'assume'],
  ['cover', 'cover'],
  ['live', 'assert'],
  ['fair', 'assume'],
]);

export const isProperty = ({ type }: Cell): boolean => type === '$check' || VERBS.has(/^\$(.*)/.exec(type)?.[1]);

export function addProperty(builder: Builder, cell: Cell): void {
  const { at } = builder;
  const flavor = cell.type === '$check' ? parameterOf(cell, 'FLAVOR').text : cell.type.slice(1);
  const verb = VERBS.get(flavor) ?? fail(cell.at, `'${flavor}' is no kind of property`);
  const label = isPrivate(cell) ? undefined : { name: cell.name, at };
  const [holds, enable] = ['A', 'EN'].map((name) => builder.value([bitOf(cell, name)]));
  const triggers = triggersOf(cell);
  const assertion = { kind: 'assertion', at, label, verb } as const;

  if (flavor === 'live' || flavor === 'fair') {
    if (triggers && triggers.length !== 1) fail(cell.at, `a '${flavor}' property needs one clock, or none`);
    const eventually: Expression = { kind: 'prefix', at, operator: 's_eventually', operand: holds };
    const operand: Expression = { kind: 'infix', at, operator: '|->', left: enable, right: eventually };
    const events = triggers?.map((clock) => builder.event(clock));
    const condition: Expression = events ? { kind: 'clocked', at, events, operand } : operand;
    return void builder.items.push({ ...assertion, form: 'property', condition });
  }
  const body = [builder.when([{ condition: enable, body: { ...assertion, form: 'immediate', condition: holds } }])];
  if (!triggers) builder.always([], body);
  else if (triggers.length === 0) builder.initial(body);
  else for (const clock of triggers) builder.always([clock], body);
}

/** Undefined for a property of every step, and empty for one of the first. */
function triggersOf(cell: Cell): Clock[] | undefined {
  if (cell.type !== '$check' || !flagOf(cell, 'TRG_ENABLE')) return undefined;
  const bits = portOf(cell, 'TRG');
  const polarities = valueOf(cell, 'TRG_POLARITY', bits.length);
  return bits.map((bit, position) => ({ bit, isHigh: polarities[position] === '1' }));
}
