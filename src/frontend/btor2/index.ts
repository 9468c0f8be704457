import { parse } from 'node:path';
import type { Assumption, Model, Property, Signal } from '../../ir/model.js';
import type { State } from '../../ir/transition-system.js';
import { readUncompressed } from '../../source/compressed.js';
import { uncompressedName } from '../../source/compression.js';
import { decodeText } from '../../source/files.js';
import { withoutCyclicInitialValues } from '../initial-values.js';
import { isArray, type Term } from '../../ir/terms/term.js';
import { Terms } from '../../ir/terms/terms.js';
import { Line } from './line.js';
import { BINARY, UNARY } from './operators.js';
import { arraySort, pack, packedWidth, unpack, vectorSort, type Sort } from './sorts.js';

const WIDEST = 1 << 20;
const MAX_PACKED_BITS = 1 << 14;
const BOOLEAN = vectorSort(1);
const NUMERALS = new Map([
  ['const', { pattern: /^[01]+$/, prefix: '0b', what: 'binary digits' }],
  ['constd', { pattern: /^-?\d+$/, prefix: '', what: 'a decimal number' }],
  ['consth', { pattern: /^[0-9a-f]+$/i, prefix: '0x', what: 'hexadecimal digits' }],
]);

interface Node {
  readonly term: Term;
  readonly sort: Sort;
}

type OpenState = { -readonly [Key in keyof State]: State[Key] };

export function readBtor2(file: string, text = decodeText(readUncompressed(file))): Model {
  const reader = new Reader(parse(uncompressedName(file)).name);
  text.split('\n').forEach((content, index) => {
    const line = new Line(file, index + 1, content);
    if (!line.isEmpty) reader.read(line);
  });
  return reader.model();
}

class Reader {
  private readonly terms = new Terms();
  private readonly ids = new Set<number>();
  private readonly sorts = new Map<number, Sort>();
  private readonly nodes = new Map<number, Node>();
  private readonly inputs: Term[] = [];
  private readonly states = new Map<Term, OpenState>();
  private readonly assumptions: Assumption[] = [];
  private readonly properties: Property[] = [];
  private readonly signals: Signal[] = [];
  private readonly names = new Set<string>();

  constructor(private readonly top: string) {}

  read(line: Line): void {
    const id = line.natural('a node number');
    if (id === 0 || this.ids.has(id)) line.fail(`node number ${id} is ${id === 0 ? 'not positive' : 'used twice'}`);
    this.ids.add(id);
    const keyword = line.word('a keyword');
    switch (keyword) {
      case 'sort':
        this.sorts.set(id, this.declareSort(line));
        return;
      case 'input':
      case 'state':
        return this.declareVariable(line, id, keyword);
      case 'init':
      case 'next':
        return this.defineState(line, keyword === 'init' ? 'initial' : 'next');
      case 'output': {
        const { term } = this.node(line);
        return this.addSignal(line, term, 'output', this.uniqueName(line.symbol(), keyword, id));
      }
      case 'bad':
      case 'justice':
      case 'constraint':
      case 'fair':
        return this.declareProperty(line, id, keyword);
      default:
        return this.defineNode(line, id, keyword);
    }
  }

  model(): Model {
    const { terms, top, inputs, assumptions, properties, signals } = this;
    return {
      terms,
      top,
      inputs,
      ...withoutCyclicInitialValues(terms, [...this.states.values()]),
      assumptions,
      properties,
      signals,
    };
  }

  private declareSort(line: Line): Sort {
    if (line.matching(/^(bitvec|array)$/, "'bitvec' or 'array'") === 'bitvec') {
      const width = line.natural('a width');
      return width >= 1 && width <= WIDEST ? vectorSort(width) : line.fail(`a width must be from 1 to ${WIDEST}`);
    }
    const part = (): Sort => {
      const sort = this.sort(line);
      if (!sort.element || packedWidth(sort) <= MAX_PACKED_BITS) return sort;
      return line.fail(`an array inside an array may have at most ${MAX_PACKED_BITS} bits`);
    };
    return arraySort(part(), part());
  }

  private declareVariable(line: Line, id: number, keyword: 'input' | 'state'): void {
    const sort = this.sort(line);
    const name = this.uniqueName(line.symbol(), keyword, id);
    const term = this.terms.variable(name, sort.width, sort.indexWidth);
    this.nodes.set(id, { term, sort });
    if (keyword === 'input') this.inputs.push(term);
    else this.states.set(term, { variable: term });
    this.addSignal(line, term, keyword === 'input' ? 'input' : 'register', name);
  }

  private defineState(line: Line, part: 'initial' | 'next'): void {
    const sort = this.sort(line);
    const state = this.states.get(this.node(line, sort).term) ?? line.fail('this is not a state');
    if (state[part]) line.fail(`this state has its ${part} value already`);
    const value = this.node(line);
    const spread = (to: Sort): Term => {
      if (to.name === value.sort.name) return value.term;
      if (part === 'next' || !to.element) line.fail(`expected sort ${sort.name}, not ${value.sort.name}`);
      return this.terms.fill(to.indexWidth, pack(this.terms, spread(to.element)));
    };
    state[part] = spread(sort);
  }

  private declareProperty(line: Line, id: number, keyword: 'bad' | 'justice' | 'constraint' | 'fair'): void {
    const conditions: Term[] = [];
    const count = keyword === 'justice' ? line.natural('the number of conditions') : 1;
    while (conditions.length < count) conditions.push(this.node(line, BOOLEAN).term);
    const named = { name: `${this.top}.${this.uniqueName(line.symbol(), keyword, id)}`, location: line.position };
    if (keyword === 'bad') this.properties.push({ ...named, kind: 'assert', target: conditions[0] });
    else if (keyword === 'justice')
      this.properties.push({ ...named, kind: 'assert', target: this.terms.false, justice: conditions });
    else if (keyword === 'constraint') this.assumptions.push({ ...named, holds: conditions[0] });
    else this.assumptions.push({ ...named, holds: this.terms.true, fairness: conditions });
  }

  private defineNode(line: Line, id: number, keyword: string): void {
    const build = this.operator(line, keyword) ?? line.fail(`'${keyword}' is no keyword of BTOR2`);
    const sort = this.sort(line);
    const term = build(sort);
    if (term.width !== sort.width || term.indexWidth !== sort.indexWidth)
      line.fail(`the result of this '${keyword}' is no ${sort.name}`);
    this.nodes.set(id, { term, sort });
    const symbol = line.symbol();
    if (symbol !== undefined) this.addSignal(line, term, 'wire', this.uniqueName(symbol, keyword, id));
  }

  private operator(line: Line, keyword: string): ((sort: Sort) => Term) | undefined {
    const { terms } = this;
    const vector = (): Term => {
      const { term } = this.node(line);
      return isArray(term) ? line.fail(`'${keyword}' takes no array`) : term;
    };
    const [numeral, unary, binary] = [NUMERALS.get(keyword), UNARY.get(keyword), BINARY.get(keyword)];
    if (numeral) {
      return ({ width }) => {
        const value = BigInt(numeral.prefix + line.matching(numeral.pattern, numeral.what));
        const fits = value === (value < 0n ? BigInt.asIntN(width, value) : BigInt.asUintN(width, value));
        return fits ? terms.constant(width, value) : line.fail(`this constant does not fit in ${width} bits`);
      };
    }
    if (unary) return () => unary(terms, vector());
    if (binary) {
      return () => {
        const left = this.node(line);
        if (isArray(left.term) && keyword !== 'eq' && keyword !== 'neq') line.fail(`'${keyword}' takes no array`);
        return binary(terms, left.term, this.node(line, left.sort).term);
      };
    }
    switch (keyword) {
      case 'zero':
      case 'one':
      case 'ones':
        return ({ width }) => terms.constant(width, { zero: 0, one: 1, ones: -1 }[keyword]);
      case 'uext':
      case 'sext':
        return ({ width }) => {
          const operand = vector();
          if (operand.width + line.natural('a number of bits') !== width)
            line.fail(`this does not extend to ${width} bits`);
          return terms.resize(operand, width, keyword === 'sext');
        };
      case 'slice':
        return () => {
          const [operand, high, low] = [vector(), line.natural('the upper bit'), line.natural('the lower bit')];
          return low <= high && high < operand.width
            ? terms.extract(operand, high, low)
            : line.fail('these bits are out of range');
        };
      case 'concat':
        return () => terms.concat([vector(), vector()]);
      case 'ite':
        return (sort) =>
          terms.ite(this.node(line, BOOLEAN).term, this.node(line, sort).term, this.node(line, sort).term);
      case 'read':
      case 'write':
        return () => {
          const { term, sort } = this.node(line);
          if (!sort.element) line.fail(`'${keyword}' needs an array`);
          const index = pack(terms, this.node(line, sort.index).term);
          if (keyword === 'read') return unpack(terms, terms.read(term, index), sort.element);
          return terms.write(term, index, pack(terms, this.node(line, sort.element).term));
        };
      default:
        return undefined;
    }
  }

  private sort(line: Line): Sort {
    return this.sorts.get(line.natural('the number of a sort')) ?? line.fail('no earlier sort has this number');
  }

  private node(line: Line, expected?: Sort): Node {
    const id = Number(line.matching(/^-?\d{1,15}$/, 'the number of a node'));
    const node = this.nodes.get(Math.abs(id)) ?? line.fail('no earlier node has this number');
    if (expected && node.sort.name !== expected.name)
      line.fail(`expected sort ${expected.name}, not ${node.sort.name}`);
    if (id > 0) return node;
    return isArray(node.term) ? line.fail('an array cannot be negated') : { ...node, term: this.terms.not(node.term) };
  }

  private uniqueName(symbol: string | undefined, keyword: string, id: number): string {
    let name = symbol ?? `${keyword}${id}`;
    while (this.names.has(name)) name += `_${id}`;
    this.names.add(name);
    return name;
  }

  private addSignal(line: Line, term: Term, kind: Signal['kind'], name: string): void {
    this.signals.push({ path: [this.top, name], term, kind: isArray(term) ? 'memory' : kind, location: line.position });
  }
}
