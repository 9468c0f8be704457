import type * as syntax from '../../../../grammar/verilog/syntax.js';
import { suggestion } from '../../../source/suggest.js';
import { fail, unsupported } from '../../errors.js';
import { constant, fold, REAL_FUNCTIONS, stringConstant } from '../design/fold.js';
import { unknown } from '../design/logic.js';
import { findExpression } from '../design/traverse.js';
import type { Expression, Intrinsic, RealFunction } from '../design/tree.js';
import {
  asArray,
  BIT,
  INT,
  INTEGER,
  LOGIC,
  REAL,
  SHORTREAL,
  sizeOf,
  vector,
  type ArrayType,
  type Type,
} from '../design/types.js';
import { bindTarget, procedural } from './assignments.js';
import { warn, withEffects, type Binder } from './binder.js';
import { withoutCaptures } from './captures.js';
import { bindClock, defaultClock } from './clocks.js';
import { constantInteger, constantValue } from './constants.js';
import { simpleNameOf, typeOf } from './data-types.js';
import { bindAssigned, bindCondition, bindExpression, bindSettled, withSign } from './expressions.js';
import { formatMessage } from './format.js';
import { resolveActual } from './names.js';
import { evaluatedOnce } from './sharing.js';
import {
  assigned,
  binary,
  checkedWidth,
  concatenation,
  conditional,
  converted,
  field,
  integer,
  integral,
  sealed,
  settle,
  unary,
} from './sizing.js';

/** One call, with its arguments still as syntax. */
interface Site {
  readonly binder: Binder;
  readonly name: string;
  readonly at: number;
  readonly args: readonly (syntax.Expression | undefined)[];
  readonly wanted?: Type;
}

/** How many arguments a function needs and allows, and how it is bound. */
type Definition = readonly [least: number, most: number, bind: (site: Site) => Expression];

const first = ({ binder, args }: Site): Expression => bindSettled(binder, args[0]!);
const typeOfFirst = ({ binder, args }: Site): Type => typeOf(binder, args[0]!) ?? bindExpression(binder, args[0]!).type;
const intrinsic = (name: Intrinsic, type: Type, at: number, operands: Expression[]): Expression =>
  fold({ kind: 'intrinsic', type, at, name, operands });
const bitsOf = (value: Expression): Expression =>
  value.type.packed ? value : converted(value, vector(checkedWidth(value.type.width, value.at)));
const ones = (site: Site): Expression =>
  intrinsic('$countbits', INT, site.at, [bitsOf(first(site)), integer(1, site.at, BIT)]);
const free = (source: 'constant' | 'sequence'): Definition => [
  0,
  1,
  ({ binder, args, at, wanted }) => {
    const type = args[0]
      ? vector(checkedWidth(Math.max(1, constantInteger(binder, args[0])), at))
      : (wanted ?? INTEGER);
    return { kind: 'free', type, at, source };
  },
];

function dimensionsOf(type: Type): ArrayType[] {
  if (type.kind === 'scalar' || (!type.packed && type.kind !== 'array')) return [];
  const array = asArray(type);
  return type.kind === 'string' ? [array] : [array, ...dimensionsOf(array.element)];
}

function query(answer: (dimension: ArrayType) => number): Definition {
  return [
    1,
    2,
    (site) => {
      const type = typeOfFirst(site);
      const { binder, args, at } = site;
      const given = args[1] ? sealed(bindSettled(binder, args[1])) : integer(1, at);
      return evaluatedOnce(given, (number) => {
        const arms = (type.kind === 'scalar' ? [asArray(type)] : dimensionsOf(type)).map((dimension, index) => ({
          condition: binary('==', number, integer(index + 1, at), at),
          body: integer(answer(dimension), at, INTEGER),
        }));
        const answered = settle(conditional(arms, constant(unknown(32), INTEGER, at), at));
        // No condition of the user's has cut anything out.
        return answered.kind === 'constant' ? constant(answered.logic, INTEGER, at) : sealed(answered);
      });
    },
  ];
}

function past(
  site: Site,
  operand: Expression,
  ticks: number,
  clockNode?: syntax.Expression,
  gate?: Expression,
): Expression {
  const { binder, name, at } = site;
  checkedWidth(operand.type.width, at);
  const local =
    ticks !== 0 &&
    findExpression(operand, (each) => each.kind === 'variable' && each.variable.isAssertionLocal === true);
  if (local) fail(local.at, `${name} cannot take a local variable`);
  const signal: syntax.Expression | undefined = name.endsWith('_gclk')
    ? { kind: 'system', at, name: '$global_clock', args: [] }
    : clockNode;
  const clock = signal && bindClock(binder, [{ signal }], at);
  return { kind: 'past', type: operand.type, at, operand, ticks, gate, clock, defaultClock: defaultClock(binder) };
}

function change(test: (now: Expression, before: Expression, at: number) => Expression, lowestBit: boolean): Definition {
  return [
    1,
    2,
    (site) => {
      const operand = lowestBit ? field(integral(first(site)), 0, LOGIC) : first(site);
      return test(past(site, operand, 0), past(site, operand, 1, site.args[1]), site.at);
    },
  ];
}

const SAMPLED: Record<string, Definition> = {
  $past: [
    1,
    4,
    (site) => {
      const {
        binder,
        args: [, ticksNode, gate, clock],
      } = site;
      const ticks = ticksNode ? constantInteger(binder, ticksNode) : 1;
      if (ticks < 0 || ticks > 100_000) fail(ticksNode!.at, '$past looks back between 1 and 100000 ticks');
      if (ticks === 0 && !binder.isUntaken)
        warn(binder, ticksNode!.at, '$past must look back at least one tick; this is read as $sampled');
      return past(site, first(site), ticks, clock, gate && bindCondition(binder, gate));
    },
  ],
  $rose: change((now, before, at) => binary('&&', now, unary('!', before, at), at), true),
  $fell: change((now, before, at) => binary('&&', unary('!', now, at), before, at), true),
  $stable: change((now, before, at) => binary('==', now, before, at), false),
  $changed: change((now, before, at) => binary('!=', now, before, at), false),
};

/** Clause 16.9.4. */
function future(test: (now: Expression, next: Expression, at: number) => Expression, lowestBit = false): Definition {
  return [
    1,
    1,
    (site) => {
      if (!site.binder.isConcurrent) fail(site.at, `${site.name} may only stand in a concurrent assertion`);
      const operand = lowestBit ? field(integral(first(site)), 0, LOGIC) : first(site);
      if (findExpression(operand, (each) => each.kind === 'past' && each.ticks < 0))
        fail(site.at, `${site.name} cannot take another future value`);
      return test(past(site, operand, 0), past(site, operand, -1), site.at);
    },
  ];
}

const arbitrary = (type: Type): Definition => [0, 1, ({ at }) => ({ kind: 'free', type, at, source: 'sequence' })];
const noPlusArguments: Definition = [1, 2, ({ at }) => integer(0, at)];

const FUNCTIONS: Record<string, Definition> = {
  ...SAMPLED,
  ...Object.fromEntries(Object.entries(SAMPLED).map(([name, [, , bind]]) => [`${name}_gclk`, [1, 1, bind]])),
  ...Object.fromEntries(
    Object.entries(REAL_FUNCTIONS).map(([name, { length }]): [string, Definition] => [
      name,
      [
        length,
        length,
        ({ binder, args, at }) =>
          intrinsic(
            name as RealFunction,
            REAL,
            at,
            args.map((each) => bindAssigned(binder, each!, REAL)),
          ),
      ],
    ]),
  ),
  $future_gclk: future((_, next) => next),
  $rising_gclk: future((now, next, at) => binary('&&', unary('!', now, at), next, at), true),
  $falling_gclk: future((now, next, at) => binary('&&', now, unary('!', next, at), at), true),
  $steady_gclk: future((now, next, at) => binary('==', now, next, at)),
  $changing_gclk: future((now, next, at) => binary('!=', now, next, at)),
  $sampled: [1, 1, (site) => past(site, first(site), 0)],
  $signed: [1, 1, (site) => withSign(first(site), true)],
  $unsigned: [1, 1, (site) => withSign(first(site), false)],
  $bits: [1, 1, (site) => integer(typeOfFirst(site).isShort ? 32 : typeOfFirst(site).width, site.at, INTEGER)],
  $clog2: [
    1,
    1,
    (site) => {
      const operand = first(site);
      return intrinsic('$clog2', INTEGER, site.at, [
        operand.type.kind === 'real' ? converted(operand, vector(64)) : integral(operand),
      ]);
    },
  ],
  $countones: [1, 1, ones],
  $countbits: [
    2,
    5,
    (site) =>
      intrinsic('$countbits', INT, site.at, [
        bitsOf(first(site)),
        ...site.args.slice(1).map((each) => constantValue(site.binder, each!)),
      ]),
  ],
  $onehot: [1, 1, (site) => oneHot(site, false)],
  $onehot0: [1, 1, (site) => oneHot(site, true)],
  $isunknown: [1, 1, (site) => intrinsic('$isunknown', BIT, site.at, [bitsOf(first(site))])],
  $isunbounded: [
    1,
    1,
    ({ binder, args, at }) => integer(Number(constantValue(binder, args[0]!).unbounded ?? false), at, BIT),
  ],
  $left: query(({ left }) => left),
  $right: query(({ right }) => right),
  $low: query(({ left, right }) => Math.min(left, right)),
  $high: query(({ left, right }) => Math.max(left, right)),
  $size: query(sizeOf),
  $increment: query(({ left, right }) => (left >= right ? 1 : -1)),
  $dimensions: [
    1,
    1,
    (site) =>
      integer(Math.max(dimensionsOf(typeOfFirst(site)).length, Number(typeOfFirst(site).packed)), site.at, INTEGER),
  ],
  $unpacked_dimensions: [
    1,
    1,
    (site) => integer(dimensionsOf(typeOfFirst(site)).filter(({ packed }) => !packed).length, site.at, INTEGER),
  ],
  $rtoi: [1, 1, ({ binder, args, at }) => intrinsic('$rtoi', INTEGER, at, [bindAssigned(binder, args[0]!, REAL)])],
  $itor: [
    1,
    1,
    (site) => {
      const operand = first(site);
      return converted(operand.type.kind === 'real' ? converted(operand, INTEGER) : integral(operand), REAL);
    },
  ],
  $realtobits: [1, 1, ({ binder, args }) => field(bindAssigned(binder, args[0]!, REAL), 0, vector(64))],
  $bitstoreal: [1, 1, ({ binder, args }) => field(bindAssigned(binder, args[0]!, vector(64)), 0, REAL)],
  $shortrealtobits: [
    1,
    1,
    ({ binder, args, at }) =>
      intrinsic('$shortrealtobits', vector(32), at, [bindAssigned(binder, args[0]!, SHORTREAL)]),
  ],
  $bitstoshortreal: [
    1,
    1,
    ({ binder, args, at }) =>
      intrinsic('$bitstoshortreal', SHORTREAL, at, [bindAssigned(binder, args[0]!, vector(32))]),
  ],
  $sformatf: [1, Infinity, ({ binder, args, at }) => stringConstant(formatMessage(binder, args, true), at)],
  $typename: [1, 1, typeName],
  $cast: [2, 2, checkedCast],
  $anyconst: free('constant'),
  $anyseq: free('sequence'),
  $initstate: [0, 0, ({ at }) => ({ kind: 'free', type: BIT, at, source: 'initialState' })],
  $random: arbitrary(INTEGER),
  $urandom: arbitrary(vector(32)),
  $urandom_range: [1, 2, randomInRange],
  $fopen: [
    1,
    2,
    ({ at }) => ({
      kind: 'free',
      type: INTEGER,
      at,
      source: { at, message: 'a file at run time is not supported', isFile: true },
    }),
  ],
  $time: [0, 0, ({ at }) => ({ kind: 'free', type: vector(64), at, source: 'time' })],
  $stime: [0, 0, ({ at }) => field({ kind: 'free', type: vector(64), at, source: 'time' }, 0, vector(32))],
  $test$plusargs: noPlusArguments,
  $value$plusargs: noPlusArguments,
};

/** The type of an operator's result has no name of its own, so only declared types are named. */
function typeName({ binder, args: [node], at }: Site): Expression {
  const meaning = resolveActual(binder, node!);
  const type = meaning?.kind === 'variable' ? meaning.variable.type : typeOf(binder, node!);
  const name = type && simpleNameOf(type);
  return stringConstant(
    name ?? unsupported(at, '$typename of anything but a built-in type, a vector or such a variable'),
    at,
  );
}

/** Assigns, and yields one, unless the target is an enum that lacks the value. */
function checkedCast({ binder, args: [targetNode, valueNode], at }: Site): Expression {
  const target = bindTarget(binder, targetNode!);
  const [value, effects] = withEffects(binder, () => sealed(bindSettled(binder, valueNode!)));
  if (effects) unsupported(at, '$cast of a value with side effects');
  const { type } = target;
  const isMember =
    type.kind === 'enum'
      ? type.members.map((member) => binary('==', value, integer(member.value, at, type), at))
      : [integer(1, at)];
  const done = binary('||', procedural(binder, target, assigned(value, type, true)), integer(1, at), at);
  return binary(
    '&&',
    isMember.reduce((any, each) => binary('||', any, each, at)),
    done,
    at,
    true,
  );
}

function randomInRange({ binder, args, at }: Site): Expression {
  const wide = vector(33);
  const [one, other] = [0, 1].map((index) =>
    args[index] ? converted(bindAssigned(binder, args[index], vector(32)), wide) : integer(0, at, wide),
  );
  const condition = binary('<', one, other, at);
  const [low, high] = [
    [one, other],
    [other, one],
  ].map(([body, otherwise]) => sealed(settle(conditional([{ condition, body }], otherwise, at))));
  const count = binary('+', binary('-', high, low, at), integer(1, at, wide), at);
  return assigned(
    binary('+', low, binary('%', { kind: 'free', type: wide, at, source: 'sequence' }, count, at), at),
    vector(32),
    true,
  );
}

function oneHot(site: Site, orNone: boolean): Expression {
  const { at } = site;
  const operand = bitsOf(first(site));
  if (operand.kind === 'constant') return binary(orNone ? '<=' : '==', ones(site), integer(1, at), at);
  // Clearing the lowest set bit is much smaller logic than counting.
  return evaluatedOnce(sealed(concatenation([operand], at)), (value) => {
    const rest = settle(binary('&', value, binary('-', value, integer(1, at, BIT), at), at));
    const atMostOne = unary('!', sealed(rest), at);
    return orNone ? atMostOne : binary('&&', value, atMostOne, at);
  });
}

const UNMODELLED = /^\$(realtime|allconst|allseq|dist_\w+|f(getc|gets|scanf|read|eof)|sscanf)$/;

export const isSystemFunction = (name: string): boolean => Object.hasOwn(FUNCTIONS, name);

export function bindSystemFunction(binder: Binder, { name, args, at }: syntax.SystemCall, wanted?: Type): Expression {
  if (!isSystemFunction(name)) {
    if (UNMODELLED.test(name)) unsupported(at, name);
    fail(at, `unknown system function ${name}${suggestion(name, Object.keys(FUNCTIONS))}`);
  }
  const [least, most, bind] = FUNCTIONS[name];
  const values = args.map(({ value }) => value);
  if (
    values.length < least ||
    values.length > most ||
    values.slice(0, name === '$past' ? 1 : undefined).includes(undefined)
  ) {
    fail(at, `${name} takes ${least === most ? least : `${least} to ${most}`} argument${most === 1 ? '' : 's'}`);
  }
  if (name.includes('random')) warn(binder, at, `${name} is modelled as an arbitrary value`);
  if (name === '$isunknown' || name === '$countbits') binder.scope.elaboration.testsUnknowns = true;
  const samples = name === '$sampled' || name.endsWith('_gclk') || Object.hasOwn(SAMPLED, name);
  return bind({ binder: samples ? withoutCaptures(binder) : binder, name, at, args: values, wanted });
}
