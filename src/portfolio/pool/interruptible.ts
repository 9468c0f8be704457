import { Script } from 'node:vm';
import { endAllSlices } from '../../base/work.js';

export type Interruptible<Result> = { stopped?: undefined; value: Result } | { stopped: 'timeout' | 'interrupt' };

const KEY = Symbol.for('rtlprove.interruptible');
const LONGEST_TIMER = 2 ** 31 - 1;
let script: Script | undefined;

/**
 * Node delivers no signal and fires no timer during synchronous work, but its script runner has a watchdog for both.
 * What `action` was changing must be thrown away when it is stopped.
 */
export function interruptible<Result>(action: () => Result, milliseconds: number): Interruptible<Result> {
  script ??= new Script(`globalThis[Symbol.for('${KEY.description}')]()`);
  Reflect.set(globalThis, KEY, action);
  try {
    const timeout = milliseconds < LONGEST_TIMER ? Math.max(1, Math.ceil(milliseconds)) : undefined;
    return { value: script.runInThisContext({ timeout, breakOnSigint: true, displayErrors: false }) as Result };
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
