// The order in which places are simulated, and what is done about each loop. It is Bourdoncle's weak topological order,
// except that the head of a loop is chosen for what it means.
import type { Place } from './control-graph.js';

export type Stage =
  /** An edge from it to itself is a wait, in which the data should stay as it is. */
  | { readonly kind: 'step'; readonly place: Place }
  /** A transaction starts here. All runs that arrive are summed up in one case. */
  | { readonly kind: 'cut'; readonly place: Place }
  /** It takes no new operand, and data decides when it ends. So it is unrolled until no path is left in it. */
  | {
      readonly kind: 'loop';
      readonly head: Place;
      readonly members: ReadonlySet<Place>;
      readonly body: readonly Stage[];
    };

/** `endless` has the heads of loops that could not be unrolled. */
export function scheduleOf(places: readonly Place[], endless: ReadonlySet<Place>, entries = new Set<Place>()): Stage[] {
  return componentsOf(places, entries).flatMap((component): Stage[] => {
    const members = new Set(component);
    const [first] = component;
    const edges = component.flatMap((place) => place.edges);
    if (entries.has(first) || !edges.some(({ to }) => members.has(to))) return [{ kind: 'step', place: first }];
    const without = (head: Place): Stage[] => scheduleOf(component, endless, new Set(entries).add(head));
    const endsByData = edges.some(({ to, isByData }) => isByData && !members.has(to) && to.edges.length > 0);
    const loader = component.find((place) => place.edges.some(({ to, loadsInput }) => loadsInput && members.has(to)));
    if (endsByData && !loader && !endless.has(first))
      return [{ kind: 'loop', head: first, members, body: without(first) }];
    if (component.length === 1 && !endless.has(first)) return [{ kind: 'step', place: first }];
    const head = loader ?? first;
    return without(head).map((stage) =>
      stage.kind === 'step' && stage.place === head ? { kind: 'cut', place: head } : stage,
    );
  });
}

/**
 * The strongly connected components, by Kosaraju's two passes, with no edge into one of `entries`. Each comes before
 * those that it leads to, and keeps the order of `places`.
 */
function componentsOf(places: readonly Place[], entries: ReadonlySet<Place>): Place[][] {
  const before = new Map(places.map((place): [Place, Place[]] => [place, []]));
  const after = (place: Place): Place[] =>
    place.edges.map(({ to }) => to).filter((to) => before.has(to) && !entries.has(to));
  for (const place of places) for (const to of after(place)) before.get(to)!.push(place);
  const [seen, finished] = [new Set<Place>(), new Set<Place>()];
  for (const stack = places.toReversed(); stack.length > 0;) {
    const place = stack.at(-1)!;
    if (seen.has(place)) finished.add(stack.pop()!);
    else {
      seen.add(place);
      stack.push(...after(place).filter((to) => !seen.has(to)));
    }
  }
  const components: Place[][] = [];
  const componentOf = new Map<Place, Place[]>();
  for (const leader of [...finished].reverse()) {
    if (componentOf.has(leader)) continue;
    components.push([]);
    for (const stack = [leader]; stack.length > 0;) {
      const place = stack.pop()!;
      if (componentOf.has(place)) continue;
      componentOf.set(place, components.at(-1)!);
      stack.push(...before.get(place)!);
    }
  }
  for (const place of places) componentOf.get(place)!.push(place);
  return components;
}
