import { parseUnit } from '../../../../grammar/c/parser.js';
import type * as Syntax from '../../../../grammar/c/syntax.js';
import { scan } from '../../../../grammar/c/tokens.js';
import { getOrMake } from '../../../base/maps.js';
import { InputError } from '../../../source/diagnostics.js';
import { SourceFile } from '../../../source/source-map.js';
import { suggestion } from '../../../source/suggest.js';
import { fail, SourceError, unsupported, withinStack } from '../../errors.js';
import type { Reporter } from '../../reporter.js';
import { bindClassItem, mainBehavior } from './specc-classes.js';
import type { ProgramOptions } from '../program/options.js';
import { disabledChecks, type CheckKind } from '../program/checks.js';
import type { Claim, Instruction, Omission, Program, Routine, Variable } from '../program/code.js';
import { reachedFrom, targetVariableOf } from '../program/reach.js';
import * as Types from '../program/types.js';
import { Binder, newLabel } from './binder.js';
import { builtinNamed } from './builtins.js';
import { emitCall } from './calls.js';
import { bindDeclaration, checkStaticAssertion, defineBody } from './declarations.js';
import { routineOperand } from './expressions.js';
import { compoundLiteral } from './initializers.js';
import { INEXACT, LIBRARY, OUTPUT, REFUSED } from './library.js';
import { Scope, type Operand } from './scope.js';
import { Values } from './values.js';

const NO_PROTOTYPE: Types.FunctionType = { kind: 'function', result: Types.INT, isVariadic: false };
export const PROCEDURE: Types.FunctionType = {
  kind: 'function',
  result: Types.VOID,
  parameters: [],
  isVariadic: false,
};

/** What all files of a program share. */
export class Linker {
  readonly values = new Values();
  readonly statics: Variable[] = [];
  readonly claims: Claim[] = [];
  readonly initializations: Instruction[] = [];
  readonly initialized = new Set<Variable>();
  readonly strings = new Map<string, Variable>();
  /** The functions and variables that some file defines. */
  readonly definedNames = new Set<string>();
  readonly disabled: ReadonlySet<CheckKind>;
  /** Absent where the program never changes the mode, so that its constants can be folded. */
  roundingMode?: Variable;
  instanceCount = 0;
  emitted = 0;

  private readonly routines: Routine[] = [];
  private readonly externals = new Map<string, Variable | Routine>();
  private readonly library = new Map<string, Routine>();
  private readonly implicit = new Set<Routine | Variable>();
  private readonly claimNames = new Set<string>();
  private readonly faults = new Map<Routine, SourceError>();
  private readonly leftOut: Omission[] = [];
  private readsBound = false;

  constructor(
    readonly reporter: Reporter,
    private readonly options: ProgramOptions,
  ) {
    this.disabled = disabledChecks(options.disable);
  }

  link(units: readonly (readonly Syntax.Item[])[]): Program {
    const { reporter } = this;
    for (const item of units.flat()) if (item.kind === 'declaration') this.noteDefinitions(item);
    const binders = units.map((items) => {
      const binder = new Binder(this);
      for (const item of items) {
        const count = reporter.attempt(item.at, [], () => (bindItem(binder, item), 1));
        // What follows a faulty declaration would only repeat its fault; a faulty function harms nothing else.
        if (!count && !(item.kind === 'declaration' && item.declared[0]?.body)) break;
      }
      return binder;
    });
    reporter.throwIfFailed();
    const program = reporter.attempt(0, [], () => this.finish(binders));
    reporter.throwIfFailed();
    return program!;
  }

  /** Binds a body. A fault in it is kept until it is known whether anything calls the function. */
  keepingFault(routine: Routine, bind: () => void): void {
    try {
      withinStack(routine.at, bind);
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      this.faults.set(routine, error);
    }
  }

  leaveOut(omission: Omission): void {
    this.reporter.warn(omission.at, `'${omission.name}' is left out: ${omission.reason}`);
    this.leftOut.push(omission);
  }

  newRoutine(name: string, at: number, type: Types.FunctionType, channel?: string): Routine {
    return this.routines[this.routines.push({ name, at, type, channel, parameters: [] }) - 1];
  }

  /** To be called before `link`. */
  letRoundingChange(at: number): void {
    this.roundingMode ??= Object.assign(this.newStatic('$rounding', at, Types.INT), { isDefined: true });
  }

  newStatic(name: string, at: number, type: Types.Type, owner?: string): Variable {
    return this.statics[this.statics.push({ name, at, type, owner, isStatic: true, isDefined: false }) - 1];
  }

  externalRoutine({ name, at }: Syntax.Identifier, type: Types.FunctionType): Routine {
    const known = getOrMake(this.externals, name, () => this.newRoutine(name, at, type));
    return 'isStatic' in known
      ? fail(at, `'${name}' is a variable`, { message: 'it is declared here', at: known.at })
      : known;
  }

  externalVariable({ name, at }: Syntax.Identifier, type: Types.Type): Variable {
    const known = getOrMake(this.externals, name, () => this.newStatic(name, at, type));
    return 'isStatic' in known
      ? known
      : fail(at, `'${name}' is a function`, { message: 'it is declared here', at: known.at });
  }

  implicitRoutine(scope: Scope, identifier: Syntax.Identifier): Routine {
    if (!this.externals.has(identifier.name)) this.implicit.add(this.externalRoutine(identifier, NO_PROTOTYPE));
    const routine = this.externalRoutine(identifier, NO_PROTOTYPE);
    if (!scope.chain.at(-1)!.names.has(routine.name) && !LIBRARY.has(routine.name))
      scope.chain.at(-1)!.names.set(routine.name, { kind: 'routine', routine });
    return routine;
  }

  /** Checks a further declaration, and keeps the type that says more. */
  redeclare(entity: Variable | Routine, at: number, type: Types.Type): void {
    const known = entity.type;
    const isGuess = this.implicit.delete(entity);
    const isProvided =
      !this.definedNames.has(entity.name) && (LIBRARY.has(entity.name) || builtinNamed(this, entity.name));
    if (!isGuess && !isProvided && !Types.areCompatible(known, type))
      fail(at, `'${entity.name}' was declared with another type`, { message: 'it is declared here', at: entity.at });
    const saysLess = type.kind === 'function' ? !type.parameters : !Types.isComplete(type);
    if (isGuess || !saysLess) Object.assign(entity, { type });
  }

  /** Whether an `extern` of this name stands for `--bound`. */
  namesBound(name: string): boolean {
    return (
      !this.definedNames.has(name) && (name === 'CBMC_bound' || (name === 'bound' && this.options.bound !== undefined))
    );
  }

  boundAs(type: Types.Type, at: number): Operand {
    const { bound } = this.options;
    if (bound === undefined) fail(at, 'this model reads the bound, so it needs --bound');
    if (type.kind !== 'integer' || bound >= 2 ** (type.width - Number(type.signed)))
      fail(at, `'${Types.describeType(type)}' cannot hold the bound`);
    this.readsBound = true;
    return { type, value: this.values.number(type.width, bound) };
  }

  uniqueName(wanted: string): string {
    let name = wanted;
    for (let count = 2; this.claimNames.has(name); count++) name = `${wanted}_${count}`;
    this.claimNames.add(name);
    return name;
  }

  /** The library's version of a function that no file defines. */
  withLibraryBody(routine: Routine): Routine {
    const { name, at } = routine;
    const source = this.definedNames.has(name) ? undefined : LIBRARY.get(name);
    if (source === undefined) return routine;
    if (!this.library.has(name)) {
      const { map } = this.reporter;
      const base = map.size;
      map.append(source.length + 1, { file: new SourceFile('<library>', source), offset: 0, collapsed: false });
      const own = Object.assign(this.newRoutine(name, at, NO_PROTOTYPE), { isLibrary: true });
      const scope = new Scope();
      scope.names.set(name, { kind: 'routine', routine: own });
      this.library.set(name, own);
      bindItem(new Binder(this, scope), parseUnit(scan(source, base), 'c')[0]);
    }
    return this.library.get(name)!;
  }

  private noteDefinitions({ specifiers, declared }: Syntax.Declaration): void {
    const words = specifiers.flatMap((each) => (each.kind === 'keyword' ? each.word : []));
    for (const { declarator, body, initializer } of declared) {
      const isObject = declarator.derivations[0]?.kind !== 'function' && !words.includes('extern');
      if ((body || initializer || isObject) && !words.includes('typedef')) this.definedNames.add(declarator.name!);
    }
  }

  private finish(binders: readonly Binder[]): Program {
    const own = this.externals.get('main');
    const main = mainBehavior(binders) ?? (own && !('isStatic' in own) && own.code ? own : undefined);
    if (!main) throw new InputError("the model has no function 'main', and no behavior 'Main'");
    const { at } = main;
    const entry = defineBody(new Binder(this), this.newRoutine('$start', at, PROCEDURE), (binder) => {
      const { values } = binder;
      const [head, exit, loop] = [newLabel(), newLabel(), { at, isUnconditional: false, isEndless: false }];
      const condition = values.not({ kind: 'judged', operand: values.true, width: 1, depth: 1 });
      binder.mark(head);
      binder.emitAll([
        { kind: 'lap', at, loop, test: { condition, exit } },
        { kind: 'cycle', at },
        { kind: 'jump', at, label: head },
      ]);
      binder.mark(exit);
      emitCall(binder, routineOperand(main), this.commandLine(main), at);
    });
    const reached = reachedFrom(entry, this.initializations);
    if ([...this.faults.keys()].some((routine) => reached.has(routine))) this.reportFaults();
    const routines = this.routines.filter((routine) => reached.has(routine));
    for (const routine of routines) if (!routine.code) this.noteMissingBody(routine);
    for (const variable of this.statics) variable.isUsed = reached.has(variable);
    const initializer = this.newRoutine('$initialize', at, PROCEDURE);
    initializer.code = [
      ...this.initializations.filter((each) => targetVariableOf(each)!.isUsed),
      { kind: 'return', at },
    ];
    const { readsBound, disabled, leftOut } = this;
    const statics = this.statics.filter(({ isUsed }) => isUsed);
    const globals = statics.filter((each) => each.isDefined && this.externals.get(each.name) === each);
    const claims = this.claimsOf(reached, main);
    const name = main.name.split('.')[0];
    return { name, statics, globals, routines, claims, initializer, entry, main, readsBound, disabled, leftOut };
  }

  /** All of them, since a faulty body hides which functions it calls. */
  private reportFaults(): void {
    for (const [{ at }, fault] of this.faults)
      this.reporter.attempt(at, [], () => {
        throw fault;
      });
    this.reporter.throwIfFailed();
  }

  /**
   * A library may hold functions that this model has no use for, and their checks are left out. Beside `main`, a
   * forgotten call is likelier, so there they stay, and their passes are empty.
   */
  private claimsOf(reached: ReadonlySet<Routine | Variable>, main: Routine): Claim[] {
    const fileOf = ({ at }: Routine): string => this.reporter.map.position(at).file;
    for (const [{ name, at }, { message }] of this.faults)
      this.leftOut.push({ name, at, reason: `nothing calls it, and it has no model: ${message}` });
    return this.claims.filter(({ name, at, routine }) => {
      if (this.faults.has(routine)) return false;
      if (reached.has(routine) || fileOf(routine) === fileOf(main)) return true;
      this.leftOut.push({ name, at, reason: `nothing calls '${routine.name}'` });
      return false;
    });
  }

  /** `main` is given its own name, and no further argument. */
  private commandLine({ parameters, at }: Routine): Operand[] {
    if (parameters.length === 0) return [];
    const words: Syntax.Expression[] = [
      { kind: 'string', at, pieces: ['"main"'] },
      { kind: 'number', at, text: '0' },
    ];
    const items = words.map((value) => ({ designators: [], value }));
    const list = compoundLiteral(
      new Binder(this),
      { kind: 'array', element: Types.pointerTo(Types.CHAR) },
      { kind: 'list', at, items },
    );
    return [{ type: Types.INT, value: this.values.number(32, 1) }, list].slice(0, parameters.length);
  }

  private noteMissingBody(routine: Routine): void {
    const { name, at } = routine;
    if (REFUSED.test(name) || name.startsWith('__builtin_')) unsupported(at, `the function '${name}'`);
    if (INEXACT.test(name))
      fail(at, `'${name}' is not supported, since IEEE 754 does not fix its result; give it a body`);
    if (builtinNamed(this, name)) fail(at, `'${name}' is built in, and has no address`);
    routine.isOutput = OUTPUT.test(name);
    if (routine.isOutput || /nondet/i.test(name)) return;
    const near = suggestion(name, [
      ...this.definedNames,
      'next_cycle',
      'next_timeframe',
      'set_inputs',
      'assert',
      'assume',
    ]);
    this.reporter.warn(at, `'${name}' has no body, so its result and all that it can reach are arbitrary${near}`);
  }
}

export function bindItem(binder: Binder, item: Syntax.Item, defer?: (bind: () => void) => void): void {
  if (item.kind === 'declaration') bindDeclaration(binder, item, defer);
  else if (item.kind === 'static-assertion') checkStaticAssertion(binder, item);
  else bindClassItem(binder, item, defer);
}
