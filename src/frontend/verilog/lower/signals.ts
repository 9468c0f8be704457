// The names of a design's values, for reports.
import type { Signal } from '../../../ir/model.js';
import type { Term } from '../../../ir/terms/term.js';
import { INTERNAL_WIRE } from '../../rtlil/definition.js';
import type { Design, Variable } from '../design/tree.js';
import { lowestOf, sizeOf, wordsOf } from '../design/types.js';
import type { Lowering } from './lowering.js';
import { indicesOf } from './nets.js';
import { shapeOf } from './shapes.js';

/** The outermost come first, so that a value that has several names is shown by the shortest. */
export function signalsOfDesign(lowering: Lowering, resolve: (term: Term) => Term): Signal[] {
  const { design } = lowering;
  const writers = writersOf(design);
  return design.variables
    .filter(({ attributes }) => !attributes?.some(({ name }) => name === INTERNAL_WIRE))
    .toSorted((left, right) => left.path.length - right.path.length || left.at - right.at)
    .flatMap((variable) => signalsOf(lowering, variable, writers.get(variable), resolve));
}

function writersOf({ processes }: Design): Map<Variable, Signal['writer']> {
  const writers = new Map<Variable, Signal['writer']>();
  processes.forEach(({ kind, footprint }, process) => {
    if (kind !== 'clocked') return;
    for (const variable of footprint.nonblocking) writers.set(variable, { process, isBlocking: false });
    for (const variable of footprint.blocking) writers.set(variable, { process, isBlocking: true });
  });
  return writers;
}

export function signalsOf(
  { nets, reporter }: Lowering,
  variable: Variable,
  writer: Signal['writer'],
  resolve: (term: Term) => Term,
): Signal[] {
  const { path, spelling, type, direction, at } = variable;
  const { word, count, dimensions } = wordsOf(type);
  const common = { location: reporter.map.position(at), writer, ...shapeOf(word) };
  const memory = nets.memory(variable);
  const extents = dimensions.map((each) => ({ first: lowestOf(each), count: sizeOf(each) }));
  if (memory)
    return [
      {
        path,
        spelling,
        term: resolve(memory.value),
        kind: 'memory',
        words: dimensions.length === 1 ? extents[0] : { first: 0, count, dimensions: extents },
        ...common,
      },
    ];
  const port = path.length === 2 && direction && (direction === 'output' ? 'output' : 'input');
  const words = nets.wordsIn(variable, { low: 0, width: type.width }).map((each, position): Signal => ({
    path: type.packed ? path : [...path.slice(0, -1), path.at(-1) + indicesOf(variable, position)],
    spelling: type.packed ? spelling : spelling?.with(-1, spelling.at(-1) + indicesOf(variable, position)),
    term: resolve(each.value),
    kind: port || (each.isRegister ? 'register' : 'wire'),
    ...common,
  }));
  return dimensions[0]?.left < dimensions[0]?.right ? words.reverse() : words;
}
