import type * as syntax from '../../../../grammar/verilog/syntax.js';
import { fail, unsupported } from '../../errors.js';
import { bindTarget } from './assignments.js';
import { binderFor, type Binder } from './binder.js';
import { bindRange } from './data-types.js';
import { bindSettled, dependsOnState } from './expressions.js';
import {
  assigned,
  binary,
  concatenation,
  conditional,
  field,
  integer,
  integral,
  sealed,
  settle,
  unary,
} from './sizing.js';
import { constant } from '../design/fold.js';
import { floating } from '../design/logic.js';
import { withCallees } from '../design/effects.js';
import { findExpression } from '../design/traverse.js';
import type { Driver, Expression } from '../design/tree.js';
import { LOGIC, sizeOf, vector } from '../design/types.js';
import type { Scope } from './scope.js';

export function addDriver(scope: Scope, at: number, bind: (binder: Binder) => Omit<Driver, 'at' | 'scope'>): void {
  const binder = binderFor(scope);
  const driver = bind(binder);
  const { blocking, nonblocking } = withCallees(binder.footprint);
  if (blocking.size + nonblocking.size > 0) unsupported(at, 'a continuous assignment that has side effects');
  const moving = findExpression(driver.target, (each) => each.kind === 'select' && dependsOnState(each.index));
  if (moving) fail(moving.at, 'the target of a continuous assignment needs a constant index');
  for (const callee of binder.footprint.calls) scope.elaboration.continuous.calls.add(callee);
  scope.elaboration.drivers.push({ ...driver, at, scope: scope.path });
}

const LEVELS: Record<string, number> = { supply: 7, strong: 6, pull: 5, weak: 3, highz: 0 };

export function strengthsOf(words: readonly string[], usual = LEVELS.strong): Driver['strengths'] {
  const level = (digit: string): number =>
    LEVELS[words.find((word) => word.endsWith(digit))?.slice(0, -1) ?? ''] ?? usual;
  return words.length === 0 && usual === LEVELS.strong ? undefined : [level('0'), level('1')];
}

const COMBINING: Record<string, string> = { and: '&', nand: '&', or: '|', nor: '|', xor: '^', xnor: '^' };
const INVERTING = /^(nand|nor|xnor|not)/;
const SWITCHED = /^(?:(?:buf|not)if([01])|r?([np])mos)$/;

/** Primitive gates, as the continuous assignments that they stand for. An array of them works on vectors. */
export function bindGate(scope: Scope, node: syntax.Gates, { connections, unpacked, at }: syntax.Instance): void {
  const { gate } = node;
  if (/^r?cmos$/.test(gate) && connections.length === 4) {
    const [output, data, ...controls] = connections;
    return controls.forEach((control, index) =>
      bindGate(
        scope,
        { ...node, gate: ['nmos', 'pmos'][index] },
        { name: '', at, unpacked, connections: [output, data, control] },
      ),
    );
  }
  const width = unpacked.reduce((product, dimension) => product * sizeOf(bindRange(binderFor(scope), dimension)), 1);
  const terminals = connections.map(({ value, name, at }) =>
    value && !name ? value : fail(at, 'a gate takes its terminals by position, and needs them all'),
  );
  const pulls = gate === 'pullup' || gate === 'pulldown';
  const switched = SWITCHED.exec(gate);
  const buffers = gate === 'buf' || gate === 'not';
  if (!pulls && !switched && !buffers && !(gate in COMBINING)) unsupported(node.at, `the switch '${gate}'`);
  if (switched ? terminals.length !== 3 : terminals.length < (pulls ? 1 : 2))
    fail(at, `'${gate}' cannot have ${terminals.length} terminals`);
  const outputs = terminals.slice(0, pulls ? undefined : buffers ? -1 : 1);

  const output = (inputs: Expression[]): Expression => {
    if (pulls) return integer(gate === 'pullup' ? -1 : 0, at, vector(width));
    const combined =
      gate in COMBINING ? inputs.reduce((all, each) => binary(COMBINING[gate], all, each, at)) : inputs[0];
    const value = sealed(settle(INVERTING.test(gate) ? unary('~', combined, at) : combined));
    if (!switched) return value;
    const bits = Array.from({ length: width }, (_, index) => {
      const control = field(inputs[1], width - 1 - index, LOGIC);
      const condition = switched[1] === '1' || switched[2] === 'n' ? control : unary('!', control, at);
      return settle(
        conditional(
          [{ condition, body: field(value, width - 1 - index, LOGIC) }],
          constant(floating(1), LOGIC, at),
          at,
        ),
      );
    });
    return concatenation(bits, at);
  };
  for (const terminal of outputs) {
    addDriver(scope, at, (binder) => {
      const inputs = terminals.slice(outputs.length).map((each) => spread(integral(bindSettled(binder, each)), width));
      const target = bindTarget(binder, terminal);
      if (width > 1 && target.type.width !== width)
        fail(terminal.at, `an array of ${width} gates needs an output of ${width} bits`);
      const size = pulls ? target.type.width : width;
      const value = pulls ? spread(field(output([]), 0, LOGIC), size) : output(inputs);
      return {
        target,
        value: assigned(value, target.type),
        strengths: strengthsOf(node.strengths, pulls ? LEVELS.pull : LEVELS.strong),
      };
    });
  }
}

function spread(input: Expression, width: number): Expression {
  if (width === 1) return field(input, 0, LOGIC);
  if (input.type.width === 1) return concatenation(new Array<Expression>(width).fill(input), input.at);
  return input.type.width === width
    ? concatenation([input], input.at)
    : fail(input.at, `an array of ${width} gates needs inputs of 1 or ${width} bits`);
}
