// A wait for the design is a loop whose end the design decides, such as `while (!done) next_cycle();`. If some run
// never leaves it, all that follows goes unchecked on that run. A loop that the program's own counters or the design's
// inputs end is no wait, and neither is one that can only be left by ending the program.
//
// What the design decides is found by a taint analysis that ignores the order of statements. A variable is tainted if
// it is given a tainted value, or any value in a stretch of code that a tainted condition skips. Memory behind pointers
// counts as one variable. Too much taint only asks for a check that need not be made.
import {
  rootOf,
  type Expression,
  type Instruction,
  type Loop,
  type Place,
  type Routine,
  type Variable,
} from './code.js';
import { operandsOf, within } from './flow.js';
import { targetOf } from './reach.js';

export interface Wait {
  readonly loop: Loop;
  readonly routine: Routine;
  /** The positions of its first and last instructions. */
  readonly first: number;
  readonly last: number;
}

/** Whether the bytes at an offset of an `extern` show more than an input of the design. No offset stands for any. */
export type IsOutput = (variable: Variable, offset?: number) => boolean;

export function waitsOf(routines: readonly Routine[], main: Routine, isOutput: IsOutput): Wait[] {
  const defined = routines.filter(({ code }) => code);
  const taint = new Taint(defined, isOutput);
  return defined.flatMap((routine) => {
    const code = routine.code!;
    const lasts = new Map<number, number>();
    code.forEach((each, position) => {
      if (each.kind === 'jump' && each.label.position <= position) lasts.set(each.label.position, position);
    });
    const decided = taint.decidedIn(routine);
    return [...lasts].flatMap(([first, last]) => {
      const opening = code[first - 1];
      const isDecidedExit = (instruction: Instruction, offset: number): boolean => {
        const { to, when } = branchOf(instruction) ?? {};
        if (to === undefined || (to >= first && to <= last)) return false;
        if (routine === main && instruction.kind === 'jump' && instruction.returns) return false;
        // A condition outside the loop only decides whether it is entered.
        return decided[first + offset] >= first || (when !== undefined && taint.reaches([when]));
      };
      const isWait = opening?.kind === 'enter' && code.slice(first, last + 1).some(isDecidedExit);
      return isWait ? { loop: opening.loop, routine, first, last } : [];
    });
  });
}

function branchOf(instruction: Instruction): { to: number; when?: Expression } | undefined {
  if (instruction.kind === 'jump') return { to: instruction.label.position, when: instruction.when };
  if (instruction.kind !== 'lap' || !instruction.test) return undefined;
  return { to: instruction.test.exit.position, when: instruction.test.condition };
}

function constantOffsetOf(place: Place): number | undefined {
  let offset = 0;
  for (; place.kind === 'member'; place = place.whole) offset += place.offset;
  return place.kind === 'variable' ? offset : undefined;
}

const BEHIND_POINTERS = Symbol();

class Taint {
  /** A routine is in it if it is called under a tainted condition. */
  private readonly tainted = new Set<Variable | Routine | typeof BEHIND_POINTERS>();

  constructor(
    private readonly routines: readonly Routine[],
    private readonly isOutput: IsOutput,
  ) {
    for (let size = -1; size < this.tainted.size;) {
      size = this.tainted.size;
      for (const routine of routines) {
        const decided = this.decidedIn(routine);
        routine.code!.forEach((each, position) => this.spread(routine, each, decided[position] >= 0));
      }
    }
  }

  /** For each position, the last branch before it that can skip it on a tainted condition; -1 for none. */
  decidedIn({ code = [] }: Routine): Int32Array {
    const decided = new Int32Array(code.length).fill(-1);
    code.forEach((instruction, position) => {
      const { to = 0, when } = branchOf(instruction) ?? {};
      if (to <= position || (when ? !this.reaches([when]) : decided[position] < 0)) return;
      // A jump out of a skipped stretch, as over an `else`, carries the stretch on.
      const source = when ? position : decided[position];
      for (let skipped = position + 1; skipped < to; skipped++) decided[skipped] = Math.max(decided[skipped], source);
    });
    return decided;
  }

  reaches(roots: readonly (Expression | Place)[]): boolean {
    const parts = within(roots);
    const holders = new Set([...parts].flatMap((part) => (part.kind === 'load' ? rootOf(part.access.place) : [])));
    return [...parts].some((part) => {
      if (part.kind === 'load') return this.isTainted(part.access.place, constantOffsetOf(part.access.place));
      // A pointer to a variable is as good as its value.
      return part.kind === 'variable' && !holders.has(part) && this.isTainted(part);
    });
  }

  private isTainted(place: Place, offset?: number): boolean {
    const root = rootOf(place);
    if (root.kind === 'target') return this.tainted.has(BEHIND_POINTERS);
    const { variable } = root;
    return variable.isDefined ? this.tainted.has(keyOf(variable)) : this.isOutput(variable, offset);
  }

  private spread(routine: Routine, instruction: Instruction, isDecided: boolean): void {
    const { tainted } = this;
    if (instruction.kind === 'call') {
      const { callee, operands, result } = instruction;
      const callees = callee.kind === 'routine' ? [callee.routine] : this.routines;
      const passed = operands.map((each) => this.reaches(['value' in each ? each.value : each.place]));
      for (const each of callees) {
        if (isDecided || tainted.has(routine)) tainted.add(each);
        each.parameters.forEach((parameter, index) => passed[index] && tainted.add(keyOf(parameter)));
        if (result && (each.code ? each.result && tainted.has(keyOf(each.result)) : passed.includes(true)))
          tainted.add(keyOf(result));
      }
      return;
    }
    const target = targetOf(instruction);
    if (!target) return;
    const root = rootOf(target);
    const key = root.kind === 'variable' ? keyOf(root.variable) : BEHIND_POINTERS;
    const outlivesCall = root.kind === 'target' || root.variable.isStatic;
    const sources = instruction.kind === 'assign' ? [instruction.value] : operandsOf(instruction);
    if (!tainted.has(key) && (isDecided || (outlivesCall && tainted.has(routine)) || this.reaches(sources)))
      tainted.add(key);
  }
}

const keyOf = (variable: Variable): Variable | typeof BEHIND_POINTERS =>
  variable.isExposed ? BEHIND_POINTERS : variable;
