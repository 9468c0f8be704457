import type { Episode, ProgramEvent } from '../../../ir/program.js';
import type { Step } from '../execute/journal.js';
import { nameOf } from '../execute/objects.js';
import type { World } from '../execute/world.js';
import { spellFloat } from '../float/literals.js';
import type { ScalarType } from '../program/types.js';
import type { Stretch } from './encoding.js';

function spellValue({ pointers }: World, type: ScalarType, value: bigint): string {
  if (type.kind === 'float') return spellFloat(value, type);
  if (type.kind === 'integer') {
    const number = type.signed ? BigInt.asIntN(type.width, value) : value;
    const member = type.enumeration?.find((each) => each.value === number);
    return member?.name ?? (number > -(1n << 20n) && number < 1n << 20n ? String(number) : `0x${value.toString(16)}`);
  }
  const { object, offset = 0 } = pointers.decode(value) ?? {};
  if (!object || (object.kind === 'null' && offset !== 0)) return `0x${value.toString(16)}`;
  if (object.size === 0) return object.name;
  const [{ bank, index, low }] = object.piecesAt(offset, 1);
  return bank && low === 0 && offset > 0
    ? `&${nameOf(bank, index)}`
    : `&${object.name}${offset === 0 ? '' : ` + ${offset} bytes`}`;
}

/** The text of the events is only made once a counterexample needs it. */
export function episodeOf(world: World, { active, steps, thread }: Stretch): Episode {
  const { map } = world.reporter;
  const lines = new Map<number, Pick<ProgramEvent, 'location' | 'source'>>();
  const eventOf = ({ at, when, cycle, site, shown, value, cell, thread: own }: Step): ProgramEvent => {
    if (!lines.has(at)) {
      const { position, sourceLine = '' } = map.diagnostic('note', '', at);
      lines.set(at, { location: position!, source: sourceLine.trim().slice(0, 200) });
    }
    const holder = cell?.[0].object.variable;
    const name = holder && !holder.name.startsWith('$') ? holder.name + cell[0].suffix(cell[1]) : shown?.text;
    const spell = (number: bigint): string => spellValue(world, shown!.type, number);
    return {
      ...lines.get(at)!,
      when,
      cycle,
      thread: own ?? thread,
      property: site?.name,
      value: value && { name: name!, term: value, spell },
    };
  };
  let events: ProgramEvent[] | undefined;
  return {
    active,
    events: () => (events ??= steps.filter(({ shown }) => !/^(?:__|\$)/.test(shown?.text ?? '')).map(eventOf)),
  };
}
