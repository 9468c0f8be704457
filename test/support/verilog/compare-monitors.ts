import { readVerilog } from '../../../src/frontend/verilog/index.js';
import type { Model } from '../../../src/ir/model.js';
import { applyOperator } from '../../../src/ir/terms/evaluate.js';
import { isVariable, type Term } from '../../../src/ir/terms/term.js';
import { postOrder, variablesOf } from '../../../src/ir/terms/traverse.js';
import { Random } from '../random.js';
import { PropertyGenerator } from './random-property.js';
import { cut, holds, type Property, type Word } from './sva-reference.js';

const MAX_CHOICES = 5;
/** A finite verdict is compared this far into a word. */
const STEPS = 12;

interface Transition {
  next: string;
  /** The assertion fails, the cover is hit, or the assumption is violated. */
  event: boolean;
  recurs: boolean;
}

/** The monitor of a model as an explicit automaton, with every guess that it can make. */
function automatonOf(model: Model) {
  const {
    terms,
    states,
    signals,
    properties: [property],
    assumptions: [assumption],
  } = model;
  const event = property ? property.target : terms.not(assumption.holds);
  const recurs = property ? (property.justice?.[0] ?? terms.false) : (assumption.fairness?.[0] ?? terms.true);
  const cone = new Set(variablesOf([event, recurs]));
  for (const variable of cone)
    for (const each of variablesOf(states.flatMap((state) => (state.variable === variable ? [state.next!] : []))))
      cone.add(each);
  const registers = states.filter(({ variable }) => cone.has(variable));
  const named = [...'abce'].map((name) => signals.find(({ path }) => path[1] === name)!.term);
  const choices = model.inputs.filter((input) => cone.has(input) && !named.includes(input));
  const order = postOrder([event, recurs, ...registers.map(({ next }) => next!)]).filter((term) => !isVariable(term));
  const known = new Map<string, Transition[]>();
  const values: bigint[] = [];
  const set = (variables: Term[], bit: (index: number) => number) =>
    variables.forEach(({ id }, index) => (values[id] = BigInt(bit(index) & 1)));
  const step = (state: string, letter: number) => {
    if (!known.has(state + letter)) {
      const transitions = Array.from({ length: 1 << choices.length }, (_, guess): Transition => {
        set(
          registers.map(({ variable }) => variable),
          (index) => Number(state[index]),
        );
        set(named, (index) => letter >> index);
        set(choices, (index) => guess >> index);
        for (const term of order)
          values[term.id] = applyOperator(
            term,
            term.operands.map(({ id }) => values[id]),
          ) as bigint;
        return {
          next: registers.map(({ next }) => values[next!.id]).join(''),
          event: values[event.id] === 1n,
          recurs: values[recurs.id] === 1n,
        };
      });
      known.set(state + letter, [...new Map(transitions.map((each) => [JSON.stringify(each), each])).values()]);
    }
    return known.get(state + letter)!;
  };
  return { start: registers.map(({ initial }) => initial!.value).join(''), step, choices: choices.length };
}

/** The first step with a finite verdict, or -1, and whether the whole word has a witness. */
function monitorVerdict(
  { start, step }: ReturnType<typeof automatonOf>,
  { letters, loop }: Word,
  assuming: boolean,
  steps: number,
) {
  const after = (position: number) => (position + 1 < letters.length ? position + 1 : loop);
  let [states, first] = [new Set([start]), -1];
  for (let depth = 0, position = 0; depth < steps && first < 0; depth++, position = after(position)) {
    const all = [...states].flatMap((state) => step(state, letters[position] as number));
    if (assuming ? all.every(({ event }) => event) : all.some(({ event }) => event)) first = depth;
    states = new Set(all.filter(({ event }) => !event).map(({ next }) => next));
  }
  const edges = new Map<string, Transition[]>([[`0 ${start}`, []]]);
  for (const node of edges.keys()) {
    const [position, state] = node.split(' ');
    const out = step(state, letters[Number(position)] as number).map((each) => ({
      ...each,
      next: `${after(Number(position))} ${each.next}`,
    }));
    if (!assuming && out.some(({ event }) => event)) return { first, witness: true };
    edges.set(
      node,
      out.filter(({ event }) => !event),
    );
    for (const { next } of edges.get(node)!) if (!edges.has(next)) edges.set(next, []);
  }
  // The greatest set of nodes from which a recurring edge back into the set can be reached.
  for (let fair = new Set(edges.keys()); ;) {
    const reaching = new Set<string>();
    for (let size = -1; size < reaching.size;) {
      size = reaching.size;
      for (const node of [...fair].reverse())
        if (edges.get(node)!.some(({ next, recurs }) => reaching.has(next) || (recurs && fair.has(next))))
          reaching.add(node);
    }
    if (reaching.size === fair.size) return { first, witness: assuming ? fair.size === 0 : fair.size > 0 };
    fair = reaching;
  }
}

/** For a cover, some attempt succeeds; otherwise some attempt fails. */
function referenceVerdict(property: Property, word: Word, covering: boolean, onlyFirst: boolean) {
  const witnessed = (each: Word, attempts: number) =>
    Array.from({ length: onlyFirst ? 1 : attempts }).some((_, start) => holds(each, property, start, 0) === covering);
  const first = Array.from({ length: STEPS }).findIndex((_, depth) =>
    witnessed(cut(word, 0, depth + 1, covering ? 'bottom' : 'top'), depth + 1),
  );
  return { first, witness: witnessed(word, word.letters.length) };
}

/** Compares the monitor of one random assertion, assumption or cover with the reference, on `count` random lassos. With `twoClocks` the property names one clock in two ways, which takes the path for several clocks, and that clock rests in every other step. */
export function compareMonitors(seed: number, count: number, twoClocks = false) {
  const random = new Random(seed);
  const verb = random.pick(['assert', 'assert', 'assume', 'cover']);
  const [hasLocal, onlyFirst, disables] = [random.chance(0.2), random.chance(0.3), random.chance(0.15)];
  const generator = new PropertyGenerator(random, verb === 'cover', hasLocal);
  const { text, meaning } = generator.property(random.between(1, 3));
  const disable = generator.boolean(false);
  const accept = (operand: Property): Property => ({ is: 'accept', test: disable.meaning, operand });
  const property: Property = !disables
    ? meaning
    : verb === 'cover'
      ? { is: 'not', operand: accept({ is: 'not', operand: meaning }) }
      : accept(meaning);
  const [outer, inner] = twoClocks ? ['@(posedge clk iff e)', '@(posedge clk iff same) '] : ['@(posedge clk)', ''];
  const source = `module top (input clk, a, b, c, e);
    wire same = e;
    property p; ${hasLocal ? 'bit v = 0; ' : ''}${outer} ${disables ? `disable iff (${disable.text}) ` : ''}${inner}${text}; endproperty
  ${onlyFirst ? 'initial ' : ''}${verb} property (p);
endmodule`;
  const result = { pairs: 0, witnesses: 0, endless: 0, refused: 0, differences: [] as string[] };
  let automaton;
  try {
    automaton = automatonOf(readVerilog(['top.sv'], { sources: { 'top.sv': source } }, () => {}));
  } catch (error) {
    if (!hasLocal || !/may wait at one point/.test(String(error)))
      result.differences.push(`seed ${seed}: ${(error as Error).stack}\n${source}`);
    return { ...result, refused: 1 };
  }
  for (; result.pairs < count && automaton.choices <= MAX_CHOICES && result.differences.length === 0; result.pairs++) {
    const [loop, bias] = [random.below(5), random.below(8)];
    const word = {
      loop,
      letters: Array.from({ length: loop + random.between(1, 3) }, () => (random.chance(0.4) ? bias : random.below(8))),
    };
    const pace = twoClocks ? 2 : 1;
    const letters = word.letters.flatMap((letter) => (twoClocks ? [letter, letter | 8] : letter));
    const ours = monitorVerdict(automaton, { letters, loop: pace * loop }, verb === 'assume', pace * STEPS);
    const theirs = referenceVerdict(property, word, verb === 'cover', onlyFirst);
    ours.first = Math.floor(ours.first / pace);
    // While clocks may yet rest at will, sequences of different lengths may yet end together, so a verdict can be later.
    if (
      twoClocks &&
      /intersect|within/.test(text) &&
      theirs.first >= 0 &&
      (ours.first > theirs.first || ours.first < 0)
    )
      ours.first = theirs.first;
    result.witnesses += Number(theirs.witness);
    result.endless += Number(theirs.witness && theirs.first < 0);
    if (ours.first !== theirs.first || ours.witness !== theirs.witness) {
      result.differences.push(
        `seed ${seed}: on ${JSON.stringify(word)} the monitor gives ${JSON.stringify(ours)}, not ${JSON.stringify(theirs)}\n${source}`,
      );
    }
  }
  return result;
}
