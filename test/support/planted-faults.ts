// Faults for `bench/planted-faults.ts` to plant, one at a time.

export interface Fault {
  readonly file: string;
  readonly right: string;
  readonly wrong: string;
  /** The test files that are to catch it, the quickest first. */
  readonly tests: readonly string[];
}

/** By their tests: a file under `src`, the text that is right, and what is put in its place. */
const BY_TESTS: Record<string, readonly (readonly [string, string, string])[]> = {
  'frontend/verilog/expressions frontend/verilog/procedures': [
    ['frontend/verilog/execute/arithmetic', 'signed ? terms.srem(left, right) : terms.urem', 'terms.urem'],
    ['frontend/verilog/execute/arithmetic', 'host.arbitrary(left.width, expression)', 'terms.zero(left.width)'],
    ['frontend/verilog/execute/cases', 'casez: terms.or(subject.floating, label.floating)', 'casez: label.unknown'],
    ['frontend/verilog/execute/cases', '[other, other ^ bit].every', '[other, other ^ bit].some'],
    ['frontend/verilog/bind/sizing', 'extendsSign: type.signed }', 'extendsSign: expression.type.signed }'],
  ],
  'frontend/verilog/clocks frontend/verilog/synthesis': [
    ['frontend/verilog/lower/timing', 'this.edge(tick), this.previous(sampled))', 'this.edge(tick), sampled)'],
    ['frontend/verilog/lower/clock-gates', 'if (earlier.size < parts.length) continue;', ''],
    ['frontend/verilog/lower/clock-gates', ' && !this.reads(data, clock)', ''],
  ],
  'frontend/verilog/synthesis': [
    ['frontend/verilog/execute/promises', 'promised?.isExclusive ? overlap() : terms.false', 'terms.false'],
  ],
  'frontend/verilog/four-states': [
    ['frontend/verilog/lower/shadows', 'terms.or(secondShadow, right))', 'right)'],
    ['frontend/verilog/lower/shadows', 'spoiledBy([secondShadow], terms.write(', 'spoiledBy([], terms.write('],
  ],
  'frontend/sva/monitors': [
    ['frontend/verilog/sva/monitor', 'terms.not(run.violated), terms.not(pending)]', 'terms.not(pending)]'],
    ['frontend/verilog/sva/monitor', 'fair: cyclic.some(({ strong }) => strong)', 'fair: false'],
  ],
  'frontend/sva/vacuity': [['frontend/verilog/sva/formulas', 'Number(property.delayed)', '0']],
  'frontend/sva/vacuity portfolio/liveness': [
    ['transform/liveness', 'if (!next || next === variable) continue', 'if (!next || isArray(variable)) continue'],
  ],
  'frontend/c/floats': [
    ['frontend/c/float/operations', 'terms.reduceOr(terms.urem(dividend, divisor)),', 'terms.false,'],
  ],
  'ir/rewrite': [
    ['ir/terms/rewrite-comparisons', 'leftGreatest < rightLeast', 'leftGreatest <= rightLeast'],
    ['ir/terms/rewrite-comparisons', 'terms.sub(first, constant)', 'terms.sub(constant, first)'],
    ['ir/terms/rewrite-arrays', 'terms.eq(left, right) === terms.false', 'terms.eq(left, right) !== terms.true'],
  ],
  'ir/low-bits': [['ir/terms/low-bits', 'left.count + zerosOf(right)', 'left.count + right.count']],
  'transform/merge': [
    ['transform/register-equivalence', 'step.at(term, 1)', 'step.at(term, 0)'],
    ['transform/merge', '[...atStart, ...original.constraints, ', '[...atStart, '],
  ],
  'engines/explicit-state': [
    ['ir/cone', '[...roots, ...system.constraints, ', '[...roots, '],
    ['engines/bmc/words', "{ kind: 'clean', depth: this.step }", "{ kind: 'clean', depth: this.step + 1 }"],
    ['engines/ic3/bits/lift', 'aims.concat(this.localization.constraints)', 'aims'],
  ],
  'engines/induction': [['engines/induction/words', '{ length: depth }', '{ length: depth + 1 }']],
  'certify/obligations certify/certification': [
    ['certify/proof-checker', 'step < depth; step++) {\n      base', 'step < depth - 1; step++) {\n      base'],
    ['certify/auxiliary-state', 'initial && dependencies(initialOnly, [initial]).has(variable)', 'false'],
    ['certify/auxiliary-state', '!state || state.initial || ', '!state || '],
  ],
  'certify/gate-checker': [
    ['certify/gate-checker', 'if (depth === 0) yield* path.assume(0);', 'yield* path.assume(depth);'],
    ['certify/gate-checker', 'if (step === 0 && (yield*', 'if (step === depth && (yield*'],
  ],
  'certify/obligations': [
    ['certify/case-checker', 'if (yield* splitter.allows(each.condition, escapes, table.splits))', 'if (false)'],
  ],
  'portfolio/ledger': [['portfolio/ledger', '(news.isConfirmed || this.bound === Infinity) && ', '']],
  'workflows/reruns': [
    [
      'portfolio/recheck',
      'const isWhole = yield* passes(checkClauses(basis, lemma, targets, known));',
      'const isWhole = true;',
    ],
  ],
  'workflows/exit-zero': [
    ['workflows/check/empty-passes', "if (finding.entry.trigger === 'unreachable')", 'if (false)'],
    ['frontend/verilog/lower/assumptions', 'varying.some((input) => !this.isFree(input))', 'false'],
  ],
  'workflows/equiv': [['workflows/equiv/miter', 'terms.or(condition, shadows.of(condition))', 'condition']],
  'workflows/autocheck-open-values': [
    ['workflows/autocheck/common/taint', 'terms.ite(taints[0], mayDiffer, ', 'terms.ite(terms.false, mayDiffer, '],
  ],
  'workflows/autocheck-crossings': [
    ['workflows/autocheck/crossings/synchronisers', 'return copied & ~used;', 'return copied;'],
  ],
  'workflows/autocheck-protocols': [
    ['workflows/autocheck/protocols/channels', 'terms.and(waits, terms.not(of(valid)))', 'terms.false'],
  ],
};

export const FAULTS: readonly Fault[] = Object.entries(BY_TESTS).flatMap(([tests, faults]) =>
  faults.map(([file, right, wrong]) => ({
    file: `src/${file}.ts`,
    right,
    wrong,
    tests: tests.split(' ').map((name) => `test/${name}.test.ts`),
  })),
);
