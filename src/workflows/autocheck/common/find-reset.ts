// The inputs that plainly are resets, by their names and by what they do to the registers.
import type { Model, Signal } from '../../../ir/model.js';
import { isConstant, isVariable, type Term } from '../../../ir/terms/term.js';
import { substitution } from '../../../ir/terms/traverse.js';

const RESET_NAME = /rst|reset|(^|_)por(_?[nb])?(_|$)/i;
/** Nothing in the name says that it resets just one thing. */
const PLAIN_NAME = /^(i_?|in_|sys_?|hw_?|[ahps]_?)?n?_?(rst|reset|por)_?\d*_?[nbl]?(_?i|_in)?$/i;
const LOOKALIKE = /first|burst|worst|preset_?[a-z]{2}/i;
const ACTIVE_LOW = /(rst|reset|por)_?(n|b|l|ni)(_|$)|(^|_)n_?(rst|reset|por)|_ni?$/i;
/** A reset may pass through a synchroniser before it reaches anything. */
const PIPELINE_STEPS = 3;
/** Trying an input costs a pass over the design. */
const MAX_UNNAMED = 64;

export interface Reset {
  readonly expression: string;
  /** The user has named it, or its own name says what it is. */
  readonly isPlain: boolean;
  /** Of one that was found. */
  readonly input?: string;
  readonly isActiveHigh?: boolean;
  /** Its name says that it is active at the other level. */
  readonly beliesName?: boolean;
}

interface Candidate {
  readonly reset: Reset;
  /** The registers that it gives constants. */
  readonly forced: ReadonlySet<Term>;
  readonly isAsynchronous: boolean;
}

/** `model` has one clock and no reset. */
export function findResets(model: Model): Reset[] {
  const { signals, clocks = [], states } = model;
  const bits = signals.filter(
    ({ kind, term, path }) =>
      kind === 'input' &&
      term.width === 1 &&
      isVariable(term) &&
      !clocks.some((clock) => clock.path.join() === path.join()),
  );
  const isNamed = ({ path }: Signal): boolean => RESET_NAME.test(path.at(-1)!.replace(LOOKALIKE, ''));
  const tried = (inputs: readonly Signal[]): Candidate[] => inputs.flatMap((input) => candidateOf(model, input) ?? []);
  const isPlain = ({ path }: Signal): boolean => PLAIN_NAME.test(path.at(-1)!);
  const plain = tried(bits.filter(isPlain));
  // Beside a plain reset, one like `rst_count` is more likely a command, and holding it low would hide faults.
  const special = tried(bits.filter((input) => isNamed(input) && !isPlain(input)));
  let found = [...plain, ...special.filter(({ isAsynchronous }) => isAsynchronous || plain.length === 0)];
  if (found.length === 0) {
    const others = tried(bits.slice(0, MAX_UNNAMED));
    const open = states.filter(({ initial }) => !initial);
    const broad = others.filter(
      ({ forced }) => 2 * open.filter(({ variable }) => forced.has(variable)).length > open.length,
    );
    found = others.filter(({ isAsynchronous }) => isAsynchronous);
    if (found.length === 0 && broad.length === 1) found = broad;
  }
  // One that resets no more than another does is a soft reset, which the design may use at any time.
  const covers = (wider: Candidate, each: Candidate): boolean =>
    [...each.forced].every((state) => wider.forced.has(state));
  const widestFirst = found.sort(
    (left, right) => right.forced.size - left.forced.size || Number(right.isAsynchronous) - Number(left.isAsynchronous),
  );
  return widestFirst
    .filter((each, index) => !widestFirst.slice(0, index).some((wider) => covers(wider, each)))
    .map(({ reset }) => reset);
}

function candidateOf({ terms, states, signals }: Model, { term: input, path }: Signal): Candidate | undefined {
  const name = /^[A-Za-z_][\w$]*$/.test(path[1]) ? path[1] : `\\${path[1]} `;
  const forcedBy = (fixed: readonly (readonly [Term, Term])[]): Map<Term, Term> => {
    let forced = new Map<Term, Term>();
    for (let step = 0; step < PIPELINE_STEPS; step++) {
      const after = substitution(terms, [...fixed, ...forced]);
      forced = new Map(
        states.flatMap(({ variable, next }) => (next && isConstant(after(next)) ? [[variable, after(next)]] : [])),
      );
    }
    return forced;
  };
  const anyway = forcedBy([]);
  const isNamed = RESET_NAME.test(name.replace(LOOKALIKE, ''));
  const [low, high] = [terms.false, terms.true].map((level): Candidate => {
    const now = substitution(terms, [[input, level]]);
    return {
      reset: {
        expression: level === terms.true ? name : `!${name}`,
        isPlain: isNamed,
        input: path[1],
        isActiveHigh: level === terms.true,
        beliesName: isNamed && level === terms.true && ACTIVE_LOW.test(name),
      },
      forced: new Set([
        ...[...forcedBy([[input, level]]).keys()].filter((state) => !anyway.has(state)),
        // A struct may have a reset for some of its members.
        ...states.flatMap(({ variable, next }) =>
          isNamed && next && constantBits(now(next)) > constantBits(next) ? variable : [],
        ),
      ]),
      isAsynchronous: signals.some(({ writer, term }) => writer && !isConstant(term) && isConstant(now(term))),
    };
  });
  const lead = Number(low.isAsynchronous) - Number(high.isAsynchronous) || low.forced.size - high.forced.size;
  if (lead !== 0) return lead > 0 ? low : high;
  return low.forced.size > 0 && RESET_NAME.test(name) ? (ACTIVE_LOW.test(name) ? low : high) : undefined;
}

const constantBits = (term: Term): number =>
  (term.operator === 'concat' ? term.operands : [term]).reduce(
    (sum, part) => sum + (isConstant(part) ? part.width : 0),
    0,
  );
