// Behaviors and channels are flattened: each instance binds its class's members anew, with its ports as other names
// for what they are connected to.
import type * as Syntax from '../../../../grammar/c/syntax.js';
import { suggestion } from '../../../source/suggest.js';
import { counted } from '../../../source/wording.js';
import { Binder } from './binder.js';
import { bindExpression, routineOperand } from './expressions.js';
import { bindItem } from './linker.js';
import { converted, describeOperand, operandOf } from './operands.js';
import { Scope, type Instance, type Operand } from './scope.js';
import { derived, specified } from './type-names.js';
import { LIMITS } from '../program/limits.js';
import { rootOf, type Routine } from '../program/code.js';
import { areCompatible, describeType, isComplete, VOID } from '../program/types.js';
import { fail } from '../../errors.js';

type Defer = (bind: () => void) => void;
type Connections = Syntax.Instantiation['instances'][number];

export function bindClassItem(
  binder: Binder,
  item: Syntax.ClassDefinition | Syntax.Instantiation,
  defer?: Defer,
): void {
  const { scope } = binder;
  if (item.kind === 'instantiation') {
    for (const each of item.instances) {
      const instance = instantiate(binder, { name: item.definition, at: item.at }, each, defer);
      binder.define(each.name, each.at, { kind: 'operand', operand: { type: VOID, instance } });
    }
    return;
  }
  if (binder.instance) fail(item.at, `a ${item.keyword} cannot be defined inside another`);
  for (const { name, at } of item.interfaces) {
    const meaning = scope.find(name);
    if (meaning?.kind !== 'class' || meaning.definition.keyword !== 'interface')
      fail(at, `'${name}' is not an interface`);
  }
  const earlier = scope.names.get(item.name);
  if (earlier?.kind === 'class' && !item.members) return;
  if (earlier?.kind === 'class' && !earlier.definition.members) scope.names.delete(item.name);
  binder.define(item.name, item.at, { kind: 'class', definition: item, scope });
}

/** The `main` method of the behavior `Main`, where a file has one. */
export function mainBehavior(binders: readonly Binder[]): Routine | undefined {
  for (const binder of binders) {
    const meaning = binder.scope.find('Main');
    if (meaning?.kind !== 'class') continue;
    const { name, at } = meaning.definition;
    return routineOf(instantiate(binder, { name, at }, { name, at, connections: [] }), { name: 'main', at });
  }
  return undefined;
}

export function methodOf(instance: Instance, method: Syntax.Identifier): Operand {
  return routineOperand(routineOf(instance, method));
}

function routineOf({ scope, definition }: Instance, { name, at }: Syntax.Identifier): Routine {
  const meaning = scope.names.get(name);
  if (meaning?.kind === 'routine') return meaning.routine;
  return fail(
    at,
    `the ${definition.keyword} '${definition.name}' has no method '${name}'${suggestion(name, scope.names.keys())}`,
  );
}

const namesIn = ({ members = [] }: Syntax.ClassDefinition): string[] =>
  members.flatMap((member) =>
    member.kind === 'declaration' ? member.declared.map(({ declarator }) => declarator.name!) : [],
  );

function instantiate(outer: Binder, { name, at }: Syntax.Identifier, given: Connections, defer?: Defer): Instance {
  const { linker } = outer;
  const meaning = outer.scope.find(name);
  if (meaning?.kind !== 'class' || meaning.definition.keyword === 'interface' || !meaning.definition.members)
    fail(at, `'${name}' is not a behavior or channel with a body`);
  const { definition } = meaning;
  const path = outer.instance ? `${outer.instance.path}.${given.name}` : given.name;
  if (++linker.instanceCount > LIMITS.instances || path.split('.').length > LIMITS.includeDepth)
    fail(given.at, `there are more than ${LIMITS.instances} instances, or '${name}' holds one of itself`);
  const instance = { path, definition, scope: new Scope(meaning.scope) };
  const binder = new Binder(linker, instance.scope, undefined, instance);
  const ports = definition.ports.filter(({ declarator }) => declarator.name !== undefined);
  if (given.connections.length !== ports.length)
    fail(given.at, `'${name}' has ${counted(ports.length, 'port')}, and is given ${given.connections.length}`);
  for (const [index, port] of ports.entries()) {
    const operand = connect(outer, binder, port, given.connections[index]);
    binder.define(port.declarator.name!, port.declarator.at, { kind: 'operand', operand });
  }
  const bodies: (() => void)[] = [];
  for (const member of definition.members!) bindItem(binder, member, (bind) => bodies.push(bind));
  for (const promised of definition.interfaces) {
    const contract = meaning.scope.find(promised.name);
    for (const method of contract?.kind === 'class' ? namesIn(contract.definition) : [])
      routineOf(instance, { ...promised, name: method });
  }
  // A child may call methods of its parent through a port, so no body is bound before all members are declared.
  if (defer) bodies.forEach((bind) => defer(bind));
  else for (const bind of bodies) bind();
  return instance;
}

function connect(outer: Binder, inner: Binder, port: Syntax.TypeName, syntax: Syntax.Expression | undefined): Operand {
  const { specifiers, declarator, direction } = port;
  const at = syntax?.at ?? declarator.at;
  const [actual, code] = outer.capture(() => syntax && bindExpression(outer, syntax));
  const meaning = specifiers[0].kind === 'named' ? inner.scope.find(specifiers[0].name) : undefined;
  if (meaning?.kind === 'class') {
    const [wanted, given] = [meaning.definition.name, actual?.instance?.definition];
    const fits = given && [given, ...given.interfaces].some(({ name }) => name === wanted);
    return fits ? actual! : fail(at, `the port '${declarator.name}' needs an instance that implements '${wanted}'`);
  }
  const { type } = derived(inner, specified(inner, specifiers), declarator);
  const isConst = direction === 'in';
  if (!actual) {
    if (!isComplete(type)) fail(at, `the size of '${declarator.name}' is not known`);
    const variable = Object.assign(inner.linker.newStatic(declarator.name!, at, type, inner.instance!.path), {
      isDefined: true,
    });
    return { ...operandOf(variable), isConst };
  }
  if (isConst && actual.value?.kind === 'constant' && type.kind === 'integer')
    return { type, value: converted(outer, actual, type, at) };
  const isFixed = actual.place && code.length === 0 && rootOf(actual.place).kind === 'variable';
  if (!isFixed) fail(at, 'a port is connected to a variable, a part of one, or, for an input, a constant');
  const isAlike = type.kind === 'integer' && actual.type.kind === 'integer' && type.width === actual.type.width;
  if (!isAlike && !areCompatible(type, actual.type))
    fail(
      at,
      `the port '${declarator.name}' is '${describeType(type)}', and cannot be connected to ${describeOperand(actual)}`,
    );
  if (actual.isConst && direction === 'out')
    fail(at, `the port '${declarator.name}' is an output, and this is read-only`);
  return { ...actual, type, isConst: isConst || actual.isConst };
}
