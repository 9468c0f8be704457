// The two buses whose requests wait for their answers.

import type { Port } from '../../../frontend/verilog/watch/observations.js';
import type { Term } from '../../../ir/terms/term.js';
import type { Candidates } from '../common/candidates.js';
import { Bus, stemOf } from './bus.js';

/** Finds the other ports of the bus that `key` belongs to: those that its requester drives, or else its completer. */
type Finder = (names: string, ofRequester?: boolean) => Port | undefined;

function busesWith(ports: readonly Port[], word: string): [key: Port, find: Finder][] {
  return ports.flatMap((key): [Port, Finder][] => {
    const [, prefix, suffix] = new RegExp(`^(.*)${word}((?:_.*)?)$`).exec(stemOf(key.name)) ?? [];
    const find: Finder = (names, ofRequester = true) =>
      ports.find(
        ({ name, isInput }) =>
          (isInput === key.isInput) === ofRequester &&
          names.split(' ').some((each) => stemOf(name) === prefix + each + suffix),
      );
    return prefix === undefined || key.term.width > 1 ? [] : [[key, find]];
  });
}

/** While a request `waits`, what it says stays as it is. Write data only counts in a write. */
function addStableRequest(
  bus: Bus,
  waits: Term,
  find: Finder,
  names: readonly string[],
  write: string,
  data: string,
): void {
  const { terms } = bus;
  for (const name of [...names, write, data]) {
    const port = find(name);
    const counts = name === data ? terms.reduceOr(bus.valueOf(find(write), terms.true)) : terms.true;
    if (port)
      bus.forbid(
        port,
        'handshake',
        'stable',
        `'${port.name}' can change before the request is answered`,
        terms.andAll([waits, counts, terms.not(bus.isStable(bus.valueOf(port)))]),
      );
  }
}

export function addApb(candidates: Candidates): Bus[] {
  const { terms, netlist } = candidates;
  return busesWith(netlist.ports, 'penable').flatMap(([enablePort, find]) => {
    const [selectPort, readyPort] = [find('psel pselx'), find('pready', false)];
    if (!selectPort || (readyPort && readyPort.term.width > 1)) return [];
    const bus = new Bus(candidates, 'APB', [selectPort, enablePort, ...(readyPort ? [readyPort] : [])]);
    const [selected, enabled] = [terms.reduceOr(bus.valueOf(selectPort)), bus.valueOf(enablePort)];
    const goesOn = bus.was(terms.and(selected, terms.not(terms.and(enabled, bus.valueOf(readyPort, terms.true)))));
    bus.forbid(
      selectPort,
      'handshake',
      'held',
      `'${selectPort.name}' can change before the transfer ends`,
      terms.and(goesOn, terms.not(bus.isStable(bus.valueOf(selectPort)))),
    );
    bus.forbid(
      enablePort,
      'protocol',
      'access',
      `'${enablePort.name}' can be low after the first cycle of a transfer`,
      terms.andAll([goesOn, selected, terms.not(enabled)]),
    );
    bus.forbid(
      enablePort,
      'protocol',
      'setup',
      `'${enablePort.name}' can be high in the first cycle of a transfer`,
      terms.andAll([bus.was(terms.true), terms.not(goesOn), selected, enabled]),
    );
    addStableRequest(bus, terms.and(goesOn, selected), find, ['paddr', 'pprot', 'pstrb'], 'pwrite', 'pwdata');
    return bus;
  });
}

/** Classic cycles, or pipelined ones where there is a `stall`. A requester may give a cycle up by lowering `cyc`. */
export function addWishbone(candidates: Candidates): Bus[] {
  const { terms, netlist, monitors } = candidates;
  return busesWith(netlist.ports, 'cyc').flatMap(([cyclePort, find]) => {
    const [strobePort, stallPort] = [find('stb'), find('stall', false)];
    const answers = ['ack', 'err', 'rty'].flatMap((name) => find(name, false) ?? []);
    if (answers.length === 0 || [strobePort, stallPort, ...answers].some((port) => port && port.term.width > 1))
      return [];
    const bus = new Bus(candidates, 'Wishbone', [cyclePort, ...answers]);
    const cycle = bus.valueOf(cyclePort);
    const asks = terms.and(cycle, bus.valueOf(strobePort, terms.true));
    const isAnswered = terms.orAll(answers.map((port) => bus.valueOf(port)));
    const waits = bus.was(terms.and(asks, stallPort ? bus.valueOf(stallPort) : terms.not(isAnswered)));
    if (strobePort) {
      bus.forbid(
        strobePort,
        'protocol',
        'cycle',
        `'${strobePort.name}' can be high without '${cyclePort.name}'`,
        terms.andAll([monitors.isCalm, bus.valueOf(strobePort), terms.not(cycle)]),
      );
      bus.forbid(
        strobePort,
        'handshake',
        'held',
        `'${strobePort.name}' can fall before the request is taken`,
        terms.andAll([waits, cycle, terms.not(asks)]),
      );
    }
    addStableRequest(bus, terms.and(waits, asks), find, ['adr addr', 'sel'], 'we', 'dat data wdata dat_w');
    const isTaken = terms.and(asks, terms.not(bus.valueOf(stallPort)));
    // A completer with registered outputs cannot know of a cycle that was given up until a tick later.
    const isLate = (open: Term): Term => (answers[0].isInput ? terms.false : open);
    const isDue = stallPort
      ? terms.or(isTaken, bus.isOutstanding(isTaken, isAnswered, terms.not(cycle)))
      : terms.or(asks, isLate(waits));
    for (const port of answers) {
      const earlier = terms.orAll(answers.slice(0, answers.indexOf(port)).map((each) => bus.valueOf(each)));
      const isWrong = terms.andAll([monitors.isCalm, bus.valueOf(port), terms.or(earlier, terms.not(isDue))]);
      bus.forbid(port, 'protocol', 'requested', `'${port.name}' can be high with no request to answer`, isWrong);
    }
    return bus;
  });
}
