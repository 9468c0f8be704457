// What can be seen in the code of a routine without running it.
import { appendTo, getOrMake } from '../../../base/maps.js';
import {
  rootOf,
  type Access,
  type Expression,
  type Instruction,
  type Place,
  type Routine,
  type Variable,
} from './code.js';
import { sizeOf } from './types.js';

type Part = Expression | Place;

function partsOf(part: Part): Part[] {
  switch (part.kind) {
    case 'load':
      return partsOfAccess(part.access);
    case 'address':
      return [part.place];
    case 'binary':
      return [part.left, part.right];
    case 'float':
      return [...part.operands, part.mode];
    case 'choice':
      return [part.condition, part.whenTrue, part.whenFalse];
    case 'advance':
      return [part.pointer, part.index];
    case 'target':
      return [part.pointer];
    case 'member':
      return [part.whole];
    case 'element':
      return [part.whole, part.index];
    default:
      return 'operand' in part ? [part.operand] : [];
  }
}

const partsOfAccess = ({ place, low }: Access): Part[] => (low ? [place, low] : [place]);

/** `roots`, and every expression and place in them. */
export function within(roots: readonly Part[]): Set<Part> {
  const parts = new Set(roots);
  for (const part of parts) for (const inner of partsOf(part)) parts.add(inner);
  return parts;
}

const variablesIn = (roots: readonly Part[]): Variable[] =>
  [...within(roots)].flatMap((part) => (part.kind === 'variable' ? part.variable : []));

/** The variable that an instruction gives a whole new value. */
function definedBy(instruction: Instruction): Variable | undefined {
  switch (instruction.kind) {
    case 'assign':
      return instruction.access.place.kind === 'variable' && !instruction.access.low
        ? instruction.access.place.variable
        : undefined;
    case 'copy': {
      const { target, size } = instruction;
      const isWhole =
        target.kind === 'variable' &&
        size.kind === 'constant' &&
        size.term.value === BigInt(sizeOf(target.variable.type));
      return isWhole ? target.variable : undefined;
    }
    case 'declare':
      return instruction.variable;
    case 'call':
    case 'allocate':
      return instruction.result;
    default:
      return undefined;
  }
}

/** What an instruction evaluates. A place that is written in part counts, since the rest of it stays. */
export function operandsOf(instruction: Instruction): Part[] {
  switch (instruction.kind) {
    case 'assign':
      return definedBy(instruction) ? [instruction.value] : [instruction.value, ...partsOfAccess(instruction.access)];
    case 'copy':
      return [instruction.source, instruction.size, ...(definedBy(instruction) ? [] : [instruction.target])];
    case 'fill':
      return [instruction.target, instruction.byte, instruction.size];
    case 'evaluate':
      return [instruction.value];
    case 'retire':
      return instruction.variables.map((variable) => ({ kind: 'variable', variable }));
    case 'jump':
      return instruction.when ? [instruction.when] : [];
    case 'lap':
      return instruction.test ? [instruction.test.condition] : [];
    case 'call':
      return [instruction.callee, ...instruction.operands.map((each) => ('value' in each ? each.value : each.place))];
    case 'claim':
    case 'check':
      return [instruction.condition];
    case 'allocate':
      return [instruction.size];
    case 'free':
      return [instruction.pointer];
    default:
      return [];
  }
}

function successorsOf(instruction: Instruction, position: number): number[] {
  if (instruction.kind === 'return' || instruction.kind === 'exit') return [];
  if (instruction.kind === 'jump')
    return instruction.when ? [position + 1, instruction.label.position] : [instruction.label.position];
  return instruction.kind === 'lap' && instruction.test
    ? [position + 1, instruction.test.exit.position]
    : [position + 1];
}

/** The variable whose value an expression is, resized at most. */
function plainVariable(value: Expression): Variable | undefined {
  if (value.kind === 'resize') return plainVariable(value.operand);
  return value.kind === 'load' && value.access.place.kind === 'variable' ? value.access.place.variable : undefined;
}

const isPrivate = ({ isStatic, isExposed }: Variable): boolean => !isStatic && !isExposed;

export class Flow {
  /** For each position, where the outermost loop around it starts; -1 outside loops. */
  readonly loopStarts: Int32Array;
  private live?: Set<Variable>[];

  private static readonly known = new WeakMap<Routine, Flow>();

  static of(routine: Routine): Flow {
    return getOrMake(Flow.known, routine, () => new Flow(routine));
  }

  private constructor(private readonly routine: Routine) {
    const code = routine.code!;
    this.loopStarts = new Int32Array(code.length).fill(-1);
    let [start, end] = [Infinity, 0];
    for (let position = code.length - 1; position >= 0; position--) {
      const instruction = code[position];
      if (instruction.kind === 'jump' && instruction.label.position <= position) {
        if (start === Infinity) end = position;
        start = Math.min(start, instruction.label.position);
      }
      if (position !== start) continue;
      this.loopStarts.fill(start, start, end + 1);
      start = Infinity;
    }
  }

  /** Whether the value that a variable has before `position` can matter. */
  isLive(variable: Variable, position: number): boolean {
    return !isPrivate(variable) || (this.live ??= this.findLive())[position].has(variable);
  }

  /** A plain copy keeps its source alive only as long as its target is. */
  private findLive(): Set<Variable>[] {
    const { code = [], result } = this.routine;
    const live = code.map(() => new Set<Variable>());
    const predecessors = code.map((): number[] => []);
    const defined = code.map(definedBy);
    const copied = code.map((each, position) =>
      each.kind === 'assign' && defined[position] && isPrivate(defined[position])
        ? plainVariable(each.value)
        : undefined,
    );
    const pending: [Variable, number][] = [];
    const use = (variable: Variable, position: number): void => {
      if (!isPrivate(variable) || live[position].has(variable)) return;
      live[position].add(variable);
      pending.push([variable, position]);
    };
    for (const [position, instruction] of code.entries()) {
      for (const next of successorsOf(instruction, position)) predecessors[next].push(position);
      if (!copied[position]) for (const variable of variablesIn(operandsOf(instruction))) use(variable, position);
      if (instruction.kind === 'return' && result) use(result, position);
    }
    for (const [variable, position] of pending) {
      for (const earlier of predecessors[position]) {
        const needed = defined[earlier] === variable ? copied[earlier] : variable;
        if (needed) use(needed, earlier);
      }
    }
    return live;
  }
}

export interface CycleVariables {
  /** Their values flow into the index of a signal array. */
  readonly timers: ReadonlySet<Variable>;
  /** Those, and the counters of loops. */
  readonly all: ReadonlySet<Variable>;
}

export function cycleVariablesOf(
  routines: readonly Routine[],
  isSignalArray: (variable: Variable) => boolean,
): CycleVariables {
  const sources = new Map<Variable, Variable[]>();
  const [timers, counters] = [new Set<Variable>(), new Set<Variable>()];
  const flows = (target: Variable | undefined, from: readonly Variable[]): void => {
    if (target) for (const source of from) appendTo(sources, target, source);
  };
  for (const instruction of routines.flatMap(({ code = [] }) => code)) {
    for (const part of within(operandsOf(instruction))) {
      const root = part.kind === 'element' && part.whole.kind === 'variable' ? rootOf(part) : undefined;
      if (part.kind === 'element' && root?.kind === 'variable' && isSignalArray(root.variable))
        for (const variable of variablesIn([part.index])) timers.add(variable);
      if (instruction.kind === 'lap' && part.kind === 'binary' && part.operator === '<')
        for (const variable of [part.left, part.right].flatMap((side) => plainVariable(side) ?? []))
          counters.add(variable);
    }
    if (instruction.kind === 'assign') flows(definedBy(instruction), variablesIn([instruction.value]));
    if (instruction.kind !== 'call' || instruction.callee.kind !== 'routine') continue;
    const { parameters, result } = instruction.callee.routine;
    instruction.operands.forEach(
      (operand, index) => 'value' in operand && flows(parameters[index], variablesIn([operand.value])),
    );
    flows(instruction.result, result ? [result] : []);
  }
  const isNumber = ({ type, isDefined }: Variable): boolean => type.kind === 'integer' && isDefined;
  for (const timer of timers) for (const source of (isNumber(timer) && sources.get(timer)) || []) timers.add(source);
  return { timers, all: new Set([...timers, ...counters].filter(isNumber)) };
}
