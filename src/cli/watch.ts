import { setTimeout as sleep } from 'node:timers/promises';
import type { Report } from '../report/report.js';
import { areUnchanged, recordFingerprints } from '../source/fingerprints.js';

const POLL_MILLISECONDS = 300;

/**
 * Runs `round` again whenever a file changes that it read, or sought in vain, until Ctrl-C. Resolves to the last exit
 * code. Contents are compared, since editors save in too many ways for the file system's events to be relied on.
 */
export async function watch(
  round: (onReport: (report: Report) => void) => Promise<number>,
  interrupt: AbortSignal,
): Promise<number> {
  for (;;) {
    const fingerprints = recordFingerprints();
    // Ctrl-C during synchronous work stops that work, and never reaches the signal's handler.
    let wasInterrupted = false;
    const code = await round(({ stopped }) => (wasInterrupted = stopped === 'interrupt'));
    if (wasInterrupted || interrupt.aborted) return code;
    process.stderr.write('Waiting for a change; Ctrl-C ends this.\n');
    do await sleep(POLL_MILLISECONDS);
    while (!interrupt.aborted && areUnchanged(fingerprints));
    if (interrupt.aborted) return code;
  }
}
