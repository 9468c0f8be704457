// A Model as AIGER 1.9. Its properties become bad-state and justice properties.
import { uniqueNames } from './obligations.js';
import { GaveUp } from '../base/memory.js';
import { finish } from '../base/work.js';
import { obligationsOf } from './obligations.js';
import { FALSE, TRUE, type Edge } from '../ir/aig/aig.js';
import type { Circuit } from '../ir/aig/circuit.js';
import { coneOf } from '../ir/aig/traverse.js';
import { BlastedSystem } from '../ir/blast/blasted-system.js';
import { systemOf, type Model } from '../ir/model.js';
import { isArray, type Term } from '../ir/terms/term.js';
import { allVariables } from '../ir/transition-system.js';
import { InputError } from '../source/diagnostics.js';
import { aigerFile } from './aiger-file.js';

export function writeAiger(model: Model, format: 'binary' | 'ascii' = 'binary'): Buffer {
  const obligations = obligationsOf(model);
  const system = systemOf(model);
  const blasted = new BlastedSystem(system, false);
  const circuit = circuitOf(blasted, [
    ...obligations.bad.map(({ target }) => target),
    ...obligations.justice.flatMap(({ conditions }) => conditions),
    ...obligations.fairness,
  ]);
  const edgeOf = (condition: Term): Edge => blasted.bitsOf(condition)[0];
  const bad = obligations.bad.map(({ target }) => edgeOf(target));
  const justice = obligations.justice.map(({ conditions }) => conditions.map(edgeOf));
  const fairness = obligations.fairness.map(edgeOf);
  const { aig, inputs, constraints } = circuit;
  const roots = [...bad, ...justice.flat(), ...fairness, ...constraints];
  const used = new Set(coneOf(aig, [...roots, ...circuit.latches.map((latch) => latch.next)]));
  const names = bitNames(blasted, allVariables(system));
  names.delete(FALSE);
  names.delete(TRUE);
  const latches = circuit.latches.filter(({ current }) => names.has(current) || used.has(current >> 1));

  const symbols = {
    i: inputs.map((input) => names.get(input)),
    l: latches.map(({ current }) => names.get(current)),
    b: obligations.bad.map(({ name }) => name),
    j: obligations.justice.map(({ name }) => name),
  };
  const withResets = latches.map(({ current, next, initial }) => ({
    current,
    next,
    reset: initial === undefined ? current : initial ? TRUE : FALSE,
  }));
  return aigerFile(
    { aig, inputs, latches: withResets, bad, constraints, justice, fairness, symbols },
    format === 'ascii',
  );
}

function bitNames(blasted: BlastedSystem, variables: readonly Term[]): Map<Edge, string> {
  const names = new Map<Edge, string>();
  const unique = uniqueNames((name) => name);
  for (const variable of variables) {
    const [name, width] = [unique(variable.name), variable.width];
    blasted.bitsOf(variable).forEach((bit, position) => {
      const word = isArray(variable) ? `[${Math.floor(position / width)}]` : '';
      names.set(bit, `${name}${word}${width > 1 ? `[${position % width}]` : ''}`);
    });
  }
  return names;
}

function circuitOf(blasted: BlastedSystem, targets: readonly Term[]): Circuit {
  try {
    return finish(blasted.blast(targets));
  } catch (error) {
    if (!(error instanceof GaveUp)) throw error;
    throw new InputError(`cannot write AIGER: ${error.message}; BTOR2 and SMT-LIB keep words and memories whole`);
  }
}
