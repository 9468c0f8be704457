// The entry of a worker thread: a runner, fed by messages.
import { setMemoryLimit } from '../base/memory.js';
import { loadZ3 } from '../solvers/z3/session.js';
import type { Grant, Order } from './pool/orders.js';
import { Runner } from './pool/runner.js';
import type { WorkerSetup } from './pool/worker-thread.js';

import { setImmediate as nextTurn } from 'node:timers/promises';
import { parentPort, receiveMessageOnPort, workerData } from 'node:worker_threads';

function serve(): void {
  const port = parentPort!;
  const { megabytes, running } = workerData as WorkerSetup;
  setMemoryLimit(megabytes);
  const runner = new Runner();
  const orders: Order[] = [];
  let last: Grant | undefined;
  let isWorking = false;

  const work = async (): Promise<void> => {
    for (isWorking = true; ; await nextTurn()) {
      for (let next = receiveMessageOnPort(port); next; next = receiveMessageOnPort(port))
        orders.push(...(next.message as Order[]));
      const grants: Grant[] = [];
      for (const order of orders.splice(0)) {
        if (order.kind === 'notice' && order.notice.kind === 'problem' && order.notice.usesZ3) await loadZ3();
        // A job that is dropped before its first turn is not started.
        if (order.kind === 'drop')
          grants.forEach((each, index) => each.job === order.job && (grants[index] = { ...each, spec: undefined }));
        if (order.kind === 'turn') grants.push(order);
        else runner.obey(order);
      }
      const grant = grants.shift();
      orders.unshift(...grants);
      // The pool may be busy for a while, and that should not idle this thread.
      const turn = grant ?? (last && runner.has(last.job) ? { ...last, spec: undefined } : undefined);
      if (!turn) break;
      Atomics.store(running, 0, turn.job);
      const report = runner.turn((last = turn));
      Atomics.store(running, 0, -1);
      port.postMessage(grant ? report : { ...report, granted: 0 });
    }
    isWorking = false;
  };
  port.on('message', (message: Order[]) => {
    orders.push(...message);
    if (!isWorking) void work();
  });
  port.postMessage('ready');
}

serve();
