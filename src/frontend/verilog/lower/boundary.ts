import type { Boundary, Port } from '../../../ir/model.js';
import type { Term } from '../../../ir/terms/term.js';
import { fail } from '../../errors.js';
import type { Variable } from '../design/tree.js';
import type { Lowering } from './lowering.js';
import type { Resolver } from './resolver.js';
import type { Word } from './words.js';

const scopeOf = ({ path }: Variable): string => path.slice(1, -1).join('.');
const localName = ({ name, variable }: Word): string => name.slice(variable.path[0].length + 1);

/** Resolves what a design shows to the world. The result is to be called once all of the Model is resolved. */
export function boundaryOf(lowering: Lowering, resolver: Resolver): () => Boundary {
  const { design, draft, nets, timing, reporter, outside } = lowering;
  const resolve = (term: Term): Term => resolver.resolve(term);
  const declared = design.variables.filter(({ direction, automatic }) => direction && !automatic);
  const boxes = new Set(declared.filter(({ free, path }) => free && path.length > 2).map(scopeOf));
  const ports = declared
    .filter((variable) => variable.path.length === 2 || boxes.has(scopeOf(variable)))
    .flatMap((variable) => {
      const { direction, type, at } = variable;
      if (nets.memory(variable)) fail(at, 'a port that is a memory cannot be compared');
      return nets.wordsIn(variable, { low: 0, width: type.width }).map((word): Port => ({
        name: localName(word),
        box: scopeOf(variable) || undefined,
        direction: direction === 'input' || direction === 'output' ? direction : 'inout',
        location: reporter.map.position(at),
        value: resolve(word.value),
        floating: resolve(word.floating()),
      }));
    });
  const clocks = timing.multi ? undefined : timing.roots.map(({ level }) => resolve(level!));
  const when = lowering.when && resolve(lowering.when);

  return () => {
    const inputs = <Value>(valueOf: (origin: Term) => Value | undefined): Map<Term, Value> =>
      new Map(
        resolver.leaves.flatMap(([origin, copy]) => {
          const value = draft.roles.get(origin)?.kind === 'state' ? undefined : valueOf(origin);
          return value === undefined ? [] : [[copy, value] as const];
        }),
      );
    return {
      ports,
      clocks,
      when,
      drivers: inputs((origin) => {
        const place = outside.get(origin);
        return place && { port: localName(place.word), low: place.low };
      }),
      unknowns: new Set(inputs((origin) => draft.unknowns.get(origin)).keys()),
      unmodelled: inputs((origin) => {
        const source = draft.unmodelled.get(origin);
        return source && { message: source.message, location: reporter.map.position(source.at) };
      }),
    };
  };
}
