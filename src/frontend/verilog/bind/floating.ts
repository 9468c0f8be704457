/** Finds the variables that procedures may set to `z`, in whatever order those are bound, and gives each its twin. */
import { rootsOf } from '../design/traverse.js';
import { nameOf, type Expression, type Variable } from '../design/tree.js';

export function followFloating(target: Expression, value: Expression): void {
  const roots = rootsOf(target);
  for (const source of sourcesOf(value)) {
    if (source === 'z' || source.floating) addTwins(roots);
    else for (const root of roots) (source.copies ??= new Set()).add(root);
  }
}

function addTwins(variables: readonly Variable[]): void {
  const reached = new Set(variables);
  for (const variable of reached) {
    if (variable.floating || !variable.type.fourState) continue;
    const { path, type, at, automatic, copies = [] } = variable;
    variable.floating = { path: path.with(-1, `${nameOf(variable)}$z`), type, at, automatic };
    for (const copy of copies) reached.add(copy);
  }
}

/** What could put a `z` into a value. No operator passes one on. */
function sourcesOf(value: Expression): (Variable | 'z')[] {
  switch (value.kind) {
    case 'constant':
      return value.logic.floating === 0n ? [] : ['z'];
    case 'variable':
      return [value.variable];
    case 'select':
    case 'field':
      return sourcesOf(value.target);
    case 'conversion':
    case 'replication':
      return sourcesOf(value.operand);
    case 'concatenation':
      return value.items.flatMap(sourcesOf);
    case 'conditional':
      return [...value.arms.map(({ body }) => body), value.otherwise].flatMap(sourcesOf);
    default:
      return [];
  }
}
