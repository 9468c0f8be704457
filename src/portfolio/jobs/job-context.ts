import type { Fact, JobEvent, JobSpec, Unnumbered } from '../exchange/messages.js';
import type { Workspace } from './workspace.js';

/** What a job has of the thread that runs it. */
export interface JobContext {
  /** Of this start of the job. */
  readonly id: number;
  readonly workspace: Workspace;
  readonly spec: JobSpec;
  emit(event: JobEvent): void;
}

/** Announces what was just checked, and gives its number. */
export function publish(
  { workspace, emit }: Pick<JobContext, 'emit'> & { readonly workspace: Pick<Workspace, 'board'> },
  fact: Unnumbered<Fact>,
): number {
  const number = workspace.board.nextFactNumber();
  emit({ kind: 'fact', fact: { ...fact, number } });
  return number;
}

export function reportClean({ workspace, spec, emit }: JobContext, goal: number, depth: number): void {
  const { engine, confirms: isConfirmed } = spec;
  if (workspace.board.noteClean(goal, depth, isConfirmed)) emit({ kind: 'clean', goal, depth, engine, isConfirmed });
}
