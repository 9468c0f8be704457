// Copying and filling many bytes at once. Whole arrays move as one content; the rest goes cell by cell.
import type { Term } from '../../../ir/terms/term.js';
import { fail } from '../../errors.js';
import { LIMITS } from '../program/limits.js';
import type { Evaluator } from './evaluator.js';
import type { Region } from './objects.js';
import type { Located } from './places.js';
import { Table, type Content } from './tables.js';

interface Chunk {
  readonly offset: number;
  readonly size: number;
  /** It is all of this region of the target, whatever the path. */
  readonly region?: Region;
}

function regionAt({ targets, isSure }: Located, offset: number, size: number): Region | undefined {
  if (!isSure || targets[0].offset.index || targets[0].object.kind === 'signal') return undefined;
  const start = targets[0].offset.base + offset;
  const region = targets[0].object.regionAt(start);
  return region?.offset === start && region.count > 1 && region.count * region.stride <= size ? region : undefined;
}

/** Cuts a block where the cells of its likeliest target meet. */
function chunksOf(
  target: Located,
  size: number,
  at: number,
  takesWhole: (region: Region, offset: number) => boolean,
): Chunk[] {
  const chunks: Chunk[] = [];
  const [
    {
      object,
      offset: { base, stride, low },
    },
  ] = target.targets;
  for (let offset = 0; offset < size; offset += chunks[chunks.length - 1].size) {
    const region = regionAt(target, offset, size - offset);
    if (region && takesWhole(region, offset)) chunks.push({ offset, size: region.count * region.stride, region });
    else
      chunks.push({ offset, size: object.piecesAt(base + stride * low + offset, Math.min(size - offset, 16))[0].size });
    if (chunks.length > LIMITS.accessParts) fail(at, `this touches more than ${LIMITS.accessParts} separate values`);
  }
  return chunks;
}

const areAlike = (left: Region, right: Region | undefined): boolean =>
  left.count === right?.count && left.stride === right.stride && left.starts.join() === right.starts.join();

export function copyBlock(evaluator: Evaluator, target: Located, source: Located, size: number): void {
  const { memory, store } = evaluator;
  if (target.targets.length === 0) return;
  const partner = (offset: number): Region | undefined => regionAt(source, offset, size - offset);
  const chunks = chunksOf(
    target,
    size,
    memory.at,
    (region, offset) => !memory.observer && areAlike(region, partner(offset)),
  );
  // All is read first, since the two may overlap.
  const values = chunks.map(({ offset, size, region }): Term | Content[] =>
    region
      ? partner(offset)!.banks.map((bank) => (memory.content(store, bank) as Table).copy())
      : evaluator.read(source, offset, size),
  );
  chunks.forEach(({ offset, region }, index) => {
    const value = values[index];
    for (const start of region?.starts ?? [0]) evaluator.world.puns.noteCopy(target, source, offset + start);
    if (Array.isArray(value)) region!.banks.forEach((bank, number) => store.set(bank, value[number]));
    else evaluator.write(target, offset, value);
  });
}

export function fillBlock(evaluator: Evaluator, target: Located, byte: Term, size: number): void {
  const { memory, store, terms } = evaluator;
  if (target.targets.length === 0) return;
  for (const chunk of chunksOf(target, size, memory.at, () => !memory.observer)) {
    if (!chunk.region) evaluator.write(target, chunk.offset, terms.replicate(byte, chunk.size));
    else
      for (const bank of chunk.region.banks)
        store.set(bank, memory.uniform(bank, terms.replicate(byte, bank.width / 8)));
  }
}
