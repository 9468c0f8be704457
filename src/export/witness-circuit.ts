// A proof as a witness circuit, which Certifaiger checks: a circuit that simulates the model, and whose property is
// inductive in one step and implies the model's (Yu, Biere and Heljanko).
//
// It has the model's inputs and latches first, which is how they are matched, and then the proofs' auxiliary state. For
// lemmas of depth k it also keeps the k - 1 steps before the present one, each with a flag that says whether the run is
// that old. Its property is that the steps it holds follow one another, meet the constraints and all lemmas, and start
// in an initial state if there are fewer than k. Each lemma then holds in the next step by its base case or by its step.
import { Aig, FALSE, negate, TRUE, type Edge } from '../ir/aig/aig.js';
import { Blaster } from '../ir/blast/blaster.js';
import { systemOf, type Model } from '../ir/model.js';
import type { Proof } from '../ir/proof.js';
import type { Term } from '../ir/terms/term.js';
import { initialConditions, statesByVariable } from '../ir/transition-system.js';
import { aigerFile, type AigerLatch } from './aiger-file.js';

/** Why the proofs cannot be put as such a circuit, if they cannot. */
export function obstacleToCircuit(model: Model, proofs: readonly Proof[]): string | undefined {
  if (model.properties.some(({ justice }) => justice)) return 'the model has a justice property';
  if (model.initialConstraints.length > 0) return "the model's reset functions form a cycle";
  const isPlain = proofs.every(({ lemmas }) =>
    lemmas.every(({ distinct, forAll, table }) => !distinct && !forAll && !table),
  );
  return isPlain ? undefined : 'a proof is not by plain induction; try another --engine';
}

/** `proofs` settle all properties of a Model that was read from AIGER. */
export function writeWitnessCircuit(model: Model, proofs: readonly Proof[], isAscii: boolean): Buffer {
  const { terms } = model;
  const aig = new Aig();
  const system = systemOf(model, [...statesByVariable(proofs.flatMap(({ auxiliary = [] }) => auxiliary)).values()]);
  const lemmas = [...new Set(proofs.flatMap((proof) => proof.lemmas))];
  const claims = [
    ...lemmas.map(({ invariant }) => invariant),
    ...model.properties.map(({ target }) => terms.not(target)),
  ];
  const depth = lemmas.reduce((deepest, lemma) => Math.max(deepest, lemma.depth), 1);
  const variables = [...system.inputs, ...system.states.map(({ variable }) => variable)];
  const allIn = (step: Blaster, conditions: readonly Term[]): Edge =>
    aig.andAll(conditions.map((each) => step.bit(each)));

  // The present step comes first, and each other is the one before.
  const steps = Array.from({ length: depth }, () => new Blaster(aig));
  const [present] = steps;
  const inputs = system.inputs.flatMap((input) => present.bits(input));
  const latches = system.states.flatMap(({ variable, initial, next }) =>
    present.bits(variable).map((current, bit): AigerLatch => ({
      current,
      next: next ? present.bits(next)[bit] : inputs[inputs.push(aig.input()) - 1],
      reset: initial ? present.bits(initial)[bit] : current,
    })),
  );
  const conditions = [allIn(present, claims)];
  let isAsOld = TRUE;
  for (const [age, later] of steps.slice(0, -1).entries()) {
    const [earlier, isOlder] = [steps[age + 1], aig.input()];
    latches.push({ current: isOlder, next: isAsOld, reset: FALSE });
    for (const variable of variables)
      earlier
        .bits(variable)
        .forEach((current, bit) => latches.push({ current, next: later.bits(variable)[bit], reset: FALSE }));
    const follows = system.states.flatMap(({ variable, next }) =>
      next ? earlier.bits(next).map((edge, bit) => negate(aig.xor(edge, later.bits(variable)[bit]))) : [],
    );
    const isRun = aig.andAll([isAsOld, ...follows, allIn(earlier, system.constraints), allIn(earlier, claims)]);
    conditions.push(
      aig.or(negate(isOlder), isRun),
      aig.orAll([negate(isAsOld), isOlder, allIn(later, initialConditions(system))]),
    );
    isAsOld = isOlder;
  }
  const constraints = system.constraints.map((each) => present.bit(each));
  return aigerFile({ aig, inputs, latches, constraints, bad: [negate(aig.andAll(conditions))] }, isAscii);
}
