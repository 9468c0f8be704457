// A union, a cast or a copy can show a stored pointer as an integer, or the other way round. A load of the whole word
// then converts it as a cast would.
import { getOrMake } from '../../../base/maps.js';
import type { Term } from '../../../ir/terms/term.js';
import type { WordKind } from '../program/code.js';
import type { Evaluator } from './evaluator.js';
import type { Bank } from './objects.js';
import type { Located } from './places.js';

function banksAt({ targets }: Located, at: number): Bank[] {
  return targets.flatMap(
    ({ object, offset: { base, stride, low } }) => object.piecesAt(base + stride * low + at, 1)[0].bank ?? [],
  );
}

export class Puns {
  /** What has been stored in each bank, other than values of its own type. */
  private readonly foreign = new Map<Bank, Set<WordKind>>();
  /** Grows with that. */
  count = 0;

  noteWrite(target: Located, kind: WordKind, at = 0): void {
    for (const bank of banksAt(target, at)) {
      if (this.mayHold(bank, kind)) continue;
      getOrMake(this.foreign, bank, () => new Set()).add(kind);
      this.count++;
    }
  }

  noteCopy(target: Located, source: Located, at: number): void {
    for (const kind of ['pointer', 'integer'] as const)
      if (banksAt(source, at).some((bank) => this.mayHold(bank, kind))) this.noteWrite(target, kind, at);
  }

  loaded(evaluator: Evaluator, source: Located, kind: WordKind, word: Term): Term {
    const { addresses } = evaluator.world;
    const other = kind === 'pointer' ? 'integer' : 'pointer';
    if (!banksAt(source, 0).some((bank) => this.mayHold(bank, other))) return word;
    return kind === 'pointer' ? addresses.asPointer(evaluator, word) : addresses.asInteger(evaluator, word);
  }

  mayHold(bank: Bank, kind: WordKind): boolean {
    return (
      (bank.width === 64 && bank.type && (bank.type.kind === 'pointer') === (kind === 'pointer')) ||
      this.foreign.get(bank)?.has(kind) === true
    );
  }
}
