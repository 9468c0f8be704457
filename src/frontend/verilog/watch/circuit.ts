import { getOrMake } from '../../../base/maps.js';
import type { Term } from '../../../ir/terms/term.js';
import { nameOf } from '../design/tree.js';
import { joined } from '../execute/pieces.js';
import type { Lowering } from '../lower/lowering.js';
import type { Resolver } from '../lower/resolver.js';
import type { Tick } from '../lower/clocks.js';
import type { Circuit, Port, Register, RegisterClock, Site } from './observations.js';

/** `resolver` is the Model's. */
export function circuitOf(
  { registers, timing, nets, design, terms, resetConditions }: Lowering,
  resolver: Resolver,
  siteOf: (scope: readonly string[], subject: string, at: number) => Site,
): Circuit {
  const cutter = registers!.cutResolver(resolver.terms);
  const cut = (term: Term): Term => cutter.resolve(term);
  const clocks = new Map<string, RegisterClock>();
  const clockOf = (tick: Tick): RegisterClock =>
    getOrMake(clocks, timing.clocks.identity(tick), () => {
      const [domain, ticks] = [
        registers!.domainOf(tick),
        timing.multi && tick.level ? timing.comingEdge(tick) : terms.true,
      ];
      return ticks ? { domain, ticks: resolver.resolve(ticks) } : { domain, edge: resolver.resolve(timing.edge(tick)) };
    });
  const ports = design.variables
    .filter(({ path, direction }) => path.length === 2 && (direction === 'input' || direction === 'output'))
    .filter((variable) => !nets.memory(variable))
    .sort((left, right) => left.at - right.at)
    .map((variable): Port => ({
      name: nameOf(variable),
      location: siteOf([], '', variable.at).location,
      isInput: variable.direction === 'input',
      term: cut(joined(terms, nets.termsOf(variable))),
    }));
  const all = [...registers!.all.values()]
    .filter(({ variable }) => !variable.isLoopIndex)
    .sort((left, right) => left.variable.at - right.variable.at)
    .map(({ variable, value, tick, next, controls }): Register => ({
      ...siteOf(variable.path.slice(0, -1), nameOf(variable), variable.at),
      value: cut(value),
      clock: clockOf(tick),
      next: next && cut(next),
      controls: controls.map(cut),
    }));
  const resets = resetConditions.map(cut);
  return {
    registers: all,
    ports,
    resets,
    meanings: new Map(cutter.leaves.map(([origin, leaf]) => [leaf, resolver.resolve(origin)])),
  };
}
