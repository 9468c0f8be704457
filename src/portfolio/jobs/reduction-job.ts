// Makes ever smaller circuits for a group of goals, by ever costlier means. The equalities that each rests on are
// checked before any engine sees it.
import { parameters } from '../../base/parameters.js';
import type { Work } from '../../base/work.js';
import { checkEqualities } from '../../certify/gate-checker.js';
import { correspondence } from '../../transform/bits/correspondence.js';
import { hardnessOf, Reduced, substitutionFor } from '../../transform/bits/reduction.js';
import { rewrite } from '../../transform/rewriting/index.js';
import { FIRST_REDUCTION } from '../exchange/messages.js';
import { publish, type JobContext } from './job-context.js';

type Stage = readonly [among: 'latches' | 'signals', depth: number];

export function* runReductionJob(context: JobContext): Work<void> {
  const { workspace, spec, emit } = context;
  const { minGain, maxDepth, stagedFrom } = parameters.reduce;
  const basis = workspace.basis!;
  const constraints = spec.constraints!;
  const merges = [...workspace.reduction(FIRST_REDUCTION).merges];
  const pairs = workspace.pairsOf(merges);
  const derive = (): Work<Reduced> =>
    Reduced.of(
      basis,
      substitutionFor(basis, pairs),
      spec.goals.filter((goal) => workspace.board.isAhead(goal)),
      constraints,
    );

  let reduced = yield* derive();
  let published = hardnessOf(reduced.circuit);
  let publishedMerges = -1;
  function* offer(): Work<void> {
    if (publishedMerges === merges.length) return;
    publishedMerges = merges.length;
    const rewritten = yield* rewrite(reduced.circuit);
    if (hardnessOf(rewritten.circuit) > (1 - minGain) * published) return;
    published = hardnessOf(rewritten.circuit);
    emit({
      kind: 'reduction',
      number: workspace.board.nextFactNumber(),
      reduction: reduced.share(rewritten),
      merges: [...merges],
    });
  }

  const stages: Stage[] =
    reduced.circuit.aig.size > stagedFrom
      ? [
          ['latches', 1],
          ['signals', 1],
        ]
      : [['signals', 1]];
  for (let depth = 2; depth <= maxDepth; depth *= 2) stages.push(['signals', depth]);
  for (const [among, depth] of stages) {
    const classes = yield* correspondence(reduced.circuit, among, depth);
    const lemma = { pairs: reduced.pairsOf((node) => classes.matchOf(node)), depth };
    if (lemma.pairs.length > 0) {
      const premises = {
        substitution: substitutionFor(basis, pairs),
        definitions: substitutionFor(basis, []),
        clauses: [],
        constraints,
      };
      yield* checkEqualities(basis, lemma, premises);
      merges.push(publish(context, { kind: 'equalities', lemma, start: basis.start, premises: [...merges] }));
      pairs.push(lemma.pairs);
      reduced = yield* derive();
    }
    yield* offer();
  }
}
