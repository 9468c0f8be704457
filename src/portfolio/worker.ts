// The entry of a worker thread: one lane, fed by messages.
import { parentPort, receiveMessageOnPort, workerData } from 'node:worker_threads';
import { setMemoryLimit } from '../base/memory.js';
import { loadZ3 } from '../solvers/z3/session.js';
import { Terms } from '../ir/terms/terms.js';
import { Lane } from './lane.js';
import type { LaneCommand, WorkerSetup } from './messages.js';
import { Wire, type Packet } from './wire.js';

async function serve(): Promise<void> {
  const port = parentPort!;
  const { setup, current } = workerData as { setup: Packet; current: Int32Array };
  const terms = new Terms();
  const wire = new Wire(terms);
  const { problem, assignments, megabytes } = wire.unpack<WorkerSetup>(setup);
  setMemoryLimit(megabytes);
  if (problem.settings.solver === 'z3') await loadZ3();
  const lane = new Lane(
    { ...problem, system: { ...problem.system, terms } },
    assignments,
    (event) => port.postMessage(wire.pack(event)),
    (engine) =>
      Atomics.store(
        current,
        0,
        assignments.findIndex((each) => each.engine === engine),
      ),
  );
  const obey = (packet: Packet): void => lane.obey(wire.unpack<LaneCommand>(packet));
  let isWorking = false;
  const work = (): void => {
    for (let next = receiveMessageOnPort(port); next; next = receiveMessageOnPort(port)) obey(next.message as Packet);
    lane.turn();
    isWorking = !lane.isIdle;
    if (isWorking) setImmediate(work);
  };
  port.on('message', (packet: Packet) => {
    obey(packet);
    if (!isWorking) work();
  });
}

void serve();
