import type * as syntax from '../../../../grammar/verilog/syntax.js';
import { suggestion } from '../../../source/suggest.js';
import { fail, unsupported, type UnsupportedError } from '../../errors.js';
import { binderFor, warn, type Binder } from './binder.js';
import { constantTruth, constantValue, required } from './constants.js';
import { bindType, declareEnumMembers, isBare, memberDefaults, typeOf, withUnpacked } from './data-types.js';
import { bindAssigned, noteUse, read, withSign } from './expressions.js';
import { checkedWidth, integer } from './sizing.js';
import { effectsOf, leaveOut } from './unmodelled.js';
import { stringConstant } from '../design/fold.js';
import { known, toText, unknown } from '../design/logic.js';
import type { Constant, Statement, Variable } from '../design/tree.js';
import { LOGIC, vector, wordsOf, type Type } from '../design/types.js';
import { visitNodes } from '../text/syntax-nodes.js';
import { addDriver, strengthsOf } from './drivers.js';
import type { Meaning, Scope, Scoped } from './scope.js';

export type Overrides = ReadonlyMap<string, Scoped<syntax.Expression>>;

export function declare(scope: Scope, node: syntax.Declaration, overrides?: Overrides): void {
  switch (node.kind) {
    case 'data':
      declareEnumMembers(scope, node.type);
      for (const declarator of node.declarators) declareVariable(scope, node, declarator);
      return;
    case 'parameter':
      declareEnumMembers(scope, node.type);
      if (node.isSpecparam) for (const { name } of node.declarators) (scope.specparams ??= new Set()).add(name);
      for (const declarator of node.declarators)
        scope.declare(declarator, () => parameterMeaning(scope, node, declarator, overrides)).hidesOnlyLater = true;
      return;
    case 'typedef': {
      const { type, declarator } = node;
      if (!type) return void (scope.forwardTypes ??= new Set()).add(declarator.name);
      declareEnumMembers(scope, type);
      const binder = binderFor(scope);
      scope.declare(declarator, () => ({
        kind: 'type',
        type: withUnpacked(binder, bindType(binder, type), declarator.unpacked),
      })).hidesOnlyLater = true;
      return;
    }
    case 'template':
      scope.declare(node, { kind: 'template', syntax: node, scope });
      return;
    case 'import':
      for (const name of node.names) declareImport(scope, name, node.exported);
  }
}

function declareImport(scope: Scope, node: syntax.Name, exported: boolean): void {
  const { name, qualifier = '', at } = node;
  if (exported) return void scope.exports.push(node);
  const source = scope.elaboration.package(qualifier, at);
  if (name === '*' && source.exportsFrom(scope))
    fail(at, `this import goes round in a circle: '${qualifier}' would export what it imports from itself`);
  if (name === '*') return void scope.wildcardImports.push({ source, at });
  if (scope.elaboration.importDefinition(scope, source, name)) return;
  const entry =
    source.exported(name) ?? fail(at, `'${qualifier}' has no '${name}'${suggestion(name, source.entries.keys())}`);
  const earlier = scope.entries.get(name);
  if (earlier?.meaning === entry.meaning) return;
  const imported = scope.declare(node, () => entry.meaning);
  imported.importedFrom = source;
  imported.hidesOnlyLater = true;
}

function parameterMeaning(
  scope: Scope,
  node: syntax.Parameter,
  { name, at, unpacked, value }: syntax.Declarator,
  overrides?: Overrides,
): Meaning {
  const defparam = node.local ? undefined : scope.elaboration.defparams.get([...scope.path, name].join('.'));
  if (defparam) defparam.used = true;
  const source = defparam ??
    overrides?.get(name) ?? { scope, syntax: value ?? fail(at, `the parameter '${name}' needs a value`) };
  const { specparams } = source.scope;
  if (specparams && !node.isSpecparam)
    visitNodes(source.syntax, (each) => {
      if (each.kind === 'name' && specparams.has(each.name))
        fail(each.at, `a parameter cannot depend on the specparam '${each.name}'`);
    });
  const [own, outer] = [binderFor(scope), binderFor(source.scope)];
  if (!node.type)
    return {
      kind: 'type',
      type: typeOf(outer, source.syntax) ?? fail(source.syntax.at, `the parameter '${name}' needs a type`),
    };
  const untyped = node.type.kind === 'implicit' && node.type.packed.length === 0 && unpacked.length === 0;
  let constant: Constant;
  if (!untyped) {
    const element = isBare(node.type) ? vector(32, true) : bindType(own, node.type);
    constant = constantValue(outer, source.syntax, withUnpacked(own, element, sizedBy(source.syntax, unpacked)));
    if (constant.type.kind === 'string') constant = stringConstant(toText(constant.logic), constant.at);
    if (source.syntax.kind === 'unbounded') constant = { ...constant, unbounded: true };
  } else {
    constant = { ...constantValue(outer, source.syntax), fills: false };
    const { signed } = node.type as { signed?: boolean };
    // A value without a declared type is numbered from zero, whatever it was selected from.
    if (constant.type.packed && (signed !== undefined || constant.type.kind === 'array')) {
      constant = { ...required(withSign(constant, signed ?? constant.type.signed)), unbounded: constant.unbounded };
    }
  }
  return { kind: 'constant', value: constant };
}

/** A parameter that is a dynamic array has as many elements as its pattern lists. */
function sizedBy(value: syntax.Expression, dimensions: readonly syntax.Dimension[]): readonly syntax.Dimension[] {
  const [first, ...inner] = dimensions;
  const isList = value.kind === 'pattern' && !value.count && value.items.every(({ key }) => !key);
  if (!isList || first?.kind !== 'unsupported' || first.what !== 'a dynamic array') return dimensions;
  return [
    { kind: 'range', at: first.at, left: { kind: 'number', at: first.at, text: String(value.items.length) } },
    ...inner,
  ];
}

/** A net or a static variable. `port` is the declaration of its direction, where that stands apart. */
export function declareVariable(
  scope: Scope,
  node: syntax.Data,
  declarator: syntax.Declarator,
  port?: syntax.Data,
): void {
  const { elaboration } = scope;
  const { name, at } = declarator;
  const entry = scope.declare(declarator, () => {
    const binder = binderFor(scope);
    const direction = node.direction ?? port?.direction;
    const type = withUnpacked(
      binder,
      port ? mergedType(binder, node, port) : bindType(binder, node.type),
      declarator.unpacked,
    );
    const netType = netTypeOf(node, elaboration.sources.defaultNetType(node));
    if (node.netType && !wordsOf(type).word.fourState) fail(at, 'a net must have a four-state type');
    if (netType === 'trireg') unsupported(at, "a 'trireg' net");
    if (direction === 'inout' && !netType) fail(at, `the inout port '${name}' must be a net`);
    const attributes = [...node.attributes, ...(port?.attributes ?? [])];
    const marked = (attribute: string): boolean =>
      attributes.some((each) => each.name === attribute && (!each.value || constantTruth(binder, each.value)));

    const init = attributes.find((each) => each.name === 'init')?.value;
    const heedsInit = elaboration.options.asYosys && !netType && type.packed;
    if (init && !heedsInit) warn(binder, init.at, `the attribute 'init' is ignored; give '${name}' an initial value`);
    const value = declarator.value ?? (heedsInit ? init : undefined);
    const constant = node.qualifiers.includes('const');
    const random = node.qualifiers.includes('rand');
    const free =
      marked('anyconst') || marked('allconst') || (random && constant)
        ? 'constant'
        : marked('anyseq') || marked('allseq') || random
          ? 'sequence'
          : undefined;
    const variable: Variable = {
      path: [...scope.path, name],
      spelling: scope.spellingOf(name),
      type,
      at,
      netType,
      direction,
      attributes,
      readonly: constant,
      free,
      universal: marked('allconst') || marked('allseq'),
      isGlobalClock: marked('gclk'),
      isOutside: scope.instance.isOutside,
    };
    if (!value && !netType && direction !== 'input')
      variable.initial = memberDefaults(type, at, ({ width }) => unknown(width));
    elaboration.variables.push(variable);
    if (direction) noteUse(scope, variable, at);
    // The value of an input is its default, which the instance supplies.
    if (value && direction !== 'input') {
      elaboration.later(scope, at, () => {
        if (netType)
          return addDriver(scope, at, (inner) => ({
            target: read(variable, at),
            value: bindAssigned(inner, value, type),
            strengths: strengthsOf(node.strengths ?? []),
          }));
        const withoutModel = (error: UnsupportedError): void => {
          const effects = effectsOf(binder, { kind: 'expression', at, expression: value });
          if (!effects || elaboration.options.asYosys) throw error;
          const source = { at: error.at, message: error.message };
          for (const each of [variable, ...effects.blocking]) each.unmodelled = source;
          leaveOut(binder, source, effects.checks);
        };
        const initial = elaboration.attempt(scope, at, () => bindAssigned(binder, value, type), withoutModel);
        if (!initial) return;
        if (initial.kind === 'free' && (initial.source === 'constant' || initial.source === 'sequence'))
          variable.free = initial.source;
        else variable.initial = initial;
      });
    }
    return { kind: 'variable', variable };
  });
  entry.hidesOnlyLater = !port && !node.direction;
}

/** Clause 23.2.2.3. Of the default net types, only those that pull or combine differ from `wire`. */
function netTypeOf({ netType, direction, qualifiers, type }: syntax.Data, fallback: string): string | undefined {
  if (netType || !direction || direction === 'ref' || qualifiers.includes('var')) return netType;
  const isReg = type.kind === 'builtin' && type.name === 'reg';
  if (type.kind !== 'implicit' && (direction === 'output' || isReg)) return undefined;
  return /^(tri[01]|(w|tri)(and|or))$/.test(fallback) ? fallback : 'wire';
}

/** Clause 23.2.2.1. As in other tools, `output q; reg [3:0] q;` is forgiven. Either declaration may give the sign. */
function mergedType(binder: Binder, node: syntax.Data, port: syntax.Data): Type {
  const [own, ported] = [bindType(binder, node.type), bindType(binder, port.type)];
  if (own.width !== ported.width && own.kind !== 'scalar' && ported.kind !== 'scalar') {
    fail(node.at, `this is declared with ${own.width} bits, but its port with ${ported.width}`);
  }
  const rangeOf = (type: Type): string => (type.kind === 'array' ? `[${type.left}:${type.right}]` : 'no range');
  const isVector = own.kind === 'scalar' || (node.type.kind !== 'unsupported' && node.type.packed.length === 1);
  if (ported.width > 1 && isVector && rangeOf(own) !== rangeOf(ported)) {
    const { options, sources } = binder.scope.elaboration;
    const message = `this is declared with ${rangeOf(own)}, but its port with ${rangeOf(ported)}; give both the same range`;
    // Old Verilog relies on the tools that take the port's range.
    if (options.asYosys || (own.kind === 'scalar' && /\.v$/i.test(sources.map.file(node.at).name)))
      warn(binder, node.at, message);
    else fail(node.at, message);
  }
  const type = own.kind === 'scalar' ? ported : own;
  return (own.signed || ported.signed) && !type.signed ? { ...type, signed: true } : type;
}

export function declareImplicitNet(scope: Scope, { name, at }: syntax.Identifier, netType: string): void {
  const variable: Variable = { path: [...scope.path, name], type: LOGIC, at, netType };
  scope.declare({ name, at }, { kind: 'variable', variable });
  scope.elaboration.variables.push(variable);
}

/** The default value of an automatic variable: zero for two states, and arbitrary for `x`. */
export function declaration(variable: Variable, isAutomatic: boolean): Statement {
  const { type, at } = variable;
  checkedWidth(type.width, at);
  const defaults = isAutomatic
    ? memberDefaults(type, at, (part) => (part.fourState ? unknown(part.width) : known(0n, part.width)))
    : undefined;
  return {
    kind: 'declare',
    variable,
    value: defaults ?? (isAutomatic && !type.fourState ? integer(0, at, type) : undefined),
  };
}

/** A declaration inside a procedure, and the statements that it needs on each pass. */
export function declareLocal(binder: Binder, node: syntax.Declaration): Statement[] {
  const { scope } = binder;
  const says = (word: string): boolean => node.kind === 'data' && node.qualifiers.includes(word);
  const isAutomatic = says('automatic') || (binder.automatic === true && !says('static'));
  if (node.kind === 'data' && (node.netType || node.direction))
    fail(node.at, 'a net or a port cannot be declared here');
  // The variables of a static subroutine start each call with arbitrary values, which covers those of the call before.
  const isShared = (): boolean =>
    node.kind === 'data' &&
    node.declarators.some(({ name }) => scope.elaboration.isNamedFromOutside([...scope.path, name]));
  const fresh = isAutomatic || (binder.subroutine !== undefined && !says('static') && !isShared());
  const initialized =
    node.kind === 'data' && !isAutomatic && !says('static') && !says('const')
      ? node.declarators.find(({ value }) => value)
      : undefined;
  if (initialized && !binder.process?.initial) {
    const when = fresh
      ? 'gets its value once in a simulator, and on every call in synthesis'
      : 'is static, so it is given its value only once, at the start';
    warn(binder, initialized.at, `'${initialized.name}' ${when}; say 'automatic' or 'static'`);
  }
  if (node.kind !== 'data' || !fresh) {
    declare(scope, node);
    for (const { name, value } of node.kind === 'data' ? node.declarators : []) {
      const { variable } = scope.entries.get(name)!.meaning as { variable: Variable };
      if (binder.subroutine && value)
        variable.initialInConstants = bindAssigned(binderFor(scope), value, variable.type);
    }
    return [];
  }
  declareEnumMembers(scope, node.type);
  return node.declarators.map((declarator) => {
    const { name, at, unpacked, value } = declarator;
    const entry = scope.declare(declarator, () => {
      const type = withUnpacked(binder, bindType(binder, node.type), unpacked);

      return {
        kind: 'variable',
        variable: {
          path: [...scope.path, name],
          type,
          at,
          automatic: true,
          readonly: says('const'),
          isStatic: !isAutomatic && !scope.elaboration.options.asYosys,
        },
      };
    });
    const { variable } = entry.meaning as { variable: Variable };
    return value
      ? { kind: 'declare', variable, value: bindAssigned(binder, value, variable.type) }
      : declaration(variable, isAutomatic);
  });
}
