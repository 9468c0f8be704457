import { setFlagsFromString } from 'node:v8';

/**
 * Node 20 starts to optimise functions so soon that a short run spends a sixth of its time on code that it never gets
 * to use. Later versions lack the flag. V8 refuses cached code once a flag has changed, so this must follow all loading.
 */
export function tuneRuntime(): void {
  if (process.versions.v8.startsWith('11.3.') && !process.env.RTLPROVE_WRITE_CODE_CACHE)
    setFlagsFromString('--interrupt-budget=1000000');
}
