// Finds the checks and binds in the named files that are no part of the design, and says why.
import type * as syntax from '../../../../grammar/verilog/syntax.js';
import type { LeftOut } from '../../../ir/model.js';
import { withCallees } from '../design/effects.js';
import type { Footprint, Process } from '../design/tree.js';
import { isComplaint, visitNodes } from '../text/syntax-nodes.js';
import type { Elaboration } from './elaboration.js';

const WITHOUT_CHECKS = new Set(['data', 'parameter', 'typedef', 'assign', 'instantiation', 'assignment', 'template']);

export class Omissions {
  private readonly known = new Map<number, { name: string; reason: string }>();
  /** The binds that have found a target. */
  readonly served = new Set<syntax.Bind>();

  add(name: string, at: number, reason: string): void {
    if (!this.known.has(at)) this.known.set(at, { name, reason });
  }

  /** `items` are those of the named files, and `processes` those of the design. */
  list(
    elaboration: Elaboration,
    items: readonly syntax.Item[],
    processes: readonly Process[],
    calls: Footprint,
  ): LeftOut[] {
    const { instances, blackboxed, sources } = elaboration;
    const included = new Set(
      [...processes.flatMap(({ footprint }) => footprint.checks), ...withCallees(calls).checks].map(({ at }) => at),
    );
    const instantiated = new Set(instances.map(({ definition }) => definition!.at));
    const scan = (root: unknown, owner: string, reason: string | undefined, inProcedure: boolean): void => {
      const omit = (name: string, at: number): void => {
        if (!included.has(at))
          this.add(owner ? `${owner}.${name}` : name, at, reason ?? 'the parameters leave its code out');
      };
      visitNodes(root, (node) => {
        switch (node.kind) {
          case 'definition': {
            const { form, name, at } = node;
            const absence = blackboxed.has(name) ? 'is a black box' : 'has no instance in the design';
            scan(
              node.items,
              name,
              form === 'package' || instantiated.has(at) ? undefined : `the ${form} '${name}' ${absence}`,
              false,
            );
            break;
          }
          case 'subroutine': {
            const uncalled = `nothing calls '${node.name}' at run time, or the parameters leave its code out`;
            scan(node.body, owner ? `${owner}.${node.name}` : node.name, reason ?? uncalled, true);
            break;
          }
          case 'process':
            scan(node.body, owner, reason, true);
            break;
          case 'assertion':
            omit(node.label?.name ?? node.verb, node.at);
            break;
          case 'system':
            if (inProcedure && isComplaint(node)) omit(node.name, node.at);
            break;
          case 'bind':
            if (!this.served.has(node)) omit(`bind ${node.instantiation.definition}`, node.at);
            break;
          case 'unparsed':
            if (mentionsCheck(node)) omit('checks', node.at);
            break;
          default:
            return !WITHOUT_CHECKS.has(node.kind);
        }
        return false;
      });
    };
    scan(items, '', undefined, false);
    const named = new Set(items.map(({ at }) => sources.map.file(at)));
    const entries: LeftOut[] = [
      ...[...this.known]
        .sort(([first], [second]) => first - second)
        .map(([at, { name, reason }]) => ({ name, location: sources.map.position(at), reason })),
      ...sources.skippedChecks.flatMap(({ file, ...entry }) => (named.has(file) ? entry : [])),
    ];
    return entries;
  }
}

export const mentionsCheck = ({ words }: { words: ReadonlySet<string> }): boolean =>
  ['assert', 'assume', 'cover'].some((verb) => words.has(verb));
