import { expect } from 'chai';
import { Terms } from '../../src/ir/terms/terms.js';
import { Ledger } from '../../src/portfolio/ledger.js';
import { questionsOf } from '../../src/portfolio/questions.js';

const terms = new Terms();
const [a, b, c] = ['a', 'b', 'c'].map((name) => terms.variable(name, 1));

function ledgerOf(parts: object[], bound = Infinity, assumptions: object[] = []) {
  const properties = parts.map((part, index) => ({ name: `p${index}`, kind: 'assert', ...part }));
  const model = { terms, top: 'top', inputs: [a, b, c], states: [], initialConstraints: [], signals: [] };
  const questions = questionsOf({ ...model, assumptions, properties } as never, properties as never);
  const ledger = new Ledger(questions, bound);
  const statuses = () => questions.properties.map((goals) => ledger.standing(goals).kind);
  return { ledger, goals: questions.properties, statuses, opened: ledger.review().opened, judged: questions.judged };
}

const proof = (goal) => ({ kind: 'unreachable' as const, goal, engine: 'any', proof: () => ({ lemmas: [] }) });
const trace = (goal) => ({ kind: 'reached' as const, goal, engine: 'any', trace: [new Map()] });
const clean = (goal, depth, isConfirmed) => ({ kind: 'clean' as const, goal, depth, engine: 'any', isConfirmed });

describe('the ledger', () => {
  it('asks once for a target that two properties share, and decides both', () => {
    const { ledger, opened } = ledgerOf([{ target: a }, { target: a }]);
    expect(opened).to.deep.equal([0]);
    ledger.record(proof(0));
    expect([ledger.review().decided.length, ledger.waitsFor]).to.deep.equal([2, 'nothing']);
  });

  it('holds a proof back until the premises are proved, but not a failure', () => {
    const { ledger, statuses } = ledgerOf([{ target: a }, { target: b }, { target: c, isPremise: true }]);
    ledger.record(proof(0));
    ledger.record(trace(1));
    expect(statuses()).to.deep.equal(['open', 'reached', 'open']);
    ledger.record(proof(2));
    expect(statuses()).to.deep.equal(['unreachable', 'reached', 'unreachable']);
  });

  it('counts under a bound only the clean steps of BMC on the unreduced design', () => {
    const { ledger, goals } = ledgerOf([{ target: a }], 5);
    ledger.record(clean(0, 9, false));
    ledger.review();
    expect([ledger.standing(goals[0]), ledger.waitsFor]).to.containSubset([{ depth: -1 }, 'verdicts']);
    ledger.record(clean(0, 9, true));
    ledger.review();
    expect([ledger.standing(goals[0]), ledger.waitsFor]).to.containSubset([{ depth: 5 }, 'proofs']);
  });

  it('seeks the trigger of a proof, and drops that of a failure', () => {
    const { ledger, goals } = ledgerOf([
      { target: a, trigger: b },
      { target: terms.not(a), trigger: c },
    ]);
    ledger.record(proof(goals[0].safety));
    ledger.record(trace(goals[1].safety));
    expect(ledger.review().closed).to.include(goals[1].vacuity[0]).and.not.include(goals[0].vacuity[0]);
    expect([ledger.waitsFor, ledger.trigger(goals[0])]).to.deep.equal(['triggers', 'undecided']);
    ledger.record(proof(goals[0].vacuity[0]));
    expect(ledger.trigger(goals[0])).to.equal('unreachable');
  });

  it('climbs the rungs of k-liveness one at a time', () => {
    const { ledger, goals, opened, statuses } = ledgerOf([{ target: terms.false, justice: [a] }]);
    const { lasso, rungs } = goals[0].liveness!;
    expect(opened).to.have.members([lasso, rungs[0]]);
    ledger.record(trace(rungs[0]));
    expect([ledger.review().opened, statuses()]).to.deep.equal([[rungs[1]], ['open']]);
    ledger.record(proof(rungs[1]));
    expect(ledger.review().closed).to.include(lasso);
    expect(statuses()).to.deep.equal(['unreachable']);
  });

  it('waits for a run that meets the assumptions', () => {
    const { ledger, goals, judged } = ledgerOf([{ target: a }], Infinity, [{ name: 'b', holds: b }]);
    ledger.record(proof(goals[0].safety));
    ledger.review();
    expect([ledger.waitsFor, ledger.judgedStep]).to.deep.equal(['verdicts', 'unknown']);
    ledger.record(proof(judged));
    expect(ledger.judgedStep).to.equal('none');
  });
});
