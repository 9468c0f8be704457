/** Sequences as nondeterministic automata, with a term on each edge. Each edge takes one tick. */
import { appendTo } from '../../../base/maps.js';
import type { Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';
import { substitution, variablesOf } from '../../../ir/terms/traverse.js';
import { NO_UPDATES, type Circuit, type Updates } from './circuit.js';
import { MonitorError, type Sequence, type Window } from './formulas.js';

export interface Edge {
  readonly guard: Term;
  readonly updates: Updates;
  /** Absent: a match ends at this tick. */
  readonly target?: Node;
}

/** A state is the list of its edges. */
export type Node = Edge[];

interface Fragment {
  readonly start: Node;
  /** It also matches no ticks at all. */
  readonly empty: boolean;
}

const EMPTY: Fragment = { start: [], empty: true };

/** `first`, and then `second`. */
export function composed(terms: Terms, first: Updates, second: Updates): Updates {
  if (first.size === 0 || second.size === 0) return first.size === 0 ? second : first;
  const after = substitution(terms, first);
  return new Map([...first, ...[...second].map(([local, value]) => [local, after(value)] as const)]);
}

function reachable(start: Node): Set<Node> {
  const nodes = new Set([start]);
  for (const node of nodes) for (const { target } of node) if (target) nodes.add(target);
  return nodes;
}

/**
 * Without the states from which no match can be reached. Guards are not looked at: Annex F judges an unfinished
 * attempt as if every expression were true from then on.
 */
function pruned(start: Node): Node {
  const nodes = reachable(start);
  const sources = new Map<Node | undefined, Node[]>();
  for (const node of nodes) for (const { target } of node) appendTo(sources, target, node);
  const live = new Set<Node | undefined>([undefined]);
  for (const node of live) for (const source of sources.get(node) ?? []) live.add(source);
  for (const node of nodes) {
    const kept = node.filter(({ target }) => live.has(target));
    if (kept.length < node.length) node.splice(0, Infinity, ...kept);
  }
  return start;
}

/** The automaton of the matches of `sequence` that take at least one tick. */
export function automatonOf<Leaf, Local>(
  circuit: Circuit<Leaf, Local>,
  sequence: Sequence<Leaf, Local>,
  thenOneTick = false,
): Node {
  const builder = new Builder(circuit);
  return pruned(builder.build(sequence, thenOneTick ? builder.step(circuit.terms.true, EMPTY) : EMPTY).start);
}

class Builder<Leaf, Local> {
  private readonly terms: Terms;
  private size = 0;

  constructor(private readonly circuit: Circuit<Leaf, Local>) {
    this.terms = circuit.terms;
  }

  /** `sequence ##1 rest` */
  build(whole: Sequence<Leaf, Local>, after: Fragment): Fragment {
    const { terms, circuit } = this;
    let [sequence, rest] = [whole, after];
    while (sequence.kind === 'delay' && sequence.left && sequence.window.low > 0) {
      const { low, high } = sequence.window;
      rest = this.wait({ low: low - 1, high: high - 1 }, this.build(sequence.right, rest));
      sequence = sequence.left;
    }
    switch (sequence.kind) {
      case 'boolean':
        return this.step(circuit.condition(sequence.condition), rest);
      case 'delay':
        if (!sequence.left) return this.wait(sequence.window, this.build(sequence.right, rest));
        return this.overlapping(this.alone(sequence.left), sequence.window.high, this.alone(sequence.right), rest);
      case 'repeat':
        return this.repeat(this.alone(sequence.operand), sequence.window, rest);
      case 'goto':
      case 'nonconsecutive': {
        const condition = circuit.condition(sequence.condition);
        const idle = (next: Fragment): Fragment =>
          this.repeat(this.step(terms.not(condition), EMPTY), { low: 0, high: Infinity }, next);
        return this.repeat(
          idle(this.step(condition, EMPTY)),
          sequence.window,
          sequence.kind === 'goto' ? rest : idle(rest),
        );
      }
      case 'either':
        return this.union(this.build(sequence.left, rest), this.build(sequence.right, rest));
      case 'both':
      case 'intersect':
        return this.followed(
          this.product(this.alone(sequence.left), this.alone(sequence.right), sequence.kind === 'both'),
          rest,
        );
      case 'within': {
        const anyTime = { low: 0, high: Infinity };
        const padded = this.wait(anyTime, this.build(sequence.left, this.wait(anyTime, EMPTY)));
        return this.followed(this.product(padded, this.alone(sequence.right), false), rest);
      }
      case 'throughout': {
        const condition = circuit.condition(sequence.condition);
        const { start, empty } = this.alone(sequence.operand);
        this.requireIndependent(start, [{ guard: condition, updates: NO_UPDATES }]);
        return this.followed({ start: this.copy(start, (edge) => [edge], condition), empty }, rest);
      }
      case 'firstMatch':
        return this.followed(this.firstMatch(this.alone(sequence.operand)), rest);
      case 'update': {
        const { start, empty } = this.alone(sequence.operand);
        if (empty && sequence.updates.length > 0)
          throw new MonitorError('a sequence that can match empty cannot have match items');
        const updates = sequence.updates
          .map(({ local, value }): Updates => new Map([[circuit.local(local), circuit.value(value)]]))
          .reduce((all, each) => composed(terms, all, each), NO_UPDATES);
        return this.followed(
          { start: this.copy(start, (edge) => [{ ...edge, updates: composed(terms, edge.updates, updates) }]), empty },
          rest,
        );
      }
    }
  }

  step(guard: Term, rest: Fragment): Fragment {
    return { start: this.node(this.continued({ guard, updates: NO_UPDATES }, rest)), empty: false };
  }

  private alone(sequence: Sequence<Leaf, Local>): Fragment {
    return this.build(sequence, EMPTY);
  }

  private node(edges: Edge[]): Node {
    this.size += 1 + edges.length / 8;
    if (this.size > this.circuit.stateLimit * 8)
      throw new MonitorError(`its automaton exceeds the limit of ${this.circuit.stateLimit} states`);
    return edges;
  }

  /** An edge that ended a match, now going on with `rest`. */
  private continued(edge: Edge, rest: Fragment): Edge[] {
    if (rest === EMPTY) return [edge];
    return [{ ...edge, target: rest.start }, ...(rest.empty ? [edge] : [])];
  }

  private union(left: Fragment, right: Fragment): Fragment {
    return { start: this.node([...new Set([...left.start, ...right.start])]), empty: left.empty || right.empty };
  }

  /** A copy with each last edge replaced, and with `always` added to every guard. */
  private copy(start: Node, replaceLast: (edge: Edge) => Edge[], always = this.terms.true): Node {
    const copies = new Map([...reachable(start)].map((node) => [node, this.node([])]));
    for (const [node, copy] of copies) {
      for (const edge of node) {
        const guard = this.terms.and(edge.guard, always);
        for (const each of edge.target
          ? [{ ...edge, guard, target: copies.get(edge.target) }]
          : replaceLast({ ...edge, guard }))
          copy.push(each);
      }
      this.size += copy.length / 8;
    }
    return copies.get(start)!;
  }

  /** The non-empty matches of `start`, then `rest`. It only points at `rest`, which may be filled in later. */
  private prefixed(start: Node, rest: Fragment): Fragment {
    return { start: this.copy(start, (edge) => this.continued(edge, rest)), empty: false };
  }

  private followed(first: Fragment, rest: Fragment): Fragment {
    if (rest === EMPTY) return first;
    return first.empty ? this.union(this.prefixed(first.start, rest), rest) : this.prefixed(first.start, rest);
  }

  private wait(window: Window, rest: Fragment): Fragment {
    return this.repeat(this.step(this.terms.true, EMPTY), window, rest);
  }

  private repeat(body: Fragment, window: Window, rest: Fragment): Fragment {
    const low = body.empty ? 0 : window.low;
    let result = rest;
    if (window.high === Infinity) {
      result = { start: this.node([]), empty: rest.empty };
      for (const edge of [...this.prefixed(body.start, result).start, ...rest.start]) result.start.push(edge);
    } else {
      for (let count = low; count < window.high; count++) result = this.union(rest, this.prefixed(body.start, result));
    }
    for (let count = 0; count < low; count++) result = this.prefixed(body.start, result);
    return result;
  }

  /** `left ##[0:high] right ##1 rest` */
  private overlapping(left: Fragment, high: number, right: Fragment, rest: Fragment): Fragment {
    const { terms } = this;
    const nonEmpty = this.prefixed(right.start, rest);
    const later =
      high > 0 ? this.wait({ low: 0, high: high - 1 }, right.empty ? this.union(nonEmpty, rest) : nonEmpty) : undefined;
    const start = this.copy(left.start, (last) => {
      const after = substitution(terms, last.updates);
      const fused = nonEmpty.start.map((first) => ({
        guard: terms.and(last.guard, last.updates.size > 0 ? after(first.guard) : first.guard),
        updates: composed(terms, last.updates, first.updates),
        target: first.target,
      }));
      return later ? [...fused, ...this.continued(last, later)] : fused;
    });
    return left.empty && later ? this.union({ start, empty: false }, later) : { start, empty: false };
  }

  /** Each branch has its own copy of the local variables, so they can share one only if they keep apart. */
  private requireIndependent(left: Node, right: Node): void {
    const [first, second] = [left, right].map((start) => [...reachable(start)].flat());
    for (const [writer, reader] of [
      [first, second],
      [second, first],
    ]) {
      const written = new Set(writer.flatMap(({ updates }) => [...updates.keys()]));
      if (written.size === 0) continue;
      const used = variablesOf(reader.flatMap(({ guard, updates }) => [guard, ...updates.keys(), ...updates.values()]));
      if (used.some((local) => written.has(local)))
        throw new MonitorError('one operand assigns a local variable that the other also uses');
    }
  }

  /** `intersect`; or `and`, where an operand may end before the other. */
  private product(left: Fragment, right: Fragment, mayEndEarly: boolean): Fragment {
    const { terms } = this;
    this.requireIndependent(left.start, right.start);
    const pairs = new Map<Node, Map<Node, Node>>();
    const unfilled: [Node, Node, Node][] = [];
    const pair = (first: Node, second: Node): Node => {
      if (!pairs.has(first)) pairs.set(first, new Map());
      let node = pairs.get(first)!.get(second);
      if (!node) {
        pairs.get(first)!.set(second, (node = this.node([])));
        unfilled.push([node, first, second]);
      }
      return node;
    };
    let result: Fragment = { start: pair(left.start, right.start), empty: left.empty && right.empty };
    for (const [node, first, second] of unfilled) {
      for (const one of first) {
        for (const other of second) {
          if (!one.target !== !other.target && !mayEndEarly) continue;
          const target = one.target && other.target ? pair(one.target, other.target) : (one.target ?? other.target);
          const updates =
            one.updates.size + other.updates.size === 0 ? NO_UPDATES : new Map([...one.updates, ...other.updates]);
          node.push({ guard: terms.and(one.guard, other.guard), updates, target });
        }
      }
      this.size += node.length / 8;
    }
    if (mayEndEarly && left.empty) result = this.union(result, { start: right.start, empty: false });
    if (mayEndEarly && right.empty) result = this.union(result, { start: left.start, empty: false });
    return result;
  }

  /** The subset construction, stopping at the first tick where any thread matches. */
  private firstMatch({ start, empty }: Fragment): Fragment {
    if (empty) return { start: [], empty };
    const { terms } = this;
    const numbers = new Map([...reachable(pruned(start))].map((node, number) => [node, number]));
    const subsets = new Map<string, Node>();
    const unfilled: [Node, Edge[]][] = [];
    const subset = (members: ReadonlySet<Node>): Node => {
      const key = [...members]
        .map((node) => numbers.get(node)!)
        .sort((left, right) => left - right)
        .join();
      if (!subsets.has(key)) {
        subsets.set(key, this.node([]));
        unfilled.push([subsets.get(key)!, [...members].flat()]);
      }
      return subsets.get(key)!;
    };
    const first = subset(new Set([start]));
    for (const [node, edges] of unfilled) {
      const [last, onward] = [edges.filter(({ target }) => !target), edges.filter(({ target }) => target)];
      const updates = onward[0]?.updates ?? NO_UPDATES;
      const agrees = (other: Updates): boolean =>
        other.size === updates.size && [...other].every(([local, value]) => updates.get(local) === value);
      if (!onward.every((edge) => agrees(edge.updates)))
        throw new MonitorError("the threads inside its 'first_match' assign a local variable differently");
      for (const edge of last) node.push(edge);
      let cases = [{ guard: terms.not(terms.orAll(last.map(({ guard }) => guard))), members: new Set<Node>() }];
      for (const guard of new Set(onward.map((edge) => edge.guard))) {
        const targets = onward.filter((edge) => edge.guard === guard).map(({ target }) => target!);
        // The case in which every guard holds stays even if it cannot occur: it is the one that Annex F looks at.
        cases = cases
          .flatMap((each) => [
            { guard: terms.and(each.guard, guard), members: new Set([...each.members, ...targets]) },
            { ...each, guard: terms.and(each.guard, terms.not(guard)) },
          ])
          .filter((each, index) => index === 0 || each.guard !== terms.false);
        this.node([]);
        this.size += cases.length / 8;
      }
      for (const { guard, members } of cases)
        if (members.size > 0) node.push({ guard, updates, target: subset(members) });
    }
    return { start: first, empty: false };
  }
}
