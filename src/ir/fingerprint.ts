import { systemOf, type Model } from './model.js';
import type { Term } from './terms/term.js';
import { fold } from './terms/traverse.js';

function mixed(hash: number, value: number): number {
  const product = Math.imul(hash ^ value, 0x9e3779b1);
  return (product ^ (product >>> 15)) + 1;
}

function withText(hash: number, text: string): number {
  for (let index = 0; index < text.length; index++) hash = mixed(hash, text.charCodeAt(index));
  return mixed(hash, text.length);
}

/** Hashes terms by their structure and the names of their variables, so alike in any table of terms. */
export function termHasher(): (root: Term) => number {
  const hashes = new Map<Term, number>();
  const compute = ({ operator, width, indexWidth, low, value, name, operands }: Term): number => {
    const own = withText(0, operands.length > 0 ? operator : `${name} ${value.toString(16)}`);
    return [width, indexWidth, low, ...operands.map((operand) => hashes.get(operand)!)].reduce(mixed, own);
  };
  return (root) => fold(root, hashes, compute);
}

/** A word that almost surely changes when the design, an assumption or a property does. No verdict may rest on it. */
export function fingerprintOf(model: Model): string {
  const hashOf = termHasher();
  let hash = 0;
  const add = (terms: readonly (Term | undefined)[] = []): void => {
    for (const term of terms) hash = mixed(hash, term ? hashOf(term) : 0);
    hash = mixed(hash, terms.length);
  };
  const { states, initialConstraints, constraints } = systemOf(model);
  for (const { variable, initial, next } of states) add([variable, initial, next]);
  for (const terms of [initialConstraints, constraints, model.fairness]) add(terms);
  for (const { fairness } of model.assumptions) add(fairness);
  for (const { name, kind, target, justice = [] } of model.properties) {
    hash = withText(hash, `${kind} ${name}`);
    add([target, ...justice]);
  }
  return (hash >>> 0).toString(16).padStart(8, '0');
}
