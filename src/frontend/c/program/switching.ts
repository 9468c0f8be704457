// Where a thread's step must end, by Lipton's reduction. A step may acquire something, touch shared memory, and release
// things, in that order, with at most one operation on an event. All that one channel alone uses is under its lock, and
// needs no switch.
import type { Instruction, Label, Program, Routine, Variable } from './code.js';
import { operandsOf, within } from './flow.js';

function variablesUsed(instruction: Instruction): Variable[] {
  const written =
    instruction.kind === 'assign'
      ? [instruction.access.place]
      : instruction.kind === 'copy'
        ? [instruction.target]
        : [];
  const parts = [...within([...operandsOf(instruction), ...written])];
  return [
    ...('events' in instruction ? instruction.events : []),
    ...parts.flatMap((part) => (part.kind === 'variable' ? part.variable : [])),
  ];
}

/** Puts a `pause` before each instruction that another thread could notice. */
export function insertPauses({ routines, initializer }: Program): void {
  const threaded = routines.filter((routine) => routine.code && routine !== initializer);
  const channels = new Map<Variable, Set<string | undefined>>();
  for (const { code, channel } of threaded)
    for (const variable of code!.flatMap(variablesUsed))
      channels.set(variable, (channels.get(variable) ?? new Set()).add(channel));
  const isShared = (variable: Variable): boolean => {
    const users = channels.get(variable)!;
    const isConstant = variable.isConst && variable.isDefined;
    return (
      !isConstant && (variable.isExposed === true || (variable.isStatic && (users.size > 1 || users.has(undefined))))
    );
  };
  const isNoticed = (instruction: Instruction): boolean =>
    ['allocate', 'free', 'drive'].includes(instruction.kind) ||
    variablesUsed(instruction).some(isShared) ||
    [...within(operandsOf(instruction))].some(({ kind }) => kind === 'target');
  for (const routine of threaded) insertInto(routine, isNoticed);
}

function insertInto(routine: Routine, isNoticed: (instruction: Instruction) => boolean): void {
  const code: Instruction[] = [];
  const labels = new Set<Label>();
  const positions = routine.code!.map((instruction) => {
    const { kind, at } = instruction;
    const position = code.length;
    if (kind !== 'wait' && isNoticed(instruction)) code.push({ kind: 'pause', at, isForEvent: kind === 'notify' });
    if (kind === 'jump') labels.add(instruction.label);
    if (kind === 'lap' && instruction.test) labels.add(instruction.test.exit);
    code.push(instruction);
    return position;
  });
  for (const label of labels) label.position = positions[label.position];
  routine.code = code;
}
