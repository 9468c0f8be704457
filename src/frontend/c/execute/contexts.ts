import { getOrMake } from '../../../base/maps.js';
import type { Routine, Variable } from '../program/code.js';
import { Flow } from '../program/flow.js';
import type { MemoryObject } from './objects.js';

/** The local variables of one activation. Calls that cannot be under way at once share it, and so share registers. */
export class CallFrame {
  readonly objects = new Map<Variable, MemoryObject>();
  private readonly keys = new Map<object, object>();

  /** An object that stands for `thing` in this activation. */
  keyFor(thing: object): object {
    return getOrMake(this.keys, thing, () => ({}));
  }
}

/** A stack of calls in one thread. Equal stacks are the same object. */
export class Context {
  readonly depth: number;
  readonly frame: CallFrame;
  /** The nearest activation of the same routine further out. */
  readonly previous?: Context;
  /** The user's call that led into the library. */
  readonly caller?: { readonly routine: Routine; readonly at: number };
  /** Where the outermost loop around this call starts. */
  readonly loop?: Position;
  readonly order: number;
  private readonly level: number;
  private readonly frames: Map<Routine, CallFrame[]>;
  private children?: Map<number, Map<Routine, Context>>;

  constructor(
    readonly routine: Routine,
    readonly parent?: Context,
    readonly callPosition = 0,
    order = 0,
  ) {
    this.order = order;
    this.depth = parent ? parent.depth + 1 : 0;
    this.frames = parent?.frames ?? new Map();
    for (this.previous = parent; this.previous && this.previous.routine !== routine;)
      this.previous = this.previous.parent;
    this.level = this.previous ? this.previous.level + 1 : 0;
    const frames = getOrMake(this.frames, routine, () => []);
    this.frame = frames[this.level] ??= new CallFrame();
    this.loop = parent && outermostLoop({ context: parent, position: callPosition });
    if (parent && routine.isLibrary)
      this.caller = parent.caller ?? { routine: parent.routine, at: parent.routine.code![callPosition].at };
  }

  calling(position: number, routine: Routine): Context {
    this.children ??= new Map();
    const callees = getOrMake(this.children, position, () => new Map());
    return getOrMake(callees, routine, () => new Context(routine, this, position, callees.size));
  }
}

export interface Position {
  readonly context: Context;
  readonly position: number;
}

/** The position in each activation, innermost first. An outer one stands just after its call. */
export function stackOf({ context, position }: Position): Position[] {
  const stack = [{ context, position }];
  for (; context.parent; context = context.parent)
    stack.push({ context: context.parent, position: context.callPosition + 1 });
  return stack;
}

export function outermostLoop({ context, position }: Position): Position | undefined {
  const start = context.loop ? -1 : Flow.of(context.routine).loopStarts[position];
  return start < 0 ? context.loop : { context, position: start };
}

/** The order of the text, with each call in the place of its instruction. */
export function comparePositions(left: Position, right: Position): number {
  let { context: first, position: mine } = left;
  let { context: second, position: theirs } = right;
  let tie = 0;
  while (first !== second) {
    const difference = first.depth - second.depth;
    tie = difference || first.order - second.order;
    if (difference >= 0) [first, mine] = [first.parent!, first.callPosition];
    if (difference <= 0) [second, theirs] = [second.parent!, second.callPosition];
  }
  return mine - theirs || tie;
}

/** A map whose keys are positions. */
export class PositionMap<Value> {
  private readonly byContext = new Map<Context, Map<number, Value>>();

  get({ context, position }: Position): Value | undefined {
    return this.byContext.get(context)?.get(position);
  }

  set({ context, position }: Position, value: Value): Value {
    getOrMake(this.byContext, context, () => new Map()).set(position, value);
    return value;
  }
}
