// Crossings between clocks. Structure says which scheme each one follows, and the engines prove what that relies on.
// Two unrelated clocks can tick together in any state, so each target asks what would happen if they did now.

import { groupBy } from '../../../base/maps.js';
import type { Register } from '../../../frontend/verilog/watch/observations.js';
import { allOnes, isArray, isConstant, type Term } from '../../../ir/terms/term.js';
import type { Crossing } from '../../../report/report.js';
import type { Candidate, Candidates } from '../common/candidates.js';
import type { CheckName } from '../common/catalogue.js';
import { bitsRead, pathOf, type Netlist } from '../common/netlist.js';
import type { Output } from '../common/outputs.js';
import { takenWhileChanging, twinAfterHazard, type Mistake } from './sampling.js';
import type { Synchronisers } from './synchronisers.js';

/** A crossing, and the check that decides it. */
export type FoundCrossing = Omit<Crossing, 'property' | 'status' | 'location'> & { readonly candidate: Candidate };

/** The bits of a register that read registers of one other clock. */
interface Intake {
  readonly receiver: Register;
  readonly from: string;
  readonly bits: bigint;
  /** Which bits of each they read. */
  readonly sources: ReadonlyMap<Register, bigint>;
  /** The other registers of the receiver's clock that they read. */
  readonly locals: readonly Register[];
  /** Only flip-flops of the same clock read them, and they read no third clock. */
  readonly isShielded: boolean;
}

/** `outputs` are in terms of the circuit. */
export function addClockCrossings(
  candidates: Candidates,
  synchronisers: Synchronisers,
  outputs: readonly Output[],
): FoundCrossing[] {
  const { netlist, design } = candidates;
  if (new Set(netlist.registers.map(({ clock }) => clock.domain)).size < 2) return [];
  const receivers = [
    ...netlist.registers,
    ...outputs.flatMap((output) => asReceiver(netlist, design.model.top, output) ?? []),
  ];
  const intakes = receivers.flatMap((receiver) => intakesOf(netlist, synchronisers, receiver));
  const isPlain = ({ isShielded, locals, sources }: Intake): boolean =>
    isShielded && locals.length === 0 && [...sources.keys()].every(({ value }) => !isArray(value));
  const ways = groupBy(intakes, ({ from, receiver }) => `${from}\n${receiver.clock.domain}`);
  return [...ways.values()].flatMap((way) => {
    const [from, to] = [way[0].from, way[0].receiver.clock.domain];
    const plain = way.filter(isPlain);
    // A synchroniser with an enable or a clear may be all that there is to guard the others.
    const firsts = (
      plain.length > 0 ? plain : way.filter(({ isShielded, sources }) => isShielded && bitCount(sources) === 1)
    ).map(({ receiver }) => receiver);
    const informed = netlist.downstream(firsts, ({ clock }) => clock.domain === to);
    const stages = synchronisers.stagesOf(firsts);
    const isGuarded = ({ receiver, locals }: Intake): boolean =>
      !firsts.includes(receiver) && locals.some((local) => informed.has(local));
    const isSynchronised = (intake: Intake): boolean =>
      isPlain(intake) ||
      (intake.isShielded && !isGuarded(intake) && [...intake.sources.keys()].every(({ value }) => !isArray(value)));
    const isAnswered = ways.get(`${to}\n${from}`)?.some(isPlain);
    const entry = (
      members: readonly Intake[],
      scheme: Crossing['scheme'],
      check: CheckName,
      target: Term,
      part?: string,
    ): FoundCrossing => {
      const [source] = members[0].sources.keys();
      const receiver = [...new Set(members.map((each) => pathOf(each.receiver)))];
      const site = { ...members[0].receiver, subject: source.subject };
      const detail = `from ${from} to '${receiver[0]}' on ${to}`;
      const candidate = candidates.add(check, site, candidates.terms.and(candidates.monitors.isFirstRun, target), {
        part,
        detail,
      });
      candidate.family = pathOf(source);
      return { from, to, sources: sourceNames(members), receivers: receiver, scheme, candidate };
    };
    const words = groupBy(way.filter(isSynchronised), (intake) => sourceNames([intake]).join());
    const others = groupBy(
      way.filter((intake) => !isSynchronised(intake)),
      (intake) => `${pathOf(intake.receiver)} ${isGuarded(intake)}`,
    );
    return [
      ...[...words.values()].flatMap((word) => {
        const sources = new Map<Register, bigint>();
        for (const [source, bits] of word.flatMap((intake) => [...intake.sources]))
          sources.set(source, (sources.get(source) ?? 0n) | bits);
        if (bitCount(sources) === 1) return entry(word, 'synchroniser', 'clock_crossing', candidates.terms.false);
        const { counting, clearing } = brokenGrayCode(candidates, word, sources, outputs);
        return [
          entry(word, 'Gray word', 'crossing_bits', counting),
          ...(clearing ? [entry(word, 'Gray word', 'crossing_bits', clearing, 'cleared')] : []),
        ];
      }),
      ...[...others.values()].map((parts) => {
        const { terms } = candidates;
        const hazards = new Map(
          parts.map(({ receiver, sources, bits }) => [
            receiver,
            takenWhileChanging(candidates, receiver, [...sources.keys()], bits),
          ]),
        );
        const anyHazard = terms.orAll([...hazards.values()].map(({ occurs }) => occurs));
        if (!isGuarded(parts[0])) return entry(parts, 'none', 'clock_crossing', anyHazard);
        const { sources, bits, locals, receiver } = parts[0];
        const isFifo =
          [...sources.keys()].some(({ value }) => isArray(value)) ||
          bitCount(sources) >= 2 * bitCount(new Map([[receiver, bits]]));
        const scheme = isFifo ? 'dual-clock FIFO' : isAnswered ? 'handshake' : 'guarded multiplexer';
        // A word may also be taken blindly, with a synchronised flag beside it that says whether it counts.
        if (locals.some((local) => stages.has(local)) || !netlist.registerOf(receiver.value))
          return entry(parts, scheme, 'crossing_stability', anyHazard);
        const twin = twinAfterHazard(candidates, hazards, outputs);
        return entry(parts, scheme, 'crossing_stability', twin);
      }),
    ];
  });
}

const sourceNames = (intakes: readonly Intake[]): string[] => [
  ...new Set(intakes.flatMap(({ sources }) => [...sources.keys()].map(pathOf))),
];

const bitCount = (sources: ReadonlyMap<Register, bigint>): number =>
  [...sources.values()].reduce((sum, bits) => sum + bits.toString(2).replaceAll('0', '').length, 0);

/** An output belongs to the clock of its strobe, and is taken while that is high. */
function asReceiver(netlist: Netlist, top: string, { name, location, term, counts }: Output): Register | undefined {
  const { terms } = netlist;
  const [first, ...others] = netlist.registersIn([netlist.afterReset(counts)]);
  if (!first || others.some(({ clock }) => clock.domain !== first.clock.domain)) return undefined;
  const next = terms.ite(counts, term, terms.zero(term.width));
  return {
    scope: [top],
    subject: name,
    location,
    offset: 0,
    value: terms.variableLike(term, name),
    clock: first.clock,
    next,
    controls: [],
  };
}

function intakesOf(netlist: Netlist, synchronisers: Synchronisers, receiver: Register): Intake[] {
  const data = netlist.dataOf(receiver);
  const isForeign = ({ clock }: Register): boolean => clock.domain !== receiver.clock.domain;
  if (!netlist.registersIn([data]).some(isForeign)) return [];
  const shielded = synchronisers.shieldedBits(receiver);
  const masks = isArray(data)
    ? [allOnes(data.width)]
    : Array.from({ length: data.width }, (_, bit) => 1n << BigInt(bit));
  const perBit = masks.flatMap((bits) => {
    const read = [...bitsRead(data, bits)].flatMap(([variable, mask]) => {
      const register = netlist.registerOf(variable);
      return register && register !== receiver ? { register, mask } : [];
    });
    const locals = read.map(({ register }) => register).filter((register) => !isForeign(register));
    const domains = groupBy(
      read.filter(({ register }) => isForeign(register)),
      ({ register }) => register.clock.domain,
    );
    return [...domains].map(([from, sources]) => ({
      from,
      bits,
      sources,
      locals,
      isShielded: (shielded & bits) !== 0n && domains.size === 1,
    }));
  });
  const alike = groupBy(
    perBit,
    ({ from, isShielded, locals, sources }) =>
      `${from} ${isShielded} ${locals.length > 0} ${isShielded ? sources.map(({ register }) => pathOf(register)).join() : ''}`,
  );
  return [...alike.values()].map((group) => {
    const sources = new Map<Register, bigint>();
    for (const { register, mask } of group.flatMap((each) => each.sources))
      sources.set(register, (sources.get(register) ?? 0n) | mask);
    const { from, isShielded } = group[0];
    return {
      receiver,
      from,
      isShielded,
      sources,
      bits: group.reduce((all, { bits }) => all | bits, 0n),
      locals: [...new Set(group.flatMap(({ locals }) => locals))],
    };
  });
}

function severalBitsChange({ terms, netlist, monitors }: Candidates, sources: ReadonlyMap<Register, bigint>): Term {
  const changes = terms.concat(
    [...sources].map(([{ value, next }, bits]) =>
      terms.and(
        terms.constant(value.width, bits),
        next ? netlist.inModel(terms.xor(value, next)) : monitors.input('change', value.width),
      ),
    ),
  );
  return terms.and(
    monitors.isCalm,
    terms.reduceOr(terms.and(changes, terms.sub(changes, terms.constant(changes.width, 1)))),
  );
}

/**
 * A word that is cleared jumps. That is a fault only where the other side acts on what it sees meanwhile, which takes a twin
 * to tell. So it is asked apart from how the word counts, which is far easier.
 */
function brokenGrayCode(
  candidates: Candidates,
  word: readonly Intake[],
  sources: ReadonlyMap<Register, bigint>,
  outputs: readonly Output[],
): { counting: Term; clearing?: Term } {
  const { terms, netlist } = candidates;
  const jumps = severalBitsChange(candidates, sources);
  const isCleared = netlist.inModel(terms.andAll([...sources.keys()].map((source) => clearOf(netlist, source))));
  if (isCleared === terms.false) return { counting: jumps };
  const mistakes = word.map(({ receiver, bits }): [Register, Mistake] => {
    const { taken, occurs } = takenWhileChanging(candidates, receiver, [...sources.keys()], bits);
    return [receiver, { taken, occurs: terms.andAll([jumps, isCleared, occurs]) }];
  });
  return {
    counting: terms.and(jumps, terms.not(isCleared)),
    clearing: twinAfterHazard(candidates, new Map(mistakes), outputs),
  };
}

/** When a register is given a constant, by logic that reads neither it nor what it otherwise takes. */
function clearOf(netlist: Netlist, register: Register): Term {
  const { terms } = netlist;
  const data = netlist.dataOf(register);
  const arms = new Set([data]);
  for (const arm of arms) if (arm.operator === 'ite') arms.add(arm.operands[1]).add(arm.operands[2]);
  const counted = new Set(
    netlist.registersIn([register.value, ...[...arms].filter(({ operator }) => operator !== 'ite')]),
  );
  const [condition, first, second] = data.operands;
  if (data.operator !== 'ite' || netlist.registersIn([condition]).some((each) => counted.has(each))) return terms.false;
  return isConstant(first) ? condition : isConstant(second) ? terms.not(condition) : terms.false;
}
