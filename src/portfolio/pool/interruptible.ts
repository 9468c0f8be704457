import { Script } from 'node:vm';
import { endAllSlices } from '../../base/work.js';

export type Interruptible<Result> = { stopped?: undefined; value: Result } | { stopped: 'timeout' | 'interrupt' };

const KEY = Symbol.for('rtlprove.interruptible');
const LONGEST_TIMER = 2 ** 31 - 1;
let script: Script | undefined;

/**
 * Node delivers no signal and fires no timer during synchronous work, but its script runner has a watchdog for both.
 * What `action` was changing must be thrown away when it is stopped.
 * While the runner takes SIGINT over and hands it back, that signal ends the process. So it suits one long action;
 * many short ones use `withinTime`, and leave the signal to the event loop.
 */
export const interruptible = <Result>(action: () => Result, milliseconds: number): Interruptible<Result> =>
  watched(action, milliseconds, true);

export const withinTime = <Result>(action: () => Result, milliseconds: number): Interruptible<Result> =>
  watched(action, milliseconds, false);

function watched<Result>(action: () => Result, milliseconds: number, breakOnSigint: boolean): Interruptible<Result> {
  script ??= new Script(`globalThis[Symbol.for('${KEY.description}')]()`);
  Reflect.set(globalThis, KEY, action);
  try {
    const timeout = milliseconds < LONGEST_TIMER ? Math.max(1, Math.ceil(milliseconds)) : undefined;
    return { value: script.runInThisContext({ timeout, breakOnSigint, displayErrors: false }) as Result };
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') return { stopped: 'timeout' };
    if (code === 'ERR_SCRIPT_EXECUTION_INTERRUPTED') return { stopped: 'interrupt' };
    throw error;
  } finally {
    endAllSlices();
    Reflect.deleteProperty(globalThis, KEY);
  }
}
