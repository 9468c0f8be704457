import { spelled } from '../../../../grammar/verilog/names.js';
import type * as syntax from '../../../../grammar/verilog/syntax.js';
import { suggestion } from '../../../source/suggest.js';
import { fail, SourceError } from '../../errors.js';
import type { Constant, Expression, Label, Subroutine, Variable } from '../design/tree.js';
import type { Range, Type } from '../design/types.js';
import type { TimeScale } from '../text/time-scale.js';
import type { Elaboration } from './elaboration.js';

/** Syntax, with the scope that its names belong to. */
export interface Scoped<Syntax> {
  readonly syntax: Syntax;
  readonly scope: Scope;
}

export type Meaning =
  | { readonly kind: 'variable'; readonly variable: Variable }
  | { readonly kind: 'constant'; readonly value: Constant }
  /** The iterator of a `with` clause. */
  | { readonly kind: 'element'; readonly value: Expression; readonly index: number }
  | { readonly kind: 'type'; readonly type: Type }
  /** An instance or a block. An interface may be seen through a modport. */
  | { readonly kind: 'scope'; readonly scope: Scope; readonly modport?: syntax.Modport }
  /** An array of instances or of generate blocks. */
  | { readonly kind: 'scopes'; readonly elements: ReadonlyMap<number, Meaning>; readonly range?: Range }
  | {
      readonly kind: 'subroutine';
      readonly subroutine: Subroutine;
      readonly members: Scope;
      readonly defaults: readonly (Scoped<syntax.Expression> | undefined)[];
    }
  | ({ readonly kind: 'template' } & Scoped<syntax.Template>)
  /** A formal that stands for its actual argument, cast to `type` if it has one. */
  | ({ readonly kind: 'alias'; readonly type?: Type } & Scoped<syntax.Expression>)
  | ({ readonly kind: 'clocking'; readonly members: Scope } & Scoped<readonly syntax.EventTerm[]>)
  | { readonly kind: 'modport'; readonly modport: syntax.Modport }
  | { readonly kind: 'genvar' }
  | { readonly kind: 'opaque'; readonly what: string };

/** A declared name. What it means is worked out when it is first needed, so the order of declarations is free. */
export class Entry {
  /** Before this declaration, its name still means what it does in the scopes around. */
  hidesOnlyLater = false;
  /** The package that an import by name takes it from. */
  importedFrom?: Scope;
  private state: Meaning | SourceError | 'busy' | undefined;

  constructor(
    readonly name: string,
    readonly at: number,
    private readonly compute: () => Meaning,
  ) {}

  get meaning(): Meaning {
    if (this.state === 'busy') fail(this.at, `'${this.name}' is defined in terms of itself`);
    if (this.state instanceof SourceError) throw this.state;
    if (this.state) return this.state;
    this.state = 'busy';
    try {
      return (this.state = this.compute());
    } catch (error) {
      this.state = error instanceof SourceError ? error : undefined;
      throw error;
    }
  }

  /** Makes the meaning known while it is still being worked out, as recursion needs. */
  settle(meaning: Meaning): void {
    this.state = meaning;
  }
}

export class Scope {
  readonly entries = new Map<string, Entry>();
  readonly wildcardImports: { readonly source: Scope; readonly at: number }[] = [];
  importedCheckers?: Map<string, Scoped<syntax.Definition>>;
  /** Enums and structs by their syntax: one declaration is one type. */
  readonly types = new Map<syntax.DataType, Type>();
  /** The names of its forward typedefs. */
  forwardTypes?: Set<string>;
  /** What `timeunit` and `timeprecision` say. */
  timeScale?: TimeScale;
  /** For an instance: what it instantiates, and where. */
  definition?: syntax.Definition;
  host?: Scope;
  /** It is the interface that a top module is given. */
  isOutside?: boolean;
  specparams?: Set<string>;
  /** The subroutines and procedures in it are automatic by default. */
  automatic?: boolean;
  defaultClocking?: () => Scoped<readonly syntax.EventTerm[]>;
  globalClocking?: Scoped<readonly syntax.EventTerm[]>;
  defaultDisable?: Scoped<syntax.Expression>;
  /** For a named block or a task that is being bound: what `disable` leaves. */
  label?: Label;
  /** The processes that have been bound. */
  bound?: Set<syntax.Process>;
  /** Elaborates the generate constructs, if that is still to be done. */
  expand?: () => void;

  constructor(
    readonly elaboration: Elaboration,
    readonly parent: Scope | undefined,
    readonly path: readonly string[],
  ) {}

  /** An unnamed scope shares the path of its parent. */
  child(name?: string): Scope {
    return new Scope(this.elaboration, this, name === undefined ? this.path : [...this.path, name]);
  }

  /** This scope, or the nearest one around it that has a name. */
  get named(): Scope {
    return this.parent?.path === this.path ? this.parent.named : this;
  }

  /** The instance that this scope is part of; the outermost scope where there is none. */
  get instance(): Scope {
    return this.definition || !this.parent ? this : this.parent.instance;
  }

  /** The path of a member as Verilog spells it, where any name on it needs an escape. */
  spellingOf(name: string): string[] | undefined {
    const own = this.spelledPath;
    return own || spelled(name) !== name ? [...(own ?? this.path), spelled(name)] : undefined;
  }

  /** The brackets in the name of a scope are indices, unless the scope is declared with them. */
  private get spelledPath(): string[] | undefined {
    const [outer, name] = [this.host ?? this.parent, this.path.at(-1)];
    if (!outer || name === undefined || outer.path === this.path) return outer?.spelledPath;
    const stem = outer.entries.has(name) ? name : name.replace(/(\[-?\d+\])+$/, '');
    const path = outer.spellingOf(stem);
    return path?.with(-1, path.at(-1) + name.slice(stem.length));
  }

  declare({ name, at }: syntax.Identifier, meaning: Meaning | (() => Meaning)): Entry {
    const earlier = this.entries.get(name);
    if (earlier && this === this.elaboration.unit && this.elaboration.isReadAgain(earlier.at, at)) return earlier;
    if (earlier)
      fail(at, `'${name}' is already declared`, { message: 'the first declaration is here', at: earlier.at });
    const entry = new Entry(name, at, typeof meaning === 'function' ? meaning : () => meaning);
    this.entries.set(name, entry);
    return entry;
  }

  member(name: string): Entry | undefined {
    if (!this.entries.has(name)) this.expand?.();
    return this.entries.get(name);
  }

  /** The declaration that `name` refers to at `at`, in this scope or around it. */
  find(name: string, at: number): Entry | undefined {
    const own = this.entries.get(name);
    if (own && own.at <= at) return own;
    if (this.wildcardImports.length === 0) return this.outerOr(own, name, at);
    const offers = this.wildcardImports.filter(({ source }) => source.exported(name));
    const isBoundIn = at < (this.instance.definition?.at ?? 0);
    const proper = offers.filter((offer) => (offer.at <= at || isBoundIn) && !offer.source.keepsImport(name));
    if (proper.length === 0) {
      // An import that comes too late, or that a package does not export, is forgiven where nothing else has the name.
      const other = this.outerOr(own, name, at);
      if (other || offers.length === 0) return other;
    }
    const imported = [...new Set((proper.length > 0 ? proper : offers).map(({ source }) => source.exported(name)!))];
    if (own) {
      if (own.meaning.kind === 'subroutine' || own.meaning.kind === 'scope') return own;
      fail(own.at, `'${name}' is declared after a use of it has imported it from a package`, {
        message: 'used here',
        at,
      });
    }
    if (imported.some((entry) => entry.meaning !== imported[0].meaning)) {
      fail(at, `'${name}' is imported from more than one package; name the package`);
    }
    return imported[0];
  }

  /** For a name in a bound instantiation: the parameter or import of that name where the `bind` stands. */
  findBesideBind(name: string, at: number): Entry | undefined {
    return this.elaboration.boundNames.get(at)?.find(name, at);
  }

  /** Clause 23.9. A use before any declaration is forgiven, and so is one that `bind` brings in from elsewhere. */
  private outerOr(later: Entry | undefined, name: string, at: number): Entry | undefined {
    if (!later) return this.parent?.find(name, at);
    if (!later.hidesOnlyLater || this.forwardTypes?.has(name) || at < (this.instance.definition?.at ?? 0)) return later;
    const outer = this.parent?.find(name, at);
    return outer && outer.at <= at ? outer : later;
  }

  /** What a package passes on from other packages. */
  readonly exports: syntax.Name[] = [];
  /** For a package that exports: the names that it uses, which are those that a wildcard really imports. */
  mentions?: ReadonlySet<string>;

  exported(name: string): Entry | undefined {
    const own = this.entries.get(name);
    if (own || !this.exports.some((each) => each.name === name || each.name === '*')) return own;
    const sources = this.wildcardImports.map(({ source }) => source).filter((source) => source.exported(name));
    return (sources.find((source) => this.takesOver(source, name)) ?? sources.at(0))?.exported(name);
  }

  /** Whether `exported` may come to look into `other`'s imports. */
  exportsFrom(other: Scope): boolean {
    const reached = new Set<Scope>([this]);
    for (const each of reached) if (each.mentions) for (const { source } of each.wildcardImports) reached.add(source);
    return other.mentions !== undefined && reached.has(other);
  }

  /** Clause 26.6 hides `name` from those who import this: it is not exported, or was never really imported. */
  private keepsImport(name: string): boolean {
    const own = this.entries.get(name);
    if (own) return own.importedFrom !== undefined && !this.passesOn(own.importedFrom, name);
    const isUsed = this.mentions?.has(name) || this.exports.some((each) => each.name === name);
    return !isUsed || !this.wildcardImports.some(({ source }) => this.takesOver(source, name));
  }

  private takesOver(source: Scope, name: string): boolean {
    return source.exported(name) !== undefined && !source.keepsImport(name) && this.passesOn(source, name);
  }

  private passesOn({ path: [source] }: Scope, name: string): boolean {
    return this.exports.some(
      (each) => (each.qualifier === source || each.qualifier === '*') && (each.name === name || each.name === '*'),
    );
  }

  /** The nearest enclosing scope's value of a setting such as the default clocking. */
  inherited<Value>(setting: (scope: Scope) => Value | undefined): Value | undefined {
    const outer = this.definition?.form === 'checker' ? this.host : this.parent;
    return setting(this) ?? outer?.inherited(setting);
  }

  undeclared(name: string, at: number): never {
    fail(at, `'${name}' is not declared${suggestion(name, this.visibleNames())}`);
  }

  private visibleNames(): string[] {
    const sources = [this, ...this.wildcardImports.map(({ source }) => source)];
    return [...sources.flatMap((source) => [...source.entries.keys()]), ...(this.parent?.visibleNames() ?? [])];
  }
}
