// Edits to a wire that reach the wires which are one net with it.
import { appendTo } from '../../../base/maps.js';
import { rootsOf } from '../../../frontend/verilog/design/traverse.js';
import type {
  Assignment,
  Design,
  Driver,
  Expression,
  Statement,
  Variable,
} from '../../../frontend/verilog/design/tree.js';
import type { Member } from './modules.js';

/**
 * Within one of Yosys's modules, wires that plain assignments join are one net, and a cut point on any of them cuts
 * them all. So the cut moves back along such assignments, to the variable that the net starts at. That is cut in whole,
 * even where only some of its bits lead to the wire. An output port is cut only for the module's parent. The loss of an
 * initial value moves back in the same way.
 */
export function editNets(
  wires: ReadonlyMap<Variable, Member>,
  { drivers, processes }: Design,
  moduleOf: (variable: Variable) => unknown,
): void {
  const cuts = new Set([...wires].flatMap(([variable, { isCut }]) => (isCut ? [variable] : [])));
  const bare = new Set(
    [...wires].flatMap(([variable, { losesInitialValue }]) => (losesInitialValue ? [variable] : [])),
  );
  if (cuts.size + bare.size === 0) return;
  const driversOf = new Map<Variable, Pick<Driver, 'target' | 'value'>[]>();
  const procedural = processes.flatMap(({ kind, body }) => (kind === 'combinational' ? unconditional(body) : []));
  for (const driver of [...drivers, ...procedural])
    for (const root of rootsOf(driver.target)) appendTo(driversOf, root, driver);
  for (const variable of bare) {
    wires.get(variable)!.losesInitialValue = true;
    for (const source of (driversOf.get(variable) ?? []).flatMap(({ value }) => copied(value)))
      if (wires.has(source) && moduleOf(source) === moduleOf(variable)) bare.add(source);
  }
  for (const variable of cuts) {
    const own =
      wires.get(variable)?.direction === 'output' && wires.get(variable)!.isCut ? [] : (driversOf.get(variable) ?? []);
    const sources = own.flatMap(({ value }) => copied(value)).filter((each) => moduleOf(each) === moduleOf(variable));
    for (const source of sources) cuts.add(source);
    const follows =
      own.length === 1 && !('kind' in own[0]) && own[0].target.kind === 'variable' && own[0].value.kind === 'variable';
    variable.isCut = !(follows && sources.length === 1 && sources[0] !== variable);
  }
}

function unconditional(statement: Statement): Assignment[] {
  if (statement.kind === 'block') return statement.body.flatMap(unconditional);
  return statement.kind === 'evaluate' && statement.expression.kind === 'assignment' ? [statement.expression] : [];
}

/** The variables whose bits an expression passes on as they are. */
function copied(expression: Expression): Variable[] {
  switch (expression.kind) {
    case 'variable':
      return [expression.variable];
    case 'field':
      return copied(expression.target);
    case 'select':
      return expression.index.kind === 'constant' ? copied(expression.target) : [];
    case 'conversion':
    case 'replication':
      return copied(expression.operand);
    case 'concatenation':
      return expression.items.flatMap(copied);
    default:
      return [];
  }
}
