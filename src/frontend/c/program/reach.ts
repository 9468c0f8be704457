import { groupBy } from '../../../base/maps.js';
import { rootOf, type Instruction, type Place, type Routine, type Variable } from './code.js';
import { operandsOf, within } from './flow.js';

/** The place that an instruction writes, other than as the result of a call. */
export function targetOf(instruction: Instruction): Place | undefined {
  return instruction.kind === 'assign'
    ? instruction.access.place
    : 'target' in instruction
      ? instruction.target
      : undefined;
}

export function targetVariableOf(instruction: Instruction): Variable | undefined {
  const place = targetOf(instruction);
  const root = place && rootOf(place);
  return root?.kind === 'variable' ? root.variable : undefined;
}

function namedIn(instruction: Instruction): readonly (Routine | Variable)[] {
  if (instruction.kind === 'par') return instruction.branches;
  if ('events' in instruction) return instruction.events;
  const target = targetOf(instruction);
  return [...within([...operandsOf(instruction), ...(target ? [target] : [])])].flatMap((part) =>
    part.kind === 'variable' ? part.variable : part.kind === 'routine' ? part.routine : [],
  );
}

/** The functions and variables that `entry` leads to, through code and through the initial values of variables. */
export function reachedFrom(entry: Routine, initializations: readonly Instruction[]): Set<Routine | Variable> {
  const firstValues = groupBy(initializations, targetVariableOf);
  const reached = new Set<Routine | Variable>([entry]);
  for (const each of reached)
    for (const instruction of ('isStatic' in each ? firstValues.get(each) : each.code) ?? [])
      for (const named of namedIn(instruction)) reached.add(named);
  return reached;
}
