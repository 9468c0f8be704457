// A lane as the scheduler sees it, in this thread or in a worker.
import { Worker } from 'node:worker_threads';
import { builtFile } from '../source/built-file.js';
import { interruptible } from './interruptible.js';
import { Lane } from './lane.js';
import type { LaneCommand, LaneEvent, Problem, WorkerSetup } from './messages.js';
import type { Assignment } from './plan.js';
import { Wire, type Packet } from './wire.js';

export interface Thread {
  readonly assignments: readonly Assignment[];
  send(command: LaneCommand): void;
  stop(): void;
}

/** One turn may overrun by this much before the lane is cut off, and its work left to the workers. */
const LONGEST_LOCAL_TURN_MILLISECONDS = 700;
const LOCAL_SLICE_MILLISECONDS = 15;

export function localThread(
  problem: Problem,
  assignments: readonly Assignment[],
  onEvent: (event: LaneEvent) => void,
  onStuck: (reason: 'timeout' | 'interrupt') => void,
): Thread {
  const events: LaneEvent[] = [];
  const lane = new Lane(problem, assignments, (event) => events.push(event));
  lane.prepare();
  let scheduled: NodeJS.Immediate | undefined;
  let isStopped = false;
  const turns = (): void => {
    const end = performance.now() + LOCAL_SLICE_MILLISECONDS;
    do lane.turn();
    while (!lane.isIdle && performance.now() < end && events.every((event) => event.kind === 'clean'));
  };
  const work = (): void => {
    const result = interruptible(turns, LONGEST_LOCAL_TURN_MILLISECONDS);
    scheduled = lane.isIdle || result.stopped ? undefined : setImmediate(work);
    for (const event of events.splice(0)) if (!isStopped) onEvent(event);
    if (result.stopped && !isStopped) onStuck(result.stopped);
  };
  return {
    assignments,
    send(command): void {
      lane.obey(command);
      if (command.kind === 'open') scheduled ??= setImmediate(work);
    },
    stop(): void {
      isStopped = true;
      clearImmediate(scheduled);
    },
  };
}

/** `onDeath` gets the assignment that was running, where one was. */
export function workerThread(
  problem: Problem,
  assignments: readonly Assignment[],
  megabytes: number,
  onEvent: (event: LaneEvent) => void,
  onDeath: (reason: string, running?: Assignment) => void,
): Thread {
  const { terms, inputs, states, initialConstraints, constraints } = problem.system;
  const wire = new Wire(terms);
  const setup: WorkerSetup = {
    problem: { ...problem, system: { inputs, states, initialConstraints, constraints } },
    assignments,
    megabytes,
  };
  const current = new Int32Array(new SharedArrayBuffer(4)).fill(-1);
  const worker = new Worker(builtFile('worker.cjs'), {
    workerData: { setup: wire.pack(setup), current },
    execArgv: [],
    resourceLimits: { maxOldGenerationSizeMb: megabytes, maxYoungGenerationSizeMb: 96, stackSizeMb: 32 },
  });
  let isStopped = false;
  let reason = 'its thread ended';
  worker.on('message', (packet: Packet) => isStopped || onEvent(wire.unpack<LaneEvent>(packet)));
  worker.on('error', (error: NodeJS.ErrnoException) => {
    reason =
      error.code === 'ERR_WORKER_OUT_OF_MEMORY' ? 'its thread ran out of memory' : `its thread died: ${error.message}`;
  });
  worker.on('exit', () => isStopped || onDeath(reason, assignments[Atomics.load(current, 0)]));
  return {
    assignments,
    send: (command) => worker.postMessage(wire.pack(command)),
    stop(): void {
      isStopped = true;
      worker.unref();
      void worker.terminate();
    },
  };
}
