// A processor has dozens of open values, each with a twin that is hard to decide, and nearly all are harmless. One proof
// on taint clears them all. A run that breaks that proof has a culprit, and the proof is tried again without it. The
// culprits go on to finer taint, and those that remain suspect there to their own twins, which alone can give a finding.

import { setTimeout as sleep } from 'node:timers/promises';
import type { Candidate } from './common/candidates.js';
import { taintReaches, type Grain } from './common/taint.js';
import { Culprits, leakByChance, leakOnRuns, type Question, type Suspect } from './culprits.js';
import type { Searches } from './searches.js';

/** How long a suspect waits for others to go on with: a share of the time that is left, within limits. */
const WAITING_SHARE = 0.2;
const MIN_WAITING_MILLISECONDS = 100;
const MAX_WAITING_MILLISECONDS = 20_000;
/** Beyond so many steps, random runs are likelier than the engines to show a difference in a twin. */
const MAX_SHALLOW_STEPS = 64;

/** `group` are the open values of one check. */
export async function screen(group: readonly Candidate[], searches: Searches): Promise<void> {
  const [afterWords, afterBits]: Suspect[][] = [[], []];
  const all = group.map((candidate) => ({ candidate }));
  const words = clear(all, 'words', afterWords, searches);
  const bits = inBatches(words, afterWords, searches, (batch) => clear(batch, 'bits', afterBits, searches));
  await inBatches(bits, afterBits, searches, (batch) => decideTwins(batch, searches));
}

/** Hands on what `source` puts in `queue`: all at once if that ends soon, since each batch takes a search of its own. */
async function inBatches(
  source: Promise<unknown>,
  queue: Suspect[],
  { run, isOver }: Searches,
  take: (batch: Suspect[]) => Promise<unknown>,
): Promise<void> {
  const ended = new AbortController();
  const work = [source.finally(() => ended.abort())];
  const share = WAITING_SHARE * (run.deadline - performance.now());
  const wait = Math.min(Math.max(share, MIN_WAITING_MILLISECONDS), MAX_WAITING_MILLISECONDS);
  do {
    // A fault is thrown where all the work is awaited, and must not end the process before that.
    work.at(-1)!.catch(() => undefined);
    await sleep(wait, undefined, { signal: ended.signal }).catch(() => undefined);
    if (queue.length > 0 && !isOver()) work.push(take(queue.splice(0)));
  } while (!ended.signal.aborted);
  await Promise.all(work);
}

/** Proves as many open values harmless as it can, and adds the others to `left`. */
async function clear(group: readonly Suspect[], grain: Grain, left: Suspect[], searches: Searches): Promise<void> {
  const { candidates } = searches;
  const question: Question = (origin, exposure) =>
    taintReaches(candidates.design.model, candidates.monitors, origin, exposure, grain);
  const members = group.map(({ candidate }) => candidate);
  const culprits = new Culprits(candidates, members, question);
  for (const trace of new Set(group.map(({ trace }) => trace))) if (trace) left.push(...culprits.blameAll(trace));
  await searches.simulate(culprits.blameByChance(left));
  while (culprits.rest.size > 0 && !searches.isOver()) {
    const rest = [...culprits.rest];
    const origin = rest.flatMap(({ twin }) => twin!.origin);
    const { standing, entry } = await searches.askOfTaint(rest, question(origin, rest[0].twin!.exposure));
    if (standing.kind === 'unreachable')
      return rest.forEach((candidate) => searches.enter(candidate, { status: 'proved', engine: entry.engine }));
    const blamed = standing.kind === 'reached' ? culprits.blameAll(standing.witness.trace) : [];
    if (blamed.length === 0) return void left.push(...rest.map((candidate) => ({ candidate })));
    left.push(...blamed);
  }
}

async function decideTwins(suspects: readonly Suspect[], searches: Searches): Promise<void> {
  const { candidates, traces } = searches;
  await searches.simulate(leakOnRuns(candidates, suspects, traces));
  const open = suspects.filter(({ candidate }) => !traces.has(candidate.target));
  const members = open.map(({ candidate }) => candidate);
  const isThorough = open.some(({ trace = [] }) => trace.length > MAX_SHALLOW_STEPS);
  if (open.length > 0) await searches.simulate(leakByChance(candidates, members, { isThorough }, traces));
  await searches.decide(suspects.map(({ candidate }) => candidate));
}
