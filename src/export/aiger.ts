// A Model as AIGER 1.9. Its properties become bad-state and justice properties.
import { systemOf, type Model } from '../ir/model.js';
import { allVariables } from '../ir/transition-system.js';
import { InputError } from '../source/diagnostics.js';
import { FALSE, TRUE, type Aig, type Edge } from '../ir/aig/aig.js';
import { coneOf } from '../ir/aig/traverse.js';
import { BlastedSystem } from '../ir/blast/blasted-system.js';
import { GaveUp } from '../base/memory.js';
import { finish } from '../base/work.js';
import { isArray, type Term } from '../ir/terms/term.js';
import { obligationsOf } from '../certify/obligations.js';

export function writeAiger(model: Model, format: 'binary' | 'ascii' = 'binary'): Buffer {
  const { terms } = model;
  const obligations = obligationsOf(model);
  const system = systemOf(model);
  const blasted = new BlastedSystem(system);
  const edgeOf = (condition: Term): Edge => {
    try {
      return finish(blasted.include(condition));
    } catch (error) {
      if (!(error instanceof GaveUp)) throw error;
      throw new InputError(`cannot write AIGER: ${error.message}; BTOR2 and SMT-LIB keep words and memories whole`);
    }
  };
  edgeOf(terms.true);
  const bad = obligations.bad.map(({ target }) => edgeOf(target));
  const justice = obligations.justice.map(({ conditions }) => conditions.map(edgeOf));
  const fairness = obligations.fairness.map(edgeOf);
  const circuit = blasted.circuit([]);
  const { aig, inputs, constraints } = circuit;
  const roots = [...bad, ...justice.flat(), ...fairness, ...constraints];
  const used = new Set(coneOf(aig, [...roots, ...circuit.latches.map((latch) => latch.next)]));
  const names = bitNames(blasted, allVariables(system));
  const latches = circuit.latches.filter(({ current }) => names.has(current) || used.has(current >> 1));

  const gates = [...used].filter((node) => aig.isAnd(node));
  const order = [FALSE, ...inputs, ...latches.map((latch) => latch.current), ...gates.map((node) => 2 * node)];
  const numbers = new Map(order.map((edge, index) => [edge >> 1, index]));
  const literal = (edge: Edge): number => 2 * numbers.get(edge >> 1)! + (edge & 1);
  const isAscii = format === 'ascii';
  const counts = [
    order.length - 1,
    inputs.length,
    latches.length,
    0,
    gates.length,
    bad.length,
    constraints.length,
    justice.length,
    fairness.length,
  ];
  while (counts.length > 5 && counts.at(-1) === 0) counts.pop();
  const head = [
    [isAscii ? 'aag' : 'aig', ...counts].join(' '),
    ...(isAscii ? inputs.map(literal) : []),
    ...latches.map(({ current, next, initial }) => {
      const reset = initial === undefined ? [literal(current)] : initial ? [TRUE] : [];
      return [...(isAscii ? [literal(current)] : []), literal(next), ...reset].join(' ');
    }),
    ...bad.map(literal),
    ...constraints.map(literal),
    ...justice.map(({ length }) => length),
    ...justice.flat().map(literal),
    ...fairness.map(literal),
  ];
  const symbols = Object.entries({
    i: inputs.map((input) => names.get(input)),
    l: latches.map(({ current }) => names.get(current)),
    b: obligations.bad.map(({ name }) => name),
    j: obligations.justice.map(({ name }) => name),
  }).flatMap(([letter, listed]) => symbolLines(letter, listed));
  return Buffer.concat([text(head), gateSection(aig, gates, literal, isAscii), text(symbols)]);
}

const text = (lines: readonly (string | number)[]): Buffer => Buffer.from(lines.map((line) => `${line}\n`).join(''));

function symbolLines(letter: string, names: readonly (string | undefined)[]): string[] {
  return names.flatMap((name, index) => (name ? [`${letter}${index} ${name.replace(/\p{Cc}/gu, ' ')}`] : []));
}

function bitNames(blasted: BlastedSystem, variables: readonly Term[]): Map<Edge, string> {
  const names = new Map<Edge, string>();
  for (const variable of variables) {
    const { name, width } = variable;
    blasted.bitsOf(variable).forEach((bit, position) => {
      const word = isArray(variable) ? `[${Math.floor(position / width)}]` : '';
      names.set(bit, `${name}${word}${width > 1 ? `[${position % width}]` : ''}`);
    });
  }
  return names;
}

function gateSection(aig: Aig, gates: readonly number[], literal: (edge: Edge) => number, isAscii: boolean): Buffer {
  const rows = gates.map((node) => [2 * node, aig.left(node), aig.right(node)].map(literal).sort((a, b) => b - a));
  if (isAscii) return text(rows.map((row) => row.join(' ')));
  const bytes: number[] = [];
  for (const [own, left, right] of rows) {
    for (let delta of [own - left, left - right]) {
      for (; delta >= 128; delta >>>= 7) bytes.push((delta & 127) | 128);
      bytes.push(delta);
    }
  }
  return Buffer.from(bytes);
}
