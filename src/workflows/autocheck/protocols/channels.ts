// Valid and ready: in general, and as the channels of AXI4-Stream, AXI4-Lite and AXI4.

import type { Port } from '../../../frontend/verilog/watch/observations.js';
import { isArray, isVariable, type Term } from '../../../ir/terms/term.js';
import { substitution, variablesOf } from '../../../ir/terms/traverse.js';
import type { Candidates } from '../common/candidates.js';
import { pathOf } from '../common/netlist.js';
import { Bus, stemOf } from './bus.js';

const PAYLOAD =
  /^(w?data?\d*|addr|adr|w?strb|keep|last|user|id|dest|resp|prot|len|size|burst|lock|cache|qos|region|we|write|w?mask|be|op|cmd|tag|instr|payload|bits.*)$/;

interface Channel {
  /** What stands before `valid` in its name. */
  readonly prefix: string;
  readonly valid: Port;
  readonly ready: Port;
  readonly payload: readonly Port[];
}

export function addChannels(candidates: Candidates): Bus[] {
  const channels = channelsOf(candidates.netlist.ports);
  const named = (prefix: string): Channel | undefined =>
    channels.find((each) => each.prefix === prefix && each.valid.term.width === 1);
  const isAxi = ({ prefix }: Channel): boolean => {
    const [, bus] = /^(.*?)(?:aw|ar|w|r|b)$/.exec(prefix) ?? [];
    return (
      bus !== undefined &&
      (['aw', 'w', 'b'].every((name) => named(bus + name)) || ['ar', 'r'].every((name) => named(bus + name)))
    );
  };
  const buses = channels.map((channel) => {
    const protocol = isAxi(channel) ? 'AXI' : /(^|_)t$/.test(channel.prefix) ? 'AXI4-Stream' : 'valid and ready';
    const bus = new Bus(candidates, protocol, [channel.valid, channel.ready, ...channel.payload]);
    addHold(bus, channel);
    if (!channel.ready.isInput) addLostTransfer(bus, channel);
    if (protocol !== 'valid and ready' && !channel.valid.isInput) addReset(bus, channel);
    return bus;
  });
  for (const { prefix } of channels) {
    const [, bus, kind] = /^(.*)a([rw])$/.exec(prefix) ?? [];
    const [response, ...requests] = (kind === 'r' ? ['r', 'ar'] : ['b', 'aw', 'w']).map((name) => named(bus + name));
    if (kind && response && requests.every((each) => each !== undefined))
      addResponses(
        candidates,
        response,
        requests,
        channels.filter((each) => isAxi(each) && each.prefix.startsWith(bus)),
      );
  }
  return buses;
}

function channelsOf(ports: readonly Port[]): Channel[] {
  return ports.flatMap((valid) => {
    const [, prefix, suffix] = /^(.*)(?:valid|vld)(.*)$/.exec(stemOf(valid.name)) ?? [];
    if (prefix === undefined) return [];
    const partOf = ({ name }: Port): string => {
      const stem = stemOf(name);
      return stem.startsWith(prefix) && stem.endsWith(suffix)
        ? stem.slice(prefix.length, stem.length - suffix.length)
        : '';
    };
    const lanes = valid.term.width;
    const ready = ports.find(
      (port) => port.isInput !== valid.isInput && port.term.width === lanes && /^(ready|rdy)$/.test(partOf(port)),
    );
    const payload = ports.filter(
      (port) => port.isInput === valid.isInput && port.term.width % lanes === 0 && PAYLOAD.test(partOf(port)),
    );
    return ready ? { prefix, valid, ready, payload } : [];
  });
}

/** A vector of valid bits is so many channels side by side. */
function addHold(bus: Bus, { valid, ready, payload }: Channel): void {
  const { terms } = bus;
  const { width: count } = valid.term;
  const lanes = Array.from({ length: count }, (_, lane) => {
    const of = (port: Port): Term =>
      terms.extract(bus.valueOf(port), ((lane + 1) * port.term.width) / count - 1, (lane * port.term.width) / count);
    return { of, waits: bus.was(terms.and(of(valid), terms.not(of(ready)))) };
  });
  bus.forbid(
    valid,
    'handshake',
    'held',
    `'${valid.name}' can fall before '${ready.name}'`,
    terms.orAll(lanes.map(({ of, waits }) => terms.and(waits, terms.not(of(valid))))),
  );
  const enable = payload.find(({ name }) => /(^|_)(we|write|wstrb)$/.test(stemOf(name)));
  for (const port of payload) {
    const changes = lanes.map(({ of, waits }) => {
      // Write data on a bus that also reads says nothing during a read.
      const counts =
        enable && /wdata?$/.test(stemOf(port.name)) && bus.protocol !== 'AXI' ? terms.reduceOr(of(enable)) : terms.true;
      return terms.andAll([waits, of(valid), counts, terms.not(bus.isStable(of(port)))]);
    });
    bus.forbid(
      port,
      'handshake',
      'stable',
      `'${port.name}' can change while '${valid.name}' waits for '${ready.name}'`,
      terms.orAll(changes),
    );
  }
}

/** AXI wants `valid` low by the end of a reset. */
function addReset(bus: Bus, { valid }: Channel): void {
  const {
    terms,
    candidates: { monitors, netlist },
  } = bus;
  if (monitors.resets.length === 0) return;
  const inputs = netlist.ports
    .filter(({ isInput, name }) => isInput && /valid|vld/i.test(name))
    .map((port) => terms.reduceOr(bus.valueOf(port)));
  const ends = terms.andAll([monitors.judged, terms.not(monitors.wasJudged), ...monitors.resets]);
  bus.forbid(
    valid,
    'protocol',
    'reset',
    `'${valid.name}' can be high at the end of the reset`,
    terms.andAll([ends, terms.not(monitors.hasHeld(terms.orAll(inputs))), terms.reduceOr(bus.valueOf(valid))]),
  );
}

/** The reset is over outside, so the world may send, but a synchroniser still holds the logic that should take the word. */
function addLostTransfer(bus: Bus, { valid, ready }: Channel): void {
  const {
    terms,
    candidates: { monitors, netlist },
  } = bus;
  if (!isVariable(valid.term) || valid.term.width > 1) return;
  const takers = netlist
    .readersOf(valid.term)
    .filter(({ value }) => !isArray(value))
    .map(({ next }) => next!);
  const relays = netlist
    .registersIn([...takers, ...netlist.readersOf(valid.term).flatMap(({ controls }) => controls)])
    .filter((each) => netlist.relays.has(each));
  if (relays.length === 0) return;
  const withoutValid = substitution(terms, [[valid.term, terms.false]]);
  const heeds = (nexts: readonly Term[]): Term =>
    netlist.inModel(terms.orAll(nexts.map((next) => terms.ne(next, withoutValid(next)))));
  const lost = terms.andAll([
    bus.valueOf(valid),
    bus.valueOf(ready),
    terms.not(terms.orAll(monitors.resets)),
    terms.not(heeds(takers)),
    heeds(takers.map(netlist.afterReset)),
  ]);
  bus.forbid(
    ready,
    'protocol',
    'reset',
    `'${ready.name}' can accept a word while '${pathOf(relays[0])}' still holds the logic in reset, so that the word is lost`,
    lost,
  );
}

/** A response needs its requests, and a request gets its response. `siblings` are all channels of the bus. */
function addResponses(
  candidates: Candidates,
  response: Channel,
  requests: readonly Channel[],
  siblings: readonly Channel[],
): void {
  const bus = new Bus(candidates, 'AXI', [response.valid, response.ready]);
  const { terms, netlist, monitors } = candidates;
  const ends = ({ valid, ready, payload }: Channel): Term =>
    terms.andAll(
      [valid, ready, ...payload.filter(({ name }) => stemOf(name).endsWith('last'))].map((port) =>
        terms.reduceOr(bus.valueOf(port)),
      ),
    );
  const isDue = terms.andAll(requests.map((request) => bus.isOutstanding(ends(request), ends(response))));
  const { valid } = response;
  bus.forbid(
    valid,
    'protocol',
    'requested',
    `'${valid.name}' can be high with no request to answer`,
    terms.and(bus.valueOf(valid), terms.not(isDue)),
  );
  // A design that stands still never answers, unless it waits for something outside this bus.
  const own = new Set(
    variablesOf(
      siblings
        .flatMap((each) => [each.valid, each.ready, ...each.payload])
        .filter(({ isInput }) => isInput)
        .map(({ term }) => term),
    ),
  );
  const cone = netlist.upstream([netlist.afterReset(valid.term)]);
  if (
    valid.isInput ||
    cone.some((variable) => isArray(variable) || (!own.has(variable) && !netlist.registerOf(variable)?.next))
  )
    return;
  const standsStill = netlist.registersIn(cone).map(({ value, next }) => netlist.inModel(terms.eq(value, next!)));
  const isQuiet = siblings.map((each) =>
    each.valid.isInput
      ? terms.not(bus.valueOf(each.valid))
      : terms.and(terms.not(bus.valueOf(each.valid)), bus.valueOf(each.ready)),
  );
  bus.forbid(
    valid,
    'protocol',
    'answered',
    `a request can be accepted, and '${valid.name}' never answer it`,
    terms.andAll([monitors.isCalm, isDue, ...isQuiet, ...standsStill]),
  );
}
