import type { Term } from '../../../ir/terms/term.js';
import { fail } from '../../errors.js';
import type { Call, Statement, Variable } from '../design/tree.js';
import { evaluate } from './evaluate.js';
import type { Machine } from './machine.js';
import { destinationsOf, store } from './places.js';
import { bindReferences, copiedOut, pinned, referentOf } from './references.js';
import { run } from './run.js';

/** What a call runs. Fails where its subroutine cannot be called. */
export function statementsOf({ subroutine: { name, prologue, body, problem }, at }: Call): Statement[] {
  if (!prologue) fail(at, `'${name}' is called in a constant expression inside itself`);
  if (problem) throw problem;
  return [...prologue, body];
}

export function call(machine: Machine, node: Call): Term {
  const { terms, budget, references: outer } = machine;
  const { subroutine, inputs, at } = node;
  const { formals, result } = subroutine;
  const statements = statementsOf(node);
  const valueOf = (variable: Variable): Term => machine.read(variable, { low: 0, width: variable.type.width }, at);
  // Annotations can hide that a recursion has ended.
  if (terms.tracksUnknowns && !subroutine.pure && terms.plain(machine.reached) === terms.false)
    return terms.zero(result?.type.width ?? 1);
  budget.step(at);
  const site = machine.log.site(at, true);
  const { returned, restored, copies, destinations } = machine.scoped(() => {
    const places = formals.map((formal, index) => {
      const referent = referentOf(formal, inputs[index]);
      return referent && pinned(machine, referent);
    });
    const values = inputs.map((input, index) => (input && !places[index] ? evaluate(machine, input) : undefined));
    const copied = copiedOut(node);
    const destinations = copied.map(({ target }) => destinationsOf(machine, target));
    budget.enter(node);
    const standIns = bindReferences(machine, node, places);
    formals.forEach((formal, index) => values[index] && machine.declare(formal, values[index], site));
    for (const statement of statements) run(machine, statement);
    return {
      returned: result ? valueOf(result) : terms.false,
      restored: [...standIns].map(([variable, standIn]) => ({ variable, term: valueOf(standIn) })),
      copies: copied.map((output) => evaluate(machine, output.value)),
      destinations,
    };
  });
  machine.references = outer;
  budget.leave();
  for (const { variable, term } of restored)
    machine.write(variable, { low: 0, width: term.width, term, enable: terms.true }, false);
  copies.forEach((copy, index) => store(machine, destinations[index], copy, false, site));
  return returned;
}
