// States that are never entered, never left, or from which a machine never comes home.

import type { StateMachine } from '../../../frontend/verilog/watch/observations.js';
import { isConstant, type Term } from '../../../ir/terms/term.js';
import type { Candidate, Candidates } from '../common/candidates.js';
import type { CheckName } from '../common/catalogue.js';

/** By register and value: that the state is entered. Nothing for one that is switched off. */
export type Entered = ReadonlyMap<Term, ReadonlyMap<bigint, Candidate | undefined>>;

/** A state with such a name is meant to last until the reset. */
const FINAL_STATE = /(?:^|_)(?:trap|halt|halted|fatal|panic|terminal)$/i;

export function addMachines(candidates: Candidates): Entered {
  return new Map(
    candidates.design.observations.machines.map((machine) => [
      machine.register.values[0],
      addMachine(candidates, machine),
    ]),
  );
}

function addMachine(candidates: Candidates, machine: StateMachine): Map<bigint, Candidate | undefined> {
  const {
    terms,
    monitors,
    design: { configuration },
  } = candidates;
  const { register, states } = machine;
  const {
    source,
    values: [now],
  } = register;
  const isIdle = isConstant(configuration.simplify(now)) && configuration.explains(source);
  const is = (value: bigint, term = now): Term => terms.eq(term, terms.constant(now.width, value));
  // A reset frees no machine.
  const isOwnMove = terms.and(monitors.isCalm, monitors.was(monitors.isCalm));
  const home = resetValueOf(candidates, machine);
  const entered = new Map<bigint, Candidate | undefined>();
  const [deadlocks, livelocks]: Candidate[][] = [[], []];
  for (const { name: part, value, location, isAssigned } of states) {
    const isOff = isAssigned && configuration.switchesOff(is(value), source);
    const ask = (check: CheckName, target: Term): Candidate =>
      Object.assign(candidates.addMerged(check, { ...register, location }, target, { part }), {
        source,
        needs: entered.get(value),
      });
    entered.set(value, isOff ? undefined : ask('fsm_unreachable', terms.and(monitors.judged, is(value))));
    if (isOff || isIdle || FINAL_STATE.test(part)) continue;
    deadlocks.push(
      ask('fsm_deadlock', terms.andAll([isOwnMove, is(value, monitors.previous(now)), terms.not(is(value))])),
    );
    if (home === undefined || value === home || states.length < 3) continue;
    const wasThere = monitors.state('visited', terms.true, terms.false, (self) =>
      terms.and(monitors.isCalm, terms.or(self, is(value))),
    );
    livelocks.push(ask('fsm_livelock', terms.andAll([monitors.isCalm, wasThere, is(home)])));
  }
  for (const livelock of livelocks) {
    livelock.family = livelocks[0];
    if (livelock.follows.length === 0) livelock.follows.push(...deadlocks.map((deadlock) => [deadlock]));
  }
  return entered;
}

/** What the register holds as the first reset ends, or without one at the start. */
function resetValueOf(
  { netlist, design }: Candidates,
  { register: { values, source } }: StateMachine,
): bigint | undefined {
  if (netlist.resets.length === 0) {
    const { initial } = design.model.states.find(({ variable }) => variable === source.states![0]) ?? {};
    return initial && isConstant(initial) && initial.width === values[0].width ? initial.value : undefined;
  }
  const value = design.configuration.inReset(values[0]);
  return isConstant(value) ? value.value : undefined;
}
