import { allOnes, isConstant, type Term } from '../../../terms/term.js';
import { Terms } from '../../../terms/terms.js';
import { constant } from '../design/fold.js';
import { concatenate, known, unknown } from '../design/logic.js';
import { nameOf, type Call, type Constant } from '../design/tree.js';
import { fail, SourceError } from '../errors.js';
import { call } from './effects.js';
import { Machine, type Host } from './machine.js';

const failures = new WeakMap<Call, SourceError>();

/** Runs a constant function, clause 13.4.3. The bits of its result that depend on an `x` are `x`. */
export function evaluateConstantCall(node: Call): Constant {
  const { type, at, subroutine } = node;
  if (failures.has(node)) throw failures.get(node);
  const terms = new Terms();
  const notConstant = (place: number, what: string): never =>
    fail(place, `'${subroutine.name}' is called for a constant, and ${what} is not one`, {
      message: 'the call is here',
      at,
    });
  const host: Host = {
    terms,
    read: (variable, _, place) => notConstant(place, `'${nameOf(variable)}'`),
    memory: () => undefined,
    floating: (_, { width }) => terms.zero(width),
    arbitrary: (width) => terms.variable('x', width),
    unknownTest: () => terms.true,
    temporal: (expression) => notConstant(expression.at, 'this'),
    check: () => {},
    complain: (place, message, reached) =>
      reached === terms.true && fail(place, message, { message: 'the call is here', at }),
  };
  try {
    const result = call(new Machine(host), node);
    const parts: readonly Term[] = result.operator === 'concat' ? result.operands : [result];
    const logic = concatenate(
      parts.map((part) => ({
        logic: isConstant(part) ? known(part.value, part.width) : unknown(part.width),
        width: part.width,
      })),
    );
    return constant(type.fourState ? logic : known(logic.value & allOnes(type.width), type.width), type, at);
  } catch (error) {
    if (error instanceof SourceError) failures.set(node, error);
    throw error;
  }
}
