// Finds the signal of one side that bears the name of one of the other. A netlist may have it as a whole, as single
// bits with escaped names, or, for a memory, as a register for each word.
import type { Signal } from '../../ir/model.js';
import { isArray, type Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';
import { localName } from '../../report/names.js';

/** A memory of more words than this is paired only with a memory. */
const MAX_PAIRED_WORDS = 1 << 12;

export class Namesakes {
  private readonly signals: ReadonlyMap<string, Signal>;

  constructor(
    private readonly terms: Terms,
    signals: readonly Signal[],
  ) {
    this.signals = new Map(signals.map((signal) => [localName(signal), signal]));
  }

  /**
   * A term of the sort of `signal`, made of its namesakes as `view` shows them. Where there is none, or `view` gives
   * none, it has the bits or words of `otherwise`.
   */
  of(signal: Signal, otherwise: Term, view: (term: Term, otherwise: Term) => Term = (term) => term): Term {
    const { terms } = this;
    const name = localName(signal);
    const { term, range, words } = signal;
    const whole = this.named(name);
    if (whole?.width === term.width && whole.indexWidth === term.indexWidth) return view(whole, otherwise);
    if (isArray(term)) {
      let memory = otherwise;
      for (let index = 0; words && words.count <= MAX_PAIRED_WORDS && index < words.count; index++) {
        const address = terms.constant(term.indexWidth, index);
        const before = terms.read(otherwise, address);
        const word = {
          ...signal,
          path: signal.path.with(-1, signal.path.at(-1) + indicesOf(words, index)),
          term: before,
        };
        const found = this.of(word, before, view);
        if (found !== before) memory = terms.write(memory, address, found);
      }
      return memory;
    }
    const bits = Array.from({ length: term.width }, (_, position) => {
      const index = range ? range.right + (range.left >= range.right ? position : -position) : position;
      const bit =
        whole && !isArray(whole) && position < whole.width
          ? terms.bit(whole, position)
          : this.named(`${name}[${index}]`);
      return bit?.width === 1 && !isArray(bit)
        ? view(bit, terms.bit(otherwise, position))
        : terms.bit(otherwise, position);
    });
    return terms.concat(bits.reverse());
  }

  private named(name: string): Term | undefined {
    const own = this.signals.get(name);
    if (own) return own.term;
    const [, stem, index] = /^(.*)\[(-?\d+)\]$/.exec(name) ?? [];
    const { term, words } = this.signals.get(stem) ?? {};
    if (!term || !words || words.dimensions) return undefined;
    const address = Number(index) - words.first;
    return address >= 0 && address < words.count
      ? this.terms.read(term, this.terms.constant(term.indexWidth, address))
      : undefined;
  }
}

function indicesOf(words: NonNullable<Signal['words']>, position: number): string {
  let text = '';
  for (const { first, count } of (words.dimensions ?? [words]).toReversed()) {
    text = `[${first + (position % count)}]${text}`;
    position = Math.floor(position / count);
  }
  return text;
}
