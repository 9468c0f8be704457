// AIGER 1.9, ASCII and binary, with reset functions: a latch may start at the value of any literal.
// In a file with no bad-state and no justice properties, the outputs are the bad states.
import { parse } from 'node:path';
import type { Model, Signal } from '../../ir/model.js';
import type { SourcePosition } from '../../source/diagnostics.js';
import { readUncompressed } from '../../source/compressed.js';
import { uncompressedName } from '../../source/compression.js';
import { decodeText } from '../../source/files.js';
import { withoutCyclicInitialValues } from '../initial-values.js';
import type { Term } from '../../ir/terms/term.js';
import { Terms } from '../../ir/terms/terms.js';
import { Scanner } from './scanner.js';

const MAX_VARIABLES = 1 << 24;
/** A binary file spends no byte on an input, so its size does not limit their number. */
const MAX_INPUTS = 1 << 20;

type Section = 'i' | 'l' | 'o' | 'b' | 'c' | 'j' | 'f';

interface Entry {
  readonly literals: number[];
  readonly location: SourcePosition;
  name?: string;
}

interface Contents {
  readonly sections: Record<Section, Entry[]>;
  /** By the literal that they define. */
  readonly gates: Map<number, Entry>;
}

export function readAiger(file: string, bytes = readUncompressed(file)): Model {
  // The ASCII form is text, which an editor may have saved in any way.
  const isBinary = bytes.toString('latin1', 0, 3) === 'aig';
  const scanner = new Scanner(file, isBinary ? bytes : Buffer.from(decodeText(bytes)));
  const contents = readContents(scanner);
  readSymbols(scanner, contents.sections);
  return modelOf(parse(uncompressedName(file)).name, contents, scanner);
}

function readContents(scanner: Scanner): Contents {
  const header = /^(aag|aig)((?:\s+\d{1,10}){5,9})\s*$/.exec(scanner.line('a header'));
  if (!header) scanner.fail("expected a header: 'aag' or 'aig', then the counts M I L O A and optionally B C J F");
  const isBinary = header[1] === 'aig';
  const [most, inputs, latches, outputs, ands, bad = 0, constraints = 0, justice = 0, fair = 0] = header[2]
    .trim()
    .split(/\s+/)
    .map(Number);
  if (most > MAX_VARIABLES || inputs > MAX_INPUTS)
    scanner.fail(`at most ${MAX_VARIABLES} variables and ${MAX_INPUTS} inputs can be read`);
  if (isBinary ? most !== inputs + latches + ands : most < inputs + latches + ands) {
    scanner.fail(`M must be ${isBinary ? '' : 'at least '}I + L + A, which is ${inputs + latches + ands}`);
  }

  const defined = new Set<number>();
  const entry = (literals: number[]): Entry => {
    const large = literals.find((literal) => literal > 2 * most + 1);
    if (large !== undefined) scanner.fail(`literal ${large} is beyond the header's ${most} variables`);
    return { literals, location: scanner.position };
  };
  const definition = (what: string, least: number, optional: number, implicit: () => number[]): Entry => {
    const literals = isBinary ? implicit() : scanner.numbers(what, least, least + optional);
    if (literals[0] < 2 || literals[0] % 2 === 1) scanner.fail(`${what} must start with an even literal other than 0`);
    if (defined.has(literals[0])) scanner.fail(`literal ${literals[0]} is defined twice`);
    defined.add(literals[0]);
    return entry(literals);
  };
  const nextLiteral = (): number => 2 * defined.size + 2;
  const repeat = <Item>(count: number, read: () => Item): Item[] => {
    const items: Item[] = [];
    while (items.length < count) items.push(read());
    return items;
  };
  const literalLines = (count: number, what: string): Entry[] =>
    repeat(count, () => entry(scanner.numbers(`the literal of ${what}`, 1)));

  const i = repeat(inputs, () => definition('an input', 1, 0, () => [nextLiteral()]));
  const l = repeat(latches, () =>
    definition('a latch', 2, 1, () => [nextLiteral(), ...scanner.numbers('a latch', 1, 2)]),
  );
  const o = literalLines(outputs, 'an output');
  const b = literalLines(bad, 'a bad state');
  const c = literalLines(constraints, 'a constraint');
  const sizes = repeat(justice, () => ({
    size: scanner.numbers('the size of a justice property', 1)[0],
    location: scanner.position,
  }));
  const j = sizes.map(({ size, location }) => ({
    literals: literalLines(size, 'a justice condition').map((each) => each.literals[0]),
    location,
  }));
  const f = literalLines(fair, 'a fairness constraint');
  const binaryGate = (): number[] => {
    const left = nextLiteral() - scanner.delta();
    const right = left - scanner.delta();
    return right >= 0 ? [nextLiteral(), left, right] : scanner.fail(`gate ${nextLiteral()} has a negative operand`);
  };
  const gates = repeat(ands, () => definition('a gate', 3, 0, binaryGate));
  return { sections: { i, l, o, b, c, j, f }, gates: new Map(gates.map((gate) => [gate.literals[0], gate])) };
}

function readSymbols(scanner: Scanner, sections: Contents['sections']): void {
  while (!scanner.isAtEnd) {
    const line = scanner.line('a symbol');
    // ABC's own extensions follow the comment's letter without a new line.
    if (/^c(?!\d)/.test(line)) return;
    if (line.trim() === '') continue;
    const symbol =
      /^([ilobcjf])(\d+)\s(.+)$/s.exec(line.trimEnd()) ?? scanner.fail("expected a symbol such as 'i0 name', or 'c'");
    const entry = sections[symbol[1] as Section][Number(symbol[2])] ?? scanner.fail('the file has no such entry');
    entry.name = symbol[3];
  }
}

function modelOf(top: string, { sections, gates }: Contents, scanner: Scanner): Model {
  const terms = new Terms();
  const taken = new Set<string>();
  for (const [letter, entries] of Object.entries(sections)) {
    entries.forEach((entry, index) => {
      for (entry.name ??= `${letter}${index}`; taken.has(entry.name);) entry.name += `_${letter}${index}`;
      taken.add(entry.name);
    });
  }
  const built = new Map<number, Term>([[0, terms.false]]);
  for (const { literals, name } of [...sections.i, ...sections.l]) built.set(literals[0], terms.variable(name!, 1));

  const signed = (literal: number): Term => (literal & 1 ? terms.not(built.get(literal - 1)!) : built.get(literal)!);
  // In the ASCII form gates come in any order.
  const termOf = (literal: number, user: Entry): Term => {
    const path = new Set<number>();
    for (const stack: [number, Entry][] = [[literal & ~1, user]]; !built.has(literal & ~1);) {
      const [own, { location }] = stack[stack.length - 1];
      const gate = gates.get(own) ?? scanner.fail(`nothing defines literal ${own}`, location);
      const [, left, right] = gate.literals;
      const missing = [left & ~1, right & ~1].find((operand) => !built.has(operand));
      path.add(own);
      if (missing === undefined) built.set(stack.pop()![0], terms.and(signed(left), signed(right)));
      else if (path.has(missing)) scanner.fail(`gate ${own} depends on itself`, gate.location);
      else stack.push([missing, gate]);
    }
    return signed(literal);
  };
  for (const [literal, gate] of gates) termOf(literal, gate);

  const first = (entry: Entry): Term => termOf(entry.literals[0], entry);
  const all = (entry: Entry): Term[] => entry.literals.map((literal) => termOf(literal, entry));
  const named = ({ name, location }: Entry): { name: string; location: SourcePosition } => ({
    name: `${top}.${name}`,
    location,
  });
  const signals = (entries: Entry[], kind: Signal['kind']): Signal[] =>
    entries.map((entry) => ({ path: [top, entry.name!], term: first(entry), kind, location: entry.location }));
  const states = sections.l.map((latch) => {
    const [own, next, reset = 0] = latch.literals;
    return {
      variable: first(latch),
      next: termOf(next, latch),
      initial: reset === own ? undefined : termOf(reset, latch),
    };
  });
  const bad = sections.b.length + sections.j.length > 0 ? sections.b : sections.o;
  return {
    terms,
    top,
    inputs: sections.i.map(first),
    ...withoutCyclicInitialValues(terms, states),
    assumptions: [
      ...sections.c.map((entry) => ({ ...named(entry), holds: first(entry) })),
      ...sections.f.map((entry) => ({ ...named(entry), holds: terms.true, fairness: all(entry) })),
    ],
    properties: [
      ...bad.map((entry) => ({ ...named(entry), kind: 'assert' as const, target: first(entry) })),
      ...sections.j.map((entry) => ({
        ...named(entry),
        kind: 'assert' as const,
        target: terms.false,
        justice: all(entry),
      })),
    ],
    signals: [...signals(sections.i, 'input'), ...signals(sections.l, 'register'), ...signals(sections.o, 'output')],
  };
}
