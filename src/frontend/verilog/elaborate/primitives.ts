// User-defined primitives, clause 29, as the module items that they stand for. Inputs have two states, so the rows
// for `x` never match.
import type * as syntax from '../../../../grammar/verilog/syntax.js';
import { fail, unsupported } from '../../errors.js';

interface Row {
  readonly at: number;
  /** For each input the values that match; for the one with an edge, those after it. */
  readonly inputs: readonly string[];
  readonly edge?: { readonly input: number; readonly before: string };
  readonly state: string;
  readonly next: string;
}

const LEVELS: Record<string, string | undefined> = { 0: '0', 1: '1', x: '', b: '01', '?': '01' };
const EDGES: Record<string, string | undefined> = { r: '01', f: '10', p: '01', n: '10', '*': '??' };
const MAX_SEQUENTIAL_INPUTS = 10;

function rowsOf({ rows }: syntax.Table, count: number, isSequential: boolean): Row[] {
  return rows.map(({ text, at }) => {
    const fields = text.toLowerCase().replace(/\s/g, '').split(':');
    const symbols = (fields[0].match(/\(..\)|./g) ?? []).map(
      (symbol) => EDGES[symbol] ?? symbol.replace(/^\((..)\)$/, '$1'),
    );
    const [state, next] = [isSequential ? LEVELS[fields[1]] : '01', fields.at(-1)!];
    const edges = symbols.filter(({ length }) => length === 2);
    const isWellFormed =
      fields.length === (isSequential ? 3 : 2) &&
      symbols.length === count &&
      [...symbols.join('')].every((symbol) => LEVELS[symbol] !== undefined) &&
      edges.length <= Number(isSequential) &&
      (isSequential ? /^[01x-]$/ : /^[01x]$/).test(next);
    if (!isWellFormed || state === undefined)
      fail(at, `this is not a row for ${count} inputs${isSequential ? ', a state' : ''} and an output`);
    const edge = edges[0] ? { input: symbols.indexOf(edges[0]), before: LEVELS[edges[0][0]]! } : undefined;
    return { at, inputs: symbols.map((symbol) => LEVELS[symbol.at(-1)!]!), edge, state, next };
  });
}

/** The edges that can change the output, as `INPUT:LEVEL`. A row that makes it `x` reports a timing fault, and is none. */
function activeEdges(rows: readonly Row[], count: number, at: number): Set<string> {
  if (count > MAX_SEQUENTIAL_INPUTS)
    unsupported(at, `a sequential primitive with over ${MAX_SEQUENTIAL_INPUTS} inputs`);
  const active = new Set<string>();
  for (let point = 0; point < 2 << count; point++) {
    const bit = (index: number): string => String((point >> index) & 1);
    const matching = rows.filter(
      ({ inputs, state }) => state.includes(bit(count)) && inputs.every((values, index) => values.includes(bit(index))),
    );
    const level = matching.find(({ edge }) => !edge);
    if (
      level &&
      level.state.length === 1 &&
      level.next !== '-' &&
      level.next !== level.state &&
      rows.some(({ edge }) => edge)
    )
      unsupported(level.at, 'a row without an edge that inverts the state');
    for (let input = 0; input < count && !level; input++) {
      const row = matching.find(
        ({ edge }) => edge?.input === input && edge.before.includes(String(1 - Number(bit(input)))),
      );
      if (!row || (/[01]/.test(row.next) && row.next !== bit(count))) active.add(`${input}:${bit(input)}`);
    }
  }
  return active;
}

/** The items of a primitive, with those that its table stands for in its place. */
export function primitiveItems({ ports, items, at: start }: syntax.Definition): syntax.Item[] {
  const table = items.find((item) => item.kind === 'table') ?? fail(start, 'a primitive needs a table');
  const { at } = table;
  const [output, ...inputs] = ports.map((port): syntax.Name => ({
    kind: 'name',
    at,
    name: port.kind === 'data' ? port.declarators[0].name : (port.name ?? fail(port.at, 'expected the name of a port')),
  }));
  if (inputs.length === 0) fail(start, 'a primitive needs an output and an input');
  const isSequential = table.rows.some(({ text }) => text.split(':').length > 2);
  const rows = rowsOf(table, inputs.length, isSequential).filter((row) => row.state !== '' && !row.inputs.includes(''));

  const bit = (value: string): syntax.Expression => ({ kind: 'number', at, text: `1'b${value}` });
  const joined = (operator: string, parts: syntax.Expression[]): syntax.Expression =>
    parts.reduce((left, right) => ({ kind: 'binary', at, operator, left, right }), bit(operator === '&&' ? '1' : '0'));
  const is = (left: syntax.Expression, values: string): syntax.Expression[] =>
    values.length > 1 ? [] : [{ kind: 'binary', at, operator: '==', left, right: bit(values) }];
  const matches = (row: Row, except?: number): syntax.Expression =>
    joined(
      '&&',
      row.inputs.flatMap((values, index) => (index === except ? [] : is(inputs[index], values))),
    );
  const lookup = (arms: syntax.Arm<syntax.Expression>[]): syntax.Expression =>
    arms.length > 0 ? { kind: 'conditional', at, arms, otherwise: bit('x') } : bit('x');
  const set = (target: syntax.Expression, value: syntax.Expression, nonblocking = false): syntax.Assignment => ({
    kind: 'assignment',
    at,
    target,
    operator: '',
    value,
    nonblocking,
  });
  const assign = (target: syntax.Expression, value: syntax.Expression): syntax.Item => ({
    kind: 'assign',
    at,
    strengths: [],
    assignments: [set(target, value)],
  });
  const update = (value: syntax.Expression): syntax.Statement => ({
    kind: 'expression',
    at,
    expression: set(output, value, true),
  });
  const others = items.filter((item) => item !== table);
  const levels = rows.filter(({ edge }) => !edge);
  if (!isSequential)
    return [...others, assign(output, lookup(levels.map((row) => ({ condition: matches(row), body: bit(row.next) }))))];

  const forcing = levels.filter(({ next, state }) => next !== '-' && next !== state);
  const active = [...activeEdges(rows, inputs.length, at)].map((edge) => edge.split(':'));
  if (active.length === 0) {
    const arms = forcing.map((row) => ({ condition: matches(row), body: update(bit(row.next)) }));
    return [...others, { kind: 'process', at, keyword: 'always_latch', body: { kind: 'if', at, arms } }];
  }
  if (active.length > 1) unsupported(at, 'a primitive whose output changes, or is left open, at several edges');

  const [clock, level] = [Number(active[0][0]), active[0][1]];
  const ticking = rows.filter(
    ({ edge, inputs: values }) =>
      values[clock].includes(level) && (!edge || (edge.input === clock && edge.before.replace(level, '') !== '')),
  );
  const next = lookup(
    [...ticking.filter(({ edge }) => !edge), ...ticking.filter(({ edge }) => edge)].map((row) => ({
      condition: joined('&&', [matches(row, clock), ...is(output, row.state)]),
      body: row.next === '-' ? output : bit(row.next),
    })),
  );
  const controls = [...new Set(forcing.map((row) => row.next))].map((value) => ({
    value,
    net: { kind: 'name', at, name: `$forces_${value}` } as const,
  }));
  const events: syntax.EventTerm[] = [
    { edge: level === '1' ? 'posedge' : 'negedge', signal: inputs[clock] },
    ...controls.map(({ net }) => ({ edge: 'posedge' as const, signal: net })),
  ];
  const arms = controls.map(({ net, value }) => ({ condition: net, body: update(bit(value)) }));
  const body: syntax.Statement = arms.length > 0 ? { kind: 'if', at, arms, otherwise: update(next) } : update(next);
  const declarators = controls.map(({ net, value }) => ({
    name: net.name,
    at,
    unpacked: [],
    value: joined(
      '||',
      forcing.filter((row) => row.next === value).map((row) => matches(row)),
    ),
  }));
  return [
    ...others,
    {
      kind: 'data',
      at,
      attributes: [],
      netType: 'wire',
      qualifiers: [],
      type: { kind: 'implicit', at, packed: [] },
      declarators,
    },
    { kind: 'process', at, keyword: 'always', body: { kind: 'timed', at, events, body } },
  ];
}
