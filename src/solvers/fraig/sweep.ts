// SAT sweeping: nodes are copied in order, and each that simulation takes for an older one is merged once that is
// proved.
import { parameters } from '../../base/parameters.js';
import { sliceIsOver, type Work } from '../../base/work.js';
import { Aig, negate, type Edge } from '../../ir/aig/aig.js';
import { coneOf, Copier } from '../../ir/aig/traverse.js';
import { ConeSolver } from '../cone/cone-solver.js';
import { Candidates } from './candidates.js';

/**
 * Has `copier` copy the candidates' nodes into the solver's AIG. `learn` must refine the classes by the last model.
 * Afterwards every match that is left has been proved.
 */
export function* sweep(candidates: Candidates, copier: Copier, solver: ConeSolver, learn: () => void): Work<void> {
  for (const node of candidates.nodes) {
    if (node % 1024 === 0 && sliceIsOver()) yield;
    const own = copier.copy(2 * node);
    for (let match = candidates.matchOf(node); match !== 2 * node; match = candidates.matchOf(node)) {
      const other = copier.copy(match);
      if (own === other) break;
      let differ = yield* solver.attempt(parameters.reduce.conflicts, [own, negate(other)]);
      if (differ === false) differ = yield* solver.attempt(parameters.reduce.conflicts, [negate(own), other]);
      if (differ === false) {
        copier.set(2 * node, other);
        break;
      }
      if (differ) learn();
      if (candidates.matchOf(node) === match) candidates.isolate(node);
    }
  }
}

/** Classes of the nodes under `roots` that are equal for all values of the inputs. */
export function* equalNodes(aig: Aig, roots: readonly Edge[]): Work<Candidates> {
  const nodes = [...Int32Array.from(coneOf(aig, roots)).sort()];
  const inputs = nodes.filter((node) => aig.isInput(node));
  const candidates = new Candidates(aig, nodes);
  const refine = (wordOf: (input: Edge) => number): void => {
    for (const input of inputs) candidates.words[input] = wordOf(2 * input);
    candidates.simulate();
    candidates.refine(-1);
  };
  for (let round = 0; round < 16; round++) {
    refine(() => (round < 8 ? candidates.randomWord() : candidates.wordNear(round % 2 === 0)));
    if (sliceIsOver()) yield;
  }
  const solver = new ConeSolver(new Aig());
  const copier = new Copier(aig, solver.aig, () => solver.aig.input());
  yield* sweep(candidates, copier, solver, () =>
    refine((input) => candidates.wordNear(solver.value(copier.copy(input)))),
  );
  return candidates;
}

/** Has `copier` replace each node by its match. `onMerge` hears each merge that changes something. */
export function merging(
  candidates: Candidates,
  copier: Copier,
  onMerge?: (node: number, own: Edge, other: Edge) => void,
): Copier {
  for (const node of candidates.nodes) {
    const own = copier.copy(2 * node);
    const other = copier.copy(candidates.matchOf(node));
    if (own === other) continue;
    onMerge?.(node, own, other);
    copier.set(2 * node, other);
  }
  return copier;
}
