import { resolve } from 'node:path';
import type * as syntax from '../../../../grammar/verilog/syntax.js';
import { getOrMake } from '../../../base/maps.js';
import { NamePatterns } from '../../../source/name-patterns.js';
import { suggestion } from '../../../source/suggest.js';
import { fail, UnsupportedError } from '../../errors.js';
import type { Reporter } from '../../reporter.js';
import { emptyFootprint } from '../design/effects.js';
import type { Check, Driver, Process, Statement, Variable } from '../design/tree.js';
import { LIMITS } from '../design/limits.js';
import type { VerilogOptions } from '../text/options.js';
import type { Sources } from '../text/sources.js';
import type { Binder } from './binder.js';
import { dottedNames, mentionedNames } from './mentions.js';
import { Omissions } from './omissions.js';
import { Scope, type Scoped } from './scope.js';

/** Instances within this many of their own module are expanded depth first. */
const DEPTH_FIRST_FROM = 4;

/** The two places where binding needs more of the hierarchy: a package or library that is first named, and a checker in a procedure. */
export interface Hierarchy {
  declareItems(scope: Scope, items: readonly syntax.Item[]): void;
  bindProceduralChecker(binder: Binder, node: syntax.Instantiation): Statement;
}

/**
 * The design while it is being built. The whole hierarchy is expanded first, and procedures and connections are bound
 * afterwards, so that a dotted name finds its target wherever that is.
 */
export class Elaboration {
  readonly unit: Scope = new Scope(this, undefined, []);
  readonly root: Scope = new Scope(this, undefined, []);
  readonly variables: Variable[] = [];
  readonly drivers: Driver[] = [];
  readonly processes: Process[] = [];
  readonly instances: Scope[] = [];
  readonly binds: Scoped<syntax.Bind>[] = [];
  /** By the hierarchical name of the parameter. */
  readonly defparams = new Map<string, Scoped<syntax.Expression> & { used: boolean }>();
  readonly blackboxed = new Set<string>();
  readonly omissions = new Omissions();
  /** What continuous assignments call. */
  readonly continuous = emptyFootprint();
  /** For each name in a bound instantiation, the scope of its `bind`. That supplies what the target does not declare. */
  readonly boundNames = new Map<number, Scope>();
  testsUnknowns = false;
  readonly blackboxes: NamePatterns;

  private readonly definitions = new Map<Scope, Map<string, syntax.Definition>>();
  private readonly packages = new Map<string, { definition: syntax.Definition; scope?: Scope }>();
  private readonly unexpanded: Scope[] = [];
  private readonly unbound: (() => void)[] = [];
  private readonly checkNames = new Map<string, number>();
  private readonly labelPlaces = new Map<string, number>();
  private readonly flips: Record<'toAssert' | 'toAssume' | 'dropped', NamePatterns>;
  private readonly triedLibraryFiles = new Set<string>();
  private scopeCount = 0;
  private dottedNames?: Set<string>;

  constructor(
    readonly sources: Sources,
    readonly options: VerilogOptions,
    private readonly reporter: Reporter,
    readonly hierarchy: Hierarchy,
  ) {
    this.blackboxes = new NamePatterns('--blackbox', options.blackboxes);
    this.flips = {
      toAssert: new NamePatterns('--assume-to-assert', options.assumeToAssert, options.usedGlobs),
      toAssume: new NamePatterns('--assert-to-assume', options.assertToAssume, options.usedGlobs),
      dropped: new NamePatterns('--no-assume', options.noAssume, options.usedGlobs),
    };
  }

  warn(at: number, message: string): void {
    this.reporter.warn(at, message);
  }

  /** Collects an error in `work`. One about an unsupported construct goes to `defer` instead, if that is given. */
  attempt<Result>(
    scope: Scope,
    at: number,
    work: () => Result,
    defer?: (error: UnsupportedError) => Result | void,
  ): Result | undefined {
    return this.reporter.attempt(at, scope.instance.path, () => {
      try {
        return work();
      } catch (error) {
        if (!defer || !(error instanceof UnsupportedError)) throw error;
        return defer(error) ?? undefined;
      }
    });
  }

  /** An error after which there is no use in looking for more. */
  abandon(at: number, message: string): void {
    this.reporter.attempt(at, [], () => fail(at, message));
    this.reporter.throwIfFailed();
  }

  /** Queues the expansion of a new scope's generate constructs and instances. */
  schedule(scope: Scope, at: number, expand: () => void): void {
    if (++this.scopeCount > LIMITS.scopes)
      this.abandon(at, `the design has more instances and blocks than the limit of ${LIMITS.scopes}`);
    // A `bind` adds to a scope, which may still be waiting.
    const earlier = scope.expand;
    scope.expand = () => {
      earlier?.();
      scope.expand = undefined;
      expand();
    };
    this.unexpanded.push(scope);
  }

  /** Queues work for when the hierarchy is complete. */
  later(scope: Scope, at: number, work: () => void): void {
    this.unbound.push(() => this.attempt(scope, at, work));
  }

  expandAll(): void {
    const { unexpanded } = this;
    for (let index = 0; index < unexpanded.length; index++) {
      unexpanded[index].expand?.();
      // Level by level, a module that holds two of itself would fill the memory long before the limit on depth.
      while (unexpanded.length > index + 1 && isDeepInItself(unexpanded.at(-1)!)) unexpanded.pop()!.expand?.();
    }
    unexpanded.length = 0;
  }

  bindAll(): void {
    for (const work of this.unbound) work();
    this.unbound.length = 0;
    this.reporter.throwIfFailed();
  }

  /** Two offsets are one place, in a file that is included or listed more than once. */
  isReadAgain(earlier: number, later: number): boolean {
    const [first, second] = [earlier, later].map((offset) => this.sources.map.position(offset));
    return first.line === second.line && first.column === second.column && resolve(first.file) === resolve(second.file);
  }

  define(scope: Scope, definition: syntax.Definition): void {
    const { name, at, form } = definition;
    const known = getOrMake(this.definitions, scope, () => new Map());
    const earlier = form === 'package' ? this.packages.get(name)?.definition : known.get(name);
    if (earlier) {
      if (this.isReadAgain(earlier.at, at)) return;
      fail(at, `'${name}' is already defined`, { message: 'the first definition is here', at: earlier.at });
    }
    if (form === 'package') this.packages.set(name, { definition });
    else known.set(name, definition);
  }

  /** The module, interface, program or checker of that name, with the scope that it is defined in. */
  definition(start: Scope, name: string): Scoped<syntax.Definition> | undefined {
    for (let scope: Scope | undefined = start; scope; scope = scope.parent) {
      const imported = scope.importedCheckers?.get(name);
      if (imported) return imported;
      for (const source of [scope, ...scope.wildcardImports.map((each) => each.source)]) {
        const definition = this.definitions.get(source)?.get(name);
        if (definition) return { syntax: definition, scope: source };
      }
    }
    return this.loadLibraryFile(name) ? this.definition(start, name) : undefined;
  }

  /** What an instantiation names, which may be a checker in a package. */
  instantiated(
    host: Scope,
    { definition: name, qualifier, at }: syntax.Instantiation,
  ): Scoped<syntax.Definition> | undefined {
    if (qualifier === undefined) return this.definition(host, name);
    const scope = this.package(qualifier, at);
    return {
      syntax: this.definitions.get(scope)?.get(name) ?? fail(at, `'${qualifier}' has no checker '${name}'`),
      scope,
    };
  }

  /** Makes a checker of the package `source` known in `scope`, if there is one of that name. */
  importDefinition(scope: Scope, source: Scope, name: string): boolean {
    const definition = this.definitions.get(source)?.get(name);
    if (definition) (scope.importedCheckers ??= new Map()).set(name, { syntax: definition, scope: source });
    return definition !== undefined;
  }

  get outermostDefinitions(): syntax.Definition[] {
    return [...(this.definitions.get(this.unit)?.values() ?? [])];
  }

  /** Some module spells the last two names of this path with a dot between them. */
  isNamedFromOutside(path: readonly string[]): boolean {
    return (this.dottedNames ??= dottedNames(this.outermostDefinitions)).has(path.slice(-2).join('.'));
  }

  /** A package is declared when it is first named, and its members are elaborated only as they are used. */
  package(name: string, at: number): Scope {
    if (!this.packages.has(name)) this.loadLibraryFile(name);
    const found =
      this.packages.get(name) ?? fail(at, `there is no package '${name}'${suggestion(name, this.packages.keys())}`);
    if (!found.scope) {
      found.scope = this.unit.child(name);
      found.scope.automatic = found.definition.lifetime === 'automatic';
      const { items } = found.definition;
      if (items.some((item) => item.kind === 'import' && item.exported)) found.scope.mentions = mentionedNames(items);
      this.hierarchy.declareItems(found.scope, items);
    }
    return found.scope;
  }

  /** A name that no other property has. Those without a label are numbered within their scope. */
  checkName(scope: Scope, label: syntax.Identifier | undefined, verb: string): string {
    const stem = [...scope.path, label?.name ?? verb].join('.');
    if (label && (this.labelPlaces.get(stem) ?? label.at) !== label.at)
      this.warn(label.at, `the label '${label.name}' is already used in this scope, so a number is added to it`);
    else if (label) this.labelPlaces.set(stem, label.at);
    for (;;) {
      const count = (this.checkNames.get(stem) ?? 0) + 1;
      this.checkNames.set(stem, count);
      if (label && count === 1) return stem;
      const name = `${stem}_${count}`;
      if (this.checkNames.has(name)) continue;
      this.checkNames.set(name, 1);
      return name;
    }
  }

  /** The role of a property after the assume-guarantee flags; none for an assumption that is dropped. */
  verbFor(name: string, verb: Check['verb']): Check['verb'] | undefined {
    if (verb === 'assert') return this.flips.toAssume.matches(name) ? 'assume' : verb;
    if (verb === 'cover') return verb;
    const [dropped, asserted] = [this.flips.dropped.matches(name), this.flips.toAssert.matches(name)];
    return asserted ? 'assert' : dropped ? undefined : verb;
  }

  requireFlagsUsed(): void {
    this.blackboxes.requireUsed('instantiated module');
    this.flips.toAssume.requireUsed('assertion');
    this.flips.toAssert.requireUsed('assumption');
    this.flips.dropped.requireUsed('assumption');
  }

  private loadLibraryFile(name: string): boolean {
    if (this.triedLibraryFiles.has(name)) return false;
    this.triedLibraryFiles.add(name);
    const items = this.sources.parseLibraryFile(name);
    this.hierarchy.declareItems(this.unit, items);
    return items.length > 0;
  }
}

function isDeepInItself({ instance }: Scope): boolean {
  let copies = 0;
  for (let outer = instance.host; outer; outer = outer.instance.host)
    if (outer.instance.definition === instance.definition) copies++;
  return copies >= DEPTH_FIRST_FROM;
}
