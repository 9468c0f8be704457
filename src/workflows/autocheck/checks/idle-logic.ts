// Signals that never change, and branches that are never taken.

import type { Branch, Stored } from '../../../frontend/verilog/watch/observations.js';
import { allOnes, isConstant, type Term } from '../../../ir/terms/term.js';
import { inOrder, type Candidate, type Candidates } from '../common/candidates.js';
import type { Entered } from './machines.js';

export function addStuck(candidates: Candidates): void {
  const {
    terms,
    monitors,
    design: { observations, configuration },
  } = candidates;
  const registers = new Set(observations.stored.flatMap(({ source, values }) => (source.states ? values : [])));
  const isCopy = ({ source, values }: Stored): boolean =>
    !source.states && values.every((value) => registers.has(value));
  const changes = (value: Term, bits = allOnes(value.width)): Term =>
    terms.and(
      monitors.wasJudged,
      terms.reduceOr(terms.and(terms.xor(value, monitors.previous(value)), terms.constant(value.width, bits))),
    );
  for (const stored of inOrder(observations.stored).filter((each) => !isCopy(each))) {
    const { values, source, isPadded } = stored;
    if (values.every((value) => isConstant(configuration.simplify(value))) && configuration.explains(source)) continue;
    // An output that only passes the reset on is as it should be.
    if (values.every((value) => !isConstant(value) && isConstant(configuration.withoutReset(value)))) continue;
    const whole = candidates.addMerged('stuck', stored, terms.orAll(values.map((value) => changes(value))));
    whole.source = source;
    const [value] = values;
    const steady = values.length > 1 || isPadded ? 0n : configuration.steadyBits(value);
    if (steady === 0n || steady === allOnes(value.width) || configuration.explains(source)) continue;
    const ranges = rangesOf(steady);
    const wording = {
      part: `bits[${ranges.join(',')}]`,
      detail: `${steady & (steady - 1n) ? 'bits' : 'bit'} ${ranges.join(', ')}`,
    };
    Object.assign(candidates.addMerged('stuck', stored, changes(value, steady), wording), { source, needs: whole });
  }
}

/** `7:4`, `0` */
function rangesOf(bits: bigint): string[] {
  const digits = bits.toString(2);
  return [...digits.matchAll(/1+/g)].map(({ 0: { length }, index }) => {
    const high = digits.length - 1 - index;
    return length > 1 ? `${high}:${high - length + 1}` : String(high);
  });
}

export function addBranches(candidates: Candidates, entered: Entered): void {
  const {
    terms,
    design: { observations, configuration },
  } = candidates;
  const causes = new Map<Branch | undefined, Candidate[][] | 'off'>();
  for (const branch of observations.branches) {
    const { parent, taken, hit, source, isDefensive, match } = branch;
    const outer = causes.get(parent) ?? [];
    const machine = match && entered.get(match.subject);
    const states = machine && match.values.flatMap((value) => machine.get(value) ?? []);
    const isReset = taken !== terms.false && configuration.withoutReset(taken) === terms.false;
    if (outer === 'off' || isReset || states?.length === 0 || configuration.switchesOff(taken, source)) {
      causes.set(branch, 'off');
      continue;
    }
    const follows = states ? [...outer, states] : outer;
    const candidate = Object.assign(candidates.addMerged('dead_branch', branch, hit), {
      source,
      isHidden: isDefensive,
    });
    if (candidate.follows.length === 0) candidate.follows.push(...follows);
    causes.set(branch, [...follows, [candidate]]);
  }
}
