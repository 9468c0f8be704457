// For each obligation, a proof of a false claim that meets all the others. The checker and Z3 must both refuse it.
import { expect } from 'chai';
import { finish } from '../../src/base/work.js';
import { certificateText } from '../../src/certify/certificate.js';
import { ProofChecker } from '../../src/certify/proof-checker.js';
import { Rejection } from '../../src/certify/rejection.js';
import { Terms } from '../../src/ir/terms/terms.js';
import { loadZ3, Z3Session } from '../../src/solvers/z3/session.js';

const terms = new Terms();
const number = (value: number) => terms.constant(4, value);
const is = (term, value: number) => terms.eq(term, number(value));
const isNot = (term, value: number) => terms.not(is(term, value));
const [count, slow, free, index, extra, other] = 'count slow free index extra other'
  .split(' ')
  .map((name) => terms.variable(name, 4));
const systemWith = (states, more = {}) => ({
  terms,
  inputs: [free],
  states,
  initialConstraints: [],
  constraints: [],
  ...more,
});
const counter = { variable: count, initial: number(0), next: terms.add(count, number(1)) };
const afterCount = { variable: slow, initial: number(0), next: terms.ite(is(count, 9), number(1), slow) };
const COUNTERS = systemWith([counter, afterCount]);
const rigid = { variable: index, next: index };

/** The comments of the obligations that Z3 does not confirm. */
function refusedByZ3(system, claims) {
  const text = certificateText(system, claims);
  const session = new Z3Session();
  const answers = session.run(text.replace('(exit)', '')).split('\n');
  session.close();
  const titles = [...text.matchAll(/^; (.*)\n\(push/gm)].map(([, title]) => title);
  expect(answers).to.have.length(titles.length);
  return titles.filter((_, position) => answers[position] !== 'unsat');
}

const NOTHING_RESTRICTED = 'the auxiliary state restricts no run';
const ARBITRARY = 'the index of lemma 0 is arbitrary';
const SIMPLE_PATH = 'a shortest run that breaks lemma 0 has no two steps alike';

const [held, given] = ['held', 'given'].map((name) => terms.variable(name, 4));
const caseOf = (values, moves, more = {}) => ({
  values: new Map(values),
  condition: terms.true,
  names: new Map(),
  moves: moves.map(([to, when = terms.true, witnesses = []]) => ({ to, when, witnesses: new Map(witnesses) })),
  ...more,
});
const tableFor = (invariant, ...cases) => [{ invariant, depth: 0, table: { cases, splits: [] } }];
/** `count` is the last input, and `slow` the one before. */
const DELAYS = systemWith([
  { variable: count, initial: number(0), next: free },
  { variable: slow, initial: number(0), next: count },
]);
const NAMED = { names: new Map([[free, given]]) };
const leadsOn = (from: number) => `each step from case ${from} of lemma 0 leads into a case`;

const FALSE_PROOFS = {
  'a table that lacks a move': {
    system: DELAYS,
    lemmas: tableFor(
      is(count, 0),
      caseOf([], [[1, is(given, 0)]], NAMED),
      caseOf([[count, number(0)]], [[1, is(given, 0)]], NAMED),
    ),
    target: is(count, 1),
    refusals: ['lacks a move', leadsOn(0), leadsOn(1)],
  },
  'a move into a case with other values': {
    lemmas: tableFor(isNot(count, 2), caseOf([], [[1]]), caseOf([[count, number(1)]], [[1]])),
    target: is(count, 2),
    refusals: ['does not lead from case 1', leadsOn(1)],
  },
  'a move into a case whose condition it breaks': {
    lemmas: tableFor(
      isNot(count, 9),
      caseOf([], [[1, terms.true, [[held, number(1)]]]]),
      caseOf([[count, held]], [[1, terms.true, [[held, terms.add(held, number(1))]]]], { condition: isNot(held, 9) }),
    ),
    target: is(count, 9),
    refusals: ['does not lead from case 1', leadsOn(1)],
  },
  'a move back into step 0': {
    lemmas: tableFor(is(count, 0), caseOf([], [[0]])),
    target: is(count, 1),
    refusals: ['malformed', leadsOn(0)],
  },
  'a name that ties an input to an earlier one': {
    system: systemWith([
      { variable: count, initial: free, next: count },
      { variable: slow, initial: number(0), next: terms.xor(count, free) },
    ]),
    lemmas: tableFor(
      is(slow, 0),
      caseOf([], [[1]], NAMED),
      caseOf(
        [
          [count, given],
          [slow, number(0)],
        ],
        [[1]],
        NAMED,
      ),
    ),
    target: is(slow, 1),
    refusals: ['is not new', leadsOn(1)],
  },
  'a case in which the invariant fails': {
    lemmas: tableFor(isNot(count, 2), caseOf([], [[1]]), caseOf([], [[1]])),
    target: is(count, 2),
    refusals: ['fails in its case 1', 'lemma 0 holds in its case 1'],
  },
  'a lemma that is false at first': {
    lemmas: [{ invariant: is(slow, 1), depth: 1 }],
    target: is(slow, 0),
    refusals: ['fails in step 0', 'lemma 0 holds in step 0'],
  },
  'a base case that fails in its last step': {
    lemmas: [{ invariant: is(count, 0), depth: 2 }],
    target: is(count, 1),
    refusals: ['fails in step 1', 'lemma 0 holds in step 1'],
  },
  'a lemma that is not inductive': {
    lemmas: [{ invariant: isNot(count, 7), depth: 3 }],
    target: is(count, 7),
    refusals: ['not inductive', 'lemma 0 is inductive at depth 3'],
  },
  'a lemma that rests on a later one': {
    lemmas: [
      { invariant: isNot(count, 7), depth: 0 },
      { invariant: terms.not(terms.eq(terms.xor(count, slow), terms.xor(number(7), slow))), depth: 0 },
    ],
    target: is(count, 7),
    refusals: ['not inductive', 'lemma 0 is inductive at depth 0'],
  },
  'lemmas that say too little': {
    lemmas: [{ invariant: terms.ult(slow, number(2)), depth: 1 }],
    target: is(slow, 1),
    refusals: ['do not imply', 'the lemmas settle p'],
  },
  'auxiliary state that redefines a register': {
    auxiliary: [{ variable: count, initial: number(0), next: count }],
    lemmas: [{ invariant: is(count, 0), depth: 1 }],
    target: is(count, 1),
    refusals: ['is not new', NOTHING_RESTRICTED],
  },
  'auxiliary state that drives an input': {
    auxiliary: [{ variable: free, next: number(0) }],
    lemmas: [{ invariant: terms.ult(count, number(2)), depth: 2 }],
    system: systemWith([
      { variable: count, initial: number(0), next: terms.ite(is(slow, 1), free, number(0)) },
      { variable: slow, initial: number(0), next: number(1) },
    ]),
    target: is(count, 5),
    refusals: ['is not new', NOTHING_RESTRICTED],
  },
  'an initial value that contradicts itself': {
    auxiliary: [{ variable: extra, initial: terms.not(extra), next: extra }],
    lemmas: [{ invariant: terms.and(is(extra, 0), is(slow, 1)), depth: 1 }],
    target: is(slow, 0),
    refusals: ['depends on itself', NOTHING_RESTRICTED],
  },
  'initial values that together tie an input': {
    auxiliary: [
      { variable: extra, initial: terms.add(other, free) },
      { variable: other, initial: extra },
    ],
    system: systemWith([{ variable: count, initial: free, next: count }]),
    lemmas: [{ invariant: terms.and(is(count, 0), terms.ule(terms.and(extra, other), extra)), depth: 1 }],
    target: is(count, 1),
    refusals: ['depends on itself', NOTHING_RESTRICTED],
  },
  'an index with an initial value': {
    auxiliary: [{ ...rigid, initial: number(0) }],
    lemmas: [{ invariant: is(index, 0), depth: 1, forAll: { index, instances: [count] } }],
    target: is(count, 1),
    refusals: ['not arbitrary', ARBITRARY],
  },
  'an index that changes': {
    auxiliary: [{ variable: index, next: number(0) }],
    lemmas: [{ invariant: terms.or(is(slow, 0), is(index, 0)), depth: 1, forAll: { index, instances: [number(1)] } }],
    target: is(slow, 1),
    refusals: ['not arbitrary', ARBITRARY],
  },
  'an index that feeds other state': {
    auxiliary: [rigid, { variable: extra, initial: index, next: extra }],
    lemmas: [{ invariant: terms.eq(extra, index), depth: 1, forAll: { index, instances: [count, number(0)] } }],
    target: is(count, 1),
    refusals: ['not arbitrary', ARBITRARY],
  },
  'an index that an assumption reads': {
    system: systemWith([counter], { constraints: [is(free, 0)] }),
    lemmas: [{ invariant: is(free, 0), depth: 0, forAll: { index: free, instances: [count] } }],
    target: is(count, 1),
    refusals: ['not arbitrary', ARBITRARY],
  },
  'a simple path without the state that the lemma reads': {
    lemmas: [{ invariant: isNot(count, 7), depth: 1, distinct: [] }],
    target: is(count, 7),
    refusals: ['simple path', SIMPLE_PATH],
  },
  'a simple path without the state that feeds its own': {
    lemmas: [{ invariant: is(slow, 0), depth: 2, distinct: [slow] }],
    target: is(slow, 1),
    refusals: ['simple path', SIMPLE_PATH],
  },
  'a simple path without the state that an assumption reads': {
    system: systemWith([counter, { variable: slow, initial: number(0), next: free }], {
      constraints: [terms.or(is(count, 9), is(free, 0))],
    }),
    lemmas: [{ invariant: is(slow, 0), depth: 2, distinct: [slow] }],
    target: is(slow, 1),
    refusals: ['simple path', SIMPLE_PATH],
  },
  'a simple path without an input that step 0 is tied to': {
    system: systemWith([], { initialConstraints: [is(free, 0)] }),
    lemmas: [{ invariant: is(free, 0), depth: 1, distinct: [] }],
    target: is(free, 1),
    refusals: ['simple path', SIMPLE_PATH],
  },
};

describe('the obligations of a proof', () => {
  before(loadZ3);

  for (const [fault, { system = COUNTERS, target, refusals, ...proof }] of Object.entries(FALSE_PROOFS))
    it(`refuse ${fault}`, () => {
      expect(() => finish(new ProofChecker(system).check(proof, target))).to.throw(Rejection, refusals[0]);
      expect(refusedByZ3(system, [{ name: 'p', target, proof }])).to.have.members(refusals.slice(1));
    });

  it('accept auxiliary state, an index and a simple path that are sound', () => {
    const memory = terms.variable('memory', 4, 4);
    const system = systemWith([
      {
        variable: memory,
        initial: terms.fill(4, number(0)),
        next: terms.write(memory, free, terms.read(memory, count)),
      },
      {
        variable: count,
        initial: number(0),
        next: terms.ite(is(count, 5), terms.ite(is(free, 0), count, number(6)), number(0)),
      },
    ]);
    const proof = {
      auxiliary: [{ variable: extra, initial: other, next: extra }, { variable: other, initial: count }, rigid],
      lemmas: [
        { invariant: isNot(count, 6), depth: 2, distinct: [count] },
        { invariant: is(extra, 0), depth: 1 },
        { invariant: is(terms.read(memory, index), 0), depth: 1, forAll: { index, instances: [count] } },
      ],
    };
    const target = terms.or(is(count, 6), is(terms.read(memory, count), 1));
    const checked = finish(new ProofChecker(system).check(proof, target));
    expect(refusedByZ3(system, [{ name: 'p', target, proof: checked }])).to.have.members([]);
  });
});

describe('a checker that has seen other proofs', () => {
  before(loadZ3);

  const system = systemWith([
    { variable: count, initial: number(0), next: count },
    { variable: slow, initial: number(0), next: terms.add(slow, count) },
  ]);
  const watcher = { variable: extra, initial: number(0), next: extra };
  const helper = { invariant: terms.and(is(count, 0), is(extra, 0)), depth: 1 };
  const lemma = { invariant: is(slow, 0), depth: 1 };
  const first = { lemmas: [helper, lemma], auxiliary: [watcher] };

  for (const [way, warm] of Object.entries({
    checked: (checker) => finish(checker.check(first)),
    admitted: (checker) => checker.admit(first),
  }))
    it(`returns a lemma that it has ${way} as it held then, with its helper`, () => {
      const checker = new ProofChecker(system);
      warm(checker);
      const proof = finish(checker.check({ lemmas: [{ ...lemma, depth: 0 }] }, is(slow, 1)));
      expect(proof).to.deep.equal(first);
      expect(refusedByZ3(system, [{ name: 'p', target: is(slow, 1), proof }])).to.have.members([]);
    });

  it('keeps nothing of a lemma that it has refused', () => {
    const checker = new ProofChecker(system);
    for (let turn = 0; turn < 2; turn++) expect(() => finish(checker.check({ lemmas: [lemma] }))).to.throw(Rejection);
  });

  for (const [fault, state, reason] of [
    ['defines a variable in another way', { ...watcher, initial: number(1) }, 'defined twice'],
    ['redefines a register', { variable: count, next: number(1) }, 'is not new'],
    [
      'reads a variable that a later proof could define',
      { variable: other, initial: terms.variable('later', 4) },
      'of no system',
    ],
    ['reads an index', { variable: other, initial: index }, 'must stay arbitrary'],
  ] as const)
    it(`neither admits nor passes auxiliary state that ${fault}`, () => {
      const checker = new ProofChecker(system);
      const forAll = { index, instances: [count] };
      checker.admit(first);
      checker.admit({
        lemmas: [{ invariant: terms.ule(terms.and(index, slow), index), depth: 0, forAll }],
        auxiliary: [rigid],
      });
      const proof = { lemmas: [], auxiliary: [state] };
      expect(() => checker.admit(proof)).to.throw(Rejection, reason);
      expect(() => finish(checker.check(proof))).to.throw(Rejection, reason);
    });

  it('gives proofs whose certificate grows in step with their number, though each rests on all before it', () => {
    const sizeFor = (length: number) => {
      const stages = Array.from({ length }, (_, stage) => terms.variable(`stage${stage}`, 4));
      const pipeline = systemWith(
        stages.map((variable, stage) => ({ variable, initial: number(0), next: stages[stage - 1] ?? number(0) })),
      );
      const lemmas = stages.map((stage) => ({ invariant: is(stage, 0), depth: 1 }));
      const checker = new ProofChecker(pipeline);
      const claims = stages.map((stage, position) => ({
        name: stage.name,
        target: isNot(stage, 0),
        proof: finish(checker.check({ lemmas: lemmas.slice(0, position + 1).slice(-2) }, isNot(stage, 0))),
      }));
      expect(claims.at(-1)!.proof.lemmas).to.deep.equal(lemmas);
      expect(refusedByZ3(pipeline, length < 50 ? claims : claims.slice(0, 1))).to.have.members([]);
      return certificateText(pipeline, claims).length;
    };
    expect(sizeFor(200)).to.be.below(11 * sizeFor(20));
  });
});
