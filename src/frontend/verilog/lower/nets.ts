import { getOrMake } from '../../../base/maps.js';
import { isConstant, isZero, type Term } from '../../../ir/terms/term.js';
import { variablesOf } from '../../../ir/terms/traverse.js';
import { fail } from '../../errors.js';
import type { Variable } from '../design/tree.js';
import { lowestOf, sizeOf, wordsOf } from '../design/types.js';
import { evaluate } from '../execute/evaluate.js';
import { addressWidth, applyWrite, flipPosition, type MemoryWrite } from '../execute/memory-log.js';
import { joined, overlap, within, type Span } from '../execute/pieces.js';
import { unknownBits } from '../execute/unknowns.js';
import { LIMITS } from '../design/limits.js';
import { once } from './draft.js';
import type { Lowering } from './lowering.js';
import type { Tick } from './clocks.js';
import type { Update } from './timing.js';
import { UNSET, Word, type Contribution } from './words.js';

/** An array that only constants index is a set of registers, unless it has more words than this. */
const MAX_SEPARATE_WORDS = 256;

interface Memory {
  readonly value: Term;
  /** What each clocked process writes. */
  readonly ports: { tick: Tick; writes: readonly MemoryWrite[] }[];
}

/** The terms that stand for the design's nets and variables. */
export class Nets {
  /** Arrays that cannot be memories, since something other than a clock edge changes them. */
  readonly unclocked = new Set<Variable>();
  /** Variables that a process assigns with `=` after the start. */
  readonly blocking = new Set<Variable>();
  /** How many processes and drivers assign each variable after the start. */
  readonly writers = new Map<Variable, number>();
  /** Ports that are one net with what they are connected to. */
  readonly merged = new Set<Variable>();
  /** Signals whose drivers a flag replaces. */
  readonly replaced = new Map<Variable, (word: Word) => Term>();

  readonly inputClocks = new Map<Variable, Tick>();
  private readonly words = new Map<Variable, Map<number, Word>>();
  private readonly byValue = new Map<Term, Word>();
  private readonly memories = new Map<Variable, Memory | undefined>();
  private readonly connections = new Map<Variable, { value: Term; floating: () => Term }>();

  constructor(private readonly lowering: Lowering) {}

  /** The words that a span of a variable touches, from the least significant up. */
  wordsIn(variable: Variable, span: Span): Word[] {
    const { type, at, path } = variable;
    if (type.width > LIMITS.width) {
      fail(
        at,
        `'${path.join('.')}' has more than ${LIMITS.width} bits, so it must be a memory: one that only clock edges change`,
      );
    }
    const { width } = variable.isAssertionLocal ? type : wordsOf(type).word;
    const known = getOrMake(this.words, variable, () => new Map());
    const words: Word[] = [];
    for (let position = Math.floor(span.low / width); position * width < span.low + span.width; position++) {
      const word = getOrMake(known, position, () => {
        const name = path.join('.') + indicesOf(variable, position);
        return new Word(this.lowering, variable, name, position * width, width);
      });
      this.byValue.set(word.value, word);
      words.push(word);
    }
    return words;
  }

  /** The wires that stand for all of a variable. */
  termsOf(variable: Variable): Term[] {
    const memory = this.memory(variable);
    return memory
      ? [memory.value]
      : this.wordsIn(variable, { low: 0, width: variable.type.width }).map(({ value }) => value);
  }

  wordOf(value: Term): Word | undefined {
    return this.byValue.get(value);
  }

  read(variable: Variable, span: Span, plane: (word: Word) => Term = (word) => word.value): Term {
    const { terms } = this.lowering;
    return joined(
      terms,
      this.wordsIn(variable, span).map((word) => within(terms, plane(word), word, overlap(word, span)!)),
    );
  }

  /** `make` gives the contribution for a part of `span` that lies in one word. */
  contribute(variable: Variable, span: Span, make: (part: Span) => Contribution): void {
    for (const word of this.wordsIn(variable, span)) {
      const part = overlap(word, span)!;
      word.contributions.push({ ...make(part), low: part.low - word.low });
    }
  }

  /** The value of a word that does not come from its own drivers. */
  replacement(word: Word): { value: Term; floating?: () => Term } | undefined {
    const { draft, terms } = this.lowering;
    const { variable, name, width } = word;
    const replaced = this.replaced.get(variable);
    if (replaced) return { value: replaced(word) };
    if (variable.unmodelled) return { value: draft.withoutModel(name, word, variable.unmodelled) };
    if (variable.free === 'constant') return { value: draft.frozen(name, word) };
    if (variable.free || variable.isAssertionLocal) return { value: draft.input(name, width) };
    if (!this.merged.has(variable)) return undefined;
    const { value, floating } = getOrMake(this.connections, variable, () => {
      const [machine, outer] = [this.lowering.machine(), variable.connection!];
      return { value: evaluate(machine, outer), floating: once(() => unknownBits(machine, outer, 'driven')) };
    });
    const whole = { low: 0, width: value.width };
    return { value: within(terms, value, whole, word), floating: () => within(terms, floating(), whole, word) };
  }

  /** What the world drives on a port of the top module. */
  fromOutside(port: Variable, input: Term): Term {
    const tick = this.inputClocks.get(port);
    return tick ? this.lowering.timing.heldBetween(tick, input) : input;
  }

  /** Which of some bits a procedure has set to `z`. */
  floatingTwin({ variable: { floating }, low }: Word, span: Span): Term {
    return floating
      ? this.read(floating, { low: low + span.low, width: span.width })
      : this.lowering.terms.zero(span.width);
  }

  memory(variable: Variable): Memory | undefined {
    if (variable.type.packed) return undefined;
    if (!this.memories.has(variable))
      this.memories.set(variable, this.isMemory(variable) ? this.makeMemory(variable) : undefined);
    return this.memories.get(variable);
  }

  /** Yosys cuts an index to the bits that the array needs, except a constant one into what it has made registers. */
  wrapped(variable: Variable, index: Term, at: number): Term {
    const { terms } = this.lowering;
    const [range] = wordsOf(variable.type).dimensions;
    const width = Math.max(range.left, range.right).toString(2).length;
    const isRegisters = this.blocking.has(variable) || !this.memory(variable);
    if (!isRegisters && this.lowering.options.wrapsAddresses !== 'all') return index;
    if (index.width <= width || lowestOf(range) < 0 || (isRegisters && isConstant(index))) return index;
    if (!isZero(terms.extract(index, index.width - 1, width)))
      this.lowering.reporter.warn(at, `only the low ${width} bits of this index count, as in Yosys`, 'note');
    return terms.resize(index, width);
  }

  private isMemory(variable: Variable): boolean {
    const { count } = wordsOf(variable.type);
    if (
      count < 2 ||
      variable.netType ||
      variable.automatic ||
      variable.isAssertionLocal ||
      this.unclocked.has(variable)
    )
      return false;
    return (
      variable.indexed === 'written' ||
      (variable.indexed === 'read' && !this.writers.has(variable)) ||
      count > MAX_SEPARATE_WORDS
    );
  }

  private makeMemory(variable: Variable): Memory {
    const { draft, timing, initials, cuts } = this.lowering;
    const name = variable.path.join('.');
    const sort = { width: wordsOf(variable.type).word.width, indexWidth: addressWidth(variable.type) };
    const ports: Memory['ports'] = [];
    const define = (): Term => {
      if (cuts.has(variable) || variable.free === 'sequence') return draft.input(name, sort.width, sort.indexWidth);
      if (variable.unmodelled) return draft.withoutModel(name, sort, variable.unmodelled);
      const initial = initials.memoryOf(variable);
      if (ports.length === 0 && initial && variablesOf([initial]).length === 0) return initial;
      const stored: Term = timing.storage(
        name,
        sort,
        () => initial,
        () => this.portUpdates(variable, ports),
        () => stored,
        variable.free ? undefined : { at: variable.at, message: `a word of '${name}' ${UNSET}` },
      );
      return stored;
    };
    return { value: draft.wire(name, sort, { define, source: variable }), ports };
  }

  /** Processes that write the same bits of a word in the same step race, and leave them arbitrary. */
  private portUpdates(variable: Variable, ports: Memory['ports']): Update[] {
    const { terms, draft } = this.lowering;
    const earlier: { port: number; write: MemoryWrite }[] = [];
    const sampled = (write: MemoryWrite, port: number, sample: (term: Term) => Term, ticks: Term): MemoryWrite => {
      const guard = terms.and(ticks, sample(write.guard));
      if (!write.address) {
        const { whole } = write;
        return {
          guard,
          whole: whole.operator === 'fill' ? terms.fill(whole.indexWidth, sample(whole.operands[0])) : sample(whole),
        };
      }
      const address = sample(write.address);
      const pieces = write.pieces.map((piece) => {
        const term = sample(piece.term);
        const clashes = earlier.flatMap(({ port: other, write: rival }) => {
          if (other === port) return [];
          if (!rival.address)
            return [
              terms.and(rival.guard, terms.ne(terms.read(rival.whole, address), terms.resize(term, rival.whole.width))),
            ];
          if (isConstant(address) && isConstant(rival.address) && address !== rival.address) return [];
          return rival.pieces.flatMap((each) => {
            const shared = overlap(each, piece);
            if (!shared) return [];
            const differ = terms.ne(within(terms, each.term, each, shared), within(terms, term, piece, shared));
            return [terms.andAll([rival.guard, each.enable, terms.eq(rival.address, address), differ])];
          });
        });
        if (clashes.length > 0 && this.lowering.watcher) {
          const disagrees = terms.andAll([guard, sample(piece.enable), terms.orAll(clashes)]);
          this.lowering.watcher.clash({ variable, at: variable.at, overlaps: disagrees, disagrees });
        }
        return {
          ...piece,
          enable: sample(piece.enable),
          term:
            clashes.length > 0
              ? terms.ite(
                  terms.orAll(clashes),
                  draft.unknown('$race', piece, {
                    at: variable.at,
                    message: `two processes write one word of '${variable.path.join('.')}'`,
                  }),
                  term,
                )
              : term,
        };
      });
      return { guard, address, pieces };
    };
    // Whole replacements go first, so that a word written at the same time races with them.
    const ordered = ports.toSorted(
      (left, right) =>
        Number(right.writes.some(({ address }) => !address)) - Number(left.writes.some(({ address }) => !address)),
    );
    return ordered.map(({ tick, writes }, port) => ({
      tick,
      next: (before, sample, ticks) => {
        const own = writes.map((write) => sampled(write, port, sample, ticks));
        if (port < ports.length - 1) for (const write of own) earlier.push({ port, write });
        return own.reduce((memory, write) => applyWrite(terms, memory, write), before);
      },
    }));
  }
}

/** `[2][0]`, say, for the word at a position in the flat value. */
export function indicesOf({ type }: Variable, position: number): string {
  if (type.packed) return '';
  let address = flipPosition(type, position);
  let text = '';
  for (const dimension of wordsOf(type).dimensions.toReversed()) {
    text = `[${lowestOf(dimension) + (address % sizeOf(dimension))}]${text}`;
    address = Math.floor(address / sizeOf(dimension));
  }
  return text;
}
