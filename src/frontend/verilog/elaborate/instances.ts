import type * as syntax from '../../../../grammar/verilog/syntax.js';
import { suggestion } from '../../../source/suggest.js';
import { fail, unsupported } from '../../errors.js';
import { binderFor, type Binder } from '../bind/binder.js';
import { actualsOf, declareAlias, inheritTypes, matchArguments } from '../bind/calls.js';
import { bindRange } from '../bind/data-types.js';
import { bindStatements } from '../bind/statements.js';
import type { Statement } from '../design/tree.js';
import { sizeOf, type Range } from '../design/types.js';
import { LIMITS } from '../design/limits.js';
import { visitNodes } from '../text/syntax-nodes.js';
import { declare, type Overrides } from '../bind/declarations.js';
import { declareItems, elaborateItems } from './items.js';
import { declarePorts, type Site } from './ports.js';
import { primitiveItems } from './primitives.js';
import { Scope, type Meaning, type Scoped } from '../bind/scope.js';

export function declareInstances(host: Scope, node: syntax.Instantiation): void {
  for (const given of node.instances) {
    const isPrimitive = (): boolean => host.elaboration.definition(host, node.definition)?.syntax.form === 'primitive';
    if (given.name === '' && !isPrimitive()) fail(given.at, `this instance of '${node.definition}' needs a name`);
    const instance = { ...given, name: given.name || `${node.definition}$${host.entries.size}` };
    const entry = host.declare(instance, () => instantiateArray(host, node, instance));
    if (given.name === '')
      host.elaboration.schedule(host, given.at, () => host.elaboration.attempt(host, given.at, () => entry.meaning));
  }
}

/** Clause 17.3: the checker's own assertions count where the procedure reaches it, and the rest of it runs always. */
export function bindProceduralChecker(binder: Binder, node: syntax.Instantiation): Statement {
  const { scope: host } = binder;
  const definition = host.elaboration.instantiated(host, node);
  if (definition?.syntax.form !== 'checker' || binder.subroutine)
    fail(node.at, 'only a checker can be instantiated in a procedure');
  const { items } = definition.syntax;
  const nested = items.find(({ kind }) => kind === 'instantiation' || kind.startsWith('generate'));
  if (nested) unsupported(nested.at, 'an instance or a generate construct in a checker that a procedure instantiates');
  const assertions = items.filter((item) => item.kind === 'assertion');
  const rest = {
    ...definition,
    syntax: { ...definition.syntax, items: items.filter(({ kind }) => kind !== 'assertion') },
  };
  const body = node.instances.flatMap(({ name, at, connections }) => {
    const scope = instantiate(rest, host, name, new Map(), { host, at, connections, position: 0, count: 1 });
    host.elaboration.expandAll();
    return bindStatements({ ...binder, scope }, assertions);
  });
  return { kind: 'block', body };
}

function instantiateArray(host: Scope, node: syntax.Instantiation, instance: syntax.Instance): Meaning {
  const { elaboration } = host;
  const { definition: name, at } = node;
  const path = [...host.path, instance.name];
  const edited = elaboration.options.edits?.instance(path, node);
  const definition = edited?.definition
    ? { syntax: edited.definition, scope: elaboration.unit }
    : elaboration.instantiated(host, node);
  const named = elaboration.blackboxes.matches(name);
  const opaque = named || edited?.isOpaque;
  if (opaque) elaboration.blackboxed.add(named ? name : path.join('.'));
  if (!definition) {
    // Without a definition no port is known to drive anything, and a net that nothing drives is arbitrary.
    if (opaque)
      elaboration.later(host, at, () =>
        visitNodes(instance.connections, (each) => {
          const meaning = each.kind === 'name' ? host.find(each.name, each.at)?.meaning : undefined;
          if (meaning?.kind === 'variable') meaning.variable.isOutside = true;
        }),
      );
    if (opaque) return { kind: 'opaque', what: `a name inside the black box '${name}'` };
    const hint = suggestion(
      name,
      elaboration.outermostDefinitions.map((each) => each.name),
    );
    fail(at, `there is no module '${name}'${hint || '; add its file, a library directory with -y, or --blackbox it'}`);
  }

  const [unparsed] = definition.syntax.items;
  if (unparsed?.kind === 'unparsed') fail(unparsed.at, unparsed.message);
  // What follows the # of a primitive is a delay.
  const overrides = matchParameters(
    definition.syntax,
    definition.syntax.form === 'primitive' ? [] : node.parameters,
    host,
  );
  const ranges = instance.unpacked.map((dimension) => bindRange(binderFor(host), dimension));
  const count = ranges.reduce((product, range) => product * sizeOf(range), 1);
  if (count > LIMITS.generateIterations)
    fail(instance.at, `this array exceeds the limit of ${LIMITS.generateIterations} instances`);
  let position = 0;
  return arrayOfScopes(instance.name, ranges, (elementName) => {
    const site = { host, at: instance.at, connections: instance.connections, position: position++, count };
    return { kind: 'scope', scope: instantiate(definition, host, elementName, overrides, site, opaque) };
  });
}

/** `make` is called for the elements from left to right. */
export function arrayOfScopes(
  name: string,
  [range, ...inner]: readonly Range[],
  make: (name: string) => Meaning,
): Meaning {
  if (!range) return make(name);
  const indices = Array.from(
    { length: sizeOf(range) },
    (_, step) => range.left + (range.left > range.right ? -step : step),
  );
  return {
    kind: 'scopes',
    range,
    elements: new Map(indices.map((index) => [index, arrayOfScopes(`${name}[${index}]`, inner, make)])),
  };
}

/** The names of the parameters that an instance may set, in order. */
export function settableParameters({ parameters = [], items }: syntax.Definition): string[] {
  const declared = parameters.length > 0 ? parameters : items.filter((item) => item.kind === 'parameter');
  return declared.flatMap(({ local, declarators }) => (local ? [] : declarators.map(({ name }) => name)));
}

function matchParameters(definition: syntax.Definition, args: readonly syntax.Argument[], scope: Scope): Overrides {
  if (args.length === 0) return new Map();
  const names = settableParameters(definition);
  const matched = matchArguments(names, args, `the parameter list of '${definition.name}'`);
  return new Map(
    matched.flatMap((argument, index) =>
      argument?.value ? [[names[index], { syntax: argument.value, scope }] as const] : [],
    ),
  );
}

function editedDefaults(node: syntax.Definition, { elaboration, path }: Scope): Overrides {
  const { options, sources, unit } = elaboration;
  const edited = Object.entries(options.edits?.parameters(path) ?? {});
  return new Map(
    edited.map(([name, text]) => {
      const names = settableParameters(node);
      if (!names.includes(name))
        fail(node.at, `'${node.name}' has no parameter '${name}' that can be set${suggestion(name, names)}`);
      return [name, { syntax: sources.parseExpression(`parameter ${name}`, text), scope: unit }];
    }),
  );
}

/** Without a `site` it is a top module, whose ports stay open. */
export function instantiate(
  definition: Scoped<syntax.Definition>,
  host: Scope,
  name: string,
  given: Overrides,
  site?: Site,
  blackbox = false,
): Scope {
  const { elaboration } = host;
  const node =
    definition.syntax.form === 'primitive'
      ? { ...definition.syntax, items: primitiveItems(definition.syntax) }
      : definition.syntax;
  const scope = new Scope(elaboration, definition.scope, [...host.path, name]);
  scope.definition = node;
  scope.host = host;
  scope.isOutside = !site && node.form === 'interface';
  scope.automatic = node.lifetime === 'automatic';
  let depth = 0;
  for (let outer: Scope | undefined = host; outer; outer = outer.instance.host) depth++;
  if (depth > LIMITS.instanceDepth) {
    elaboration.abandon(
      site?.at ?? node.at,
      `'${node.name}' instantiates itself without end, or instances nest deeper than the limit of ${LIMITS.instanceDepth}`,
    );
  }
  const overrides = new Map([...editedDefaults(node, scope), ...given]);
  for (const each of [...node.imports, ...(node.parameters ?? [])]) declare(scope, each, overrides);
  if (node.attributes.some((attribute) => attribute.name === 'smtlib2_module'))
    unsupported(node.at, 'a module that is written in SMT-LIB');
  const opaque = blackbox || node.attributes.some((attribute) => attribute.name === 'blackbox');
  if (opaque && !blackbox) elaboration.blackboxed.add(node.name);
  const items = node.form === 'checker' ? connectChecker(scope, node, site) : declarePorts(scope, node, site, opaque);
  if (opaque)
    declareItems(
      scope,
      items.filter(({ kind }) => ['parameter', 'typedef', 'import', 'subroutine'].includes(kind)),
      overrides,
    );
  else {
    elaboration.instances.push(scope);
    elaborateItems(scope, node.at, items, overrides);
  }
  return scope;
}

/** The formals of a checker stand for their actuals, which may be sequences, properties or events. */
function connectChecker(scope: Scope, node: syntax.Definition, site: Site | undefined): readonly syntax.Item[] {
  const formals = inheritTypes(node.ports as syntax.Data[]);
  const names = formals.map(({ declarators: [{ name }] }) => name);
  const given = site?.connections.filter(({ name }) => name !== '*') ?? [];
  const wildcard = site?.connections.find(({ name }) => name === '*');
  const implied = wildcard
    ? names.filter((name) => !given.some((each) => each.name === name) && site!.host.find(name, wildcard.at))
    : [];
  const args = [
    ...given,
    ...implied.map((name): syntax.Argument => ({
      at: wildcard!.at,
      name,
      value: { kind: 'name', name, at: wildcard!.at },
    })),
  ];
  const actuals = actualsOf(formals, args, site?.host ?? scope, scope, { name: node.name, at: site?.at ?? node.at });
  formals.forEach((formal, index) => {
    if (formal.direction === 'output') scope.declare(formal.declarators[0], { kind: 'alias', ...actuals[index] });
    else declareAlias(scope, formal, actuals[index], binderFor(scope));
  });
  return node.items;
}
