import type * as syntax from '../../../../grammar/verilog/syntax.js';
import { binderFor, type Binder } from '../bind/binder.js';
import { inheritTypes } from '../bind/calls.js';
import { bindType, declareEnumMembers, isBare, withUnpacked } from '../bind/data-types.js';
import { noteUse } from '../bind/expressions.js';
import { bindStatements } from '../bind/statements.js';
import { deferInSubroutine } from '../bind/unmodelled.js';
import { emptyFootprint, mayAct, withCallees } from '../design/effects.js';
import type { Subroutine, Variable } from '../design/tree.js';

import { declaration } from '../bind/declarations.js';
import type { Meaning, Scope, Scoped } from '../bind/scope.js';

export function declareSubroutine(outer: Scope, node: syntax.Subroutine): void {
  declareEnumMembers(outer, node.returnType);
  const entry = outer.declare(node, () => bindSubroutine(outer, node, (meaning) => entry.settle(meaning)));
}

/** `announce` makes the subroutine callable before its body is bound. */
function bindSubroutine(outer: Scope, node: syntax.Subroutine, announce: (meaning: Meaning) => void): Meaning {
  const { name, at, returnType } = node;
  const scope = outer.child(name);
  const automatic = (node.lifetime ?? (outer.inherited((each) => each.automatic) ? 'automatic' : '')) === 'automatic';
  const footprint = emptyFootprint();
  const binder: Binder = { ...binderFor(scope, footprint), automatic };
  const variable = (identifier: syntax.Identifier, type: Variable['type'], extra: Partial<Variable> = {}): Variable => {
    const made: Variable = {
      path: [...scope.path, identifier.name],
      type,
      at: identifier.at,
      automatic: true,
      ...extra,
    };
    scope.declare(identifier, { kind: 'variable', variable: made });
    return made;
  };

  // In the older style the formals, and the parameters that size them, are declared in the body.
  const isPort = (statement: syntax.Statement): statement is syntax.Data & { direction: syntax.Direction } =>
    statement.kind === 'data' && statement.direction !== undefined;
  const lastPort = node.body.findLastIndex(isPort);
  const isEarly = (statement: syntax.Statement, index: number): boolean =>
    index < lastPort && ['parameter', 'typedef', 'import'].includes(statement.kind);
  bindStatements(binder, node.body.filter(isEarly));
  const ports = [...inheritTypes(node.formals), ...node.body.filter(isPort)];
  const portNames = new Set(
    ports.flatMap((port) => (port.type.kind === 'implicit' ? port.declarators.map((each) => each.name) : [])),
  );
  const retyped = new Map<string, syntax.DataType>();
  const body = node.body.flatMap((statement, index): syntax.Statement[] => {
    if (isPort(statement) || isEarly(statement, index)) return [];
    if (statement.kind !== 'data' || lastPort < 0) return [statement];
    for (const each of statement.declarators) if (portNames.has(each.name)) retyped.set(each.name, statement.type);
    return [{ ...statement, declarators: statement.declarators.filter((each) => !portNames.has(each.name)) }];
  });

  const defaults: (Scoped<syntax.Expression> | undefined)[] = [];
  const formals = ports.flatMap((port) =>
    port.declarators.map((declarator) => {
      const other = retyped.get(declarator.name);
      const type = withUnpacked(
        binder,
        bindType(binder, other && isBare(port.type) ? other : port.type),
        declarator.unpacked,
      );
      defaults.push(declarator.value && { syntax: declarator.value, scope: outer });
      return variable(declarator, type, {
        direction: port.direction ?? 'input',
        readonly: port.qualifiers.includes('const'),
      });
    }),
  );
  const result = returnType && variable(node, bindType({ ...binder, scope: outer }, returnType));

  const subroutine: Subroutine = {
    name,
    at,
    isTask: node.isTask,
    formals,
    result,
    footprint,
    body: { kind: 'block', body: [] },
    pure: false,
  };
  const meaning: Meaning = { kind: 'subroutine', subroutine, defaults, members: scope };
  announce(meaning);

  const exit = (scope.label = { used: false });
  const defer: Binder['defer'] = (error, inner, statement) => deferInSubroutine(inner, subroutine, statement, error);
  for (const each of [...formals, ...(result ? [result] : [])]) noteUse(scope, each, at);
  const statements = bindStatements({ ...binder, subroutine: { subroutine, exit }, defer }, body);
  const unset = [...(result ? [result] : []), ...formals.filter(({ direction }) => direction === 'output')];
  subroutine.body = { kind: 'block', body: statements, label: exit };
  subroutine.prologue = unset.map((each) => declaration(each, automatic));
  subroutine.pure = !mayAct(subroutine) && !withCallees(footprint).calls.has(subroutine);
  return meaning;
}
