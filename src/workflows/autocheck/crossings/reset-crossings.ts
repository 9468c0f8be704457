// An asynchronous reset knows no clock, neither when it comes nor when it goes. A reset that is an input, and that acts
// on one clock alone, is taken to be released in step with that clock.

import { groupBy } from '../../../base/maps.js';
import type { Register } from '../../../frontend/verilog/watch/observations.js';
import type { Netlist } from '../common/netlist.js';
import { allOnes, isArray, type Term } from '../../../ir/terms/term.js';
import { substitution, variablesOf } from '../../../ir/terms/traverse.js';
import type { Candidates } from '../common/candidates.js';
import { bitsRead, pathOf } from '../common/netlist.js';
import type { FoundCrossing } from './clock-crossings.js';
import { takenWhileChanging } from './sampling.js';
import type { Synchronisers } from './synchronisers.js';

export function addResetCrossings(candidates: Candidates, synchronisers: Synchronisers): FoundCrossing[] {
  return [
    ...releases(candidates, synchronisers),
    ...synchronousUses(candidates),
    ...assertions(candidates, synchronisers),
  ];
}

function nameOf(netlist: Netlist, condition: Term): string {
  const names = variablesOf([condition]).map(({ name }) => name.replace(/^[^.]*\./, ''));
  return netlist.registersIn([condition]).map(pathOf)[0] ?? names[0];
}

const clockName = ({ clock }: Register): string => clock.domain || 'the clock';

/** A register that would change at the first tick after a release which its clock knows nothing of. */
function releases(candidates: Candidates, synchronisers: Synchronisers): FoundCrossing[] {
  const { terms, netlist, monitors } = candidates;
  const { relays, inModel } = netlist;
  const uses = netlist.registers.flatMap((register) => register.controls.map((control) => ({ register, control })));
  return [...groupBy(uses, ({ control }) => control)].flatMap(([control, all]) => {
    const drivers = netlist.registersIn([control]);
    const domainsOf = (some: typeof all): number => new Set(some.map(({ register }) => register.clock.domain)).size;
    const direct = all.filter(({ register }) => !relays.has(register));
    const isUnrelated = (register: Register): boolean =>
      drivers.length > 0
        ? drivers.some(({ clock }) => clock.domain !== register.clock.domain)
        : domainsOf(relays.has(register) ? all : direct) > 1;
    const receivers = all.map(({ register }) => register).filter(isUnrelated);
    return [...groupBy(receivers, ({ clock }) => clock.domain)].map(([to, registers]): FoundCrossing => {
      const moves = registers.map((register) => {
        const { value, next } = register;
        const exposed = relays.has(register) ? bitsInUse(netlist, register) : ~synchronisers.shieldedBits(register);
        return terms.reduceOr(
          terms.and(terms.xor(value, next!), terms.constant(value.width, exposed & allOnes(value.width))),
        );
      });
      const active = inModel(control);
      const target = terms.andAll([
        monitors.judged,
        monitors.was(active),
        terms.not(active),
        inModel(terms.orAll(moves)),
      ]);
      const name = nameOf(netlist, control);
      const detail = `the reset '${name}' is released with no synchroniser for ${to}, just as '${pathOf(registers[0])}' would change`;
      return {
        from: drivers[0]?.clock.domain ?? name,
        to,
        sources: [name],
        receivers: [...new Set(registers.map(pathOf))],
        scheme: registers.every((register) => relays.has(register)) ? 'reset synchroniser' : 'none',
        candidate: candidates.add('reset_crossing', { ...registers[0], subject: name }, target, { detail }),
      };
    });
  });
}

/** The bits of a relay that something other than the next relay reads. */
function bitsInUse(netlist: Netlist, { value }: Register): bigint {
  const roots = [
    ...netlist
      .readersOf(value)
      .flatMap((reader) => (netlist.relays.has(reader) ? [] : [reader.next!, ...reader.controls])),
    ...netlist.ports.map(({ term }) => term),
  ];
  return roots.reduce((bits, root) => bits | (bitsRead(root).get(value) ?? 0n), 0n);
}

/** Logic that takes the reset of another clock as a synchronous one. */
function synchronousUses(candidates: Candidates): FoundCrossing[] {
  const { terms, netlist, monitors } = candidates;
  return [...netlist.relays.keys()].flatMap((relay) => {
    const readers = netlist
      .readersOf(relay.value)
      .filter(
        (reader) =>
          reader.clock.domain !== relay.clock.domain &&
          !netlist.relays.has(reader) &&
          netlist.registersIn([netlist.clockedData(reader)]).includes(relay),
      );
    return [...groupBy(readers, ({ clock }) => clock.domain)].map(([to, registers]): FoundCrossing => {
      const target = terms.orAll(registers.map((register) => takenWhileChanging(candidates, register, [relay]).occurs));
      const detail = `'${pathOf(registers[0])}' on ${to} takes the reset '${pathOf(relay)}' of ${relay.clock.domain} with no synchroniser`;
      const candidate = candidates.add(
        'reset_crossing',
        { ...registers[0], subject: relay.subject },
        terms.and(monitors.judged, target),
        { detail },
      );
      return {
        from: relay.clock.domain,
        to,
        sources: [pathOf(relay)],
        receivers: registers.map(pathOf),
        scheme: 'none',
        candidate,
      };
    });
  });
}

/** A reset that changes, in the middle of a cycle, what a register of the same clock takes although that is not reset. */
function assertions(candidates: Candidates, synchronisers: Synchronisers): FoundCrossing[] {
  const { terms, netlist, monitors } = candidates;
  const { inModel } = netlist;
  const pairs = netlist.registers
    .filter((source) => source.controls.length > 0 && !netlist.relays.has(source))
    .flatMap((source) =>
      netlist
        .readersOf(source.value)
        .filter(
          ({ clock, controls }) =>
            clock.domain === source.clock.domain && source.controls.some((control) => !controls.includes(control)),
        )
        // A register without a reset may take anything while the whole design is being reset.
        .filter(
          ({ controls }) =>
            controls.length > 0 || source.controls.some((control) => netlist.afterReset(control) !== terms.false),
        )
        .filter((receiver) => netlist.registersIn([netlist.clockedData(receiver)]).includes(source))
        .map((receiver) => ({ source, receiver })),
    );
  return [...groupBy(pairs, ({ source, receiver }) => `${pathOf(source)} ${pathOf(receiver)}`).values()].map((all) => {
    const targets = all.map(({ source, receiver }) => {
      const { value, next, controls } = receiver;
      const active = inModel(terms.orAll(source.controls));
      const before = monitors.previous(
        terms.ite(source.clock.ticks ?? terms.false, inModel(source.next!), inModel(source.value)),
      );
      const [now, otherwise] = [next!, substitution(terms, [[source.value, before]])(next!)].map(inModel);
      const exposed = terms.constant(value.width, allOnes(value.width) ^ synchronisers.shieldedBits(receiver));
      const address = isArray(now) ? monitors.input('word', now.indexWidth) : undefined;
      const [left, right] = [now, otherwise].map((term) => (address ? terms.read(term, address) : term));
      const isSpared = terms.not(controls.length > 0 ? inModel(terms.orAll(controls)) : terms.orAll(monitors.resets));
      return terms.andAll([
        monitors.wasJudged,
        active,
        monitors.was(terms.not(active)),
        isSpared,
        terms.reduceOr(terms.and(exposed, terms.xor(left, right))),
      ]);
    });
    const [{ source, receiver }] = all;
    const reset = nameOf(
      netlist,
      source.controls.find((control) => !receiver.controls.includes(control))!,
    );
    const detail = `the reset '${reset}' can change '${pathOf(source)}' just as '${pathOf(receiver)}', which it does not reset, takes that`;
    const candidate = candidates.add('reset_crossing', { ...receiver, subject: source.subject }, terms.orAll(targets), {
      detail,
    });
    candidate.family = `reset ${reset}`;
    const scheme = synchronisers.shieldedBits(receiver) === allOnes(receiver.value.width) ? 'synchroniser' : 'none';
    return {
      from: reset,
      to: clockName(receiver),
      sources: [pathOf(source)],
      receivers: [pathOf(receiver)],
      scheme,
      candidate,
    };
  });
}
