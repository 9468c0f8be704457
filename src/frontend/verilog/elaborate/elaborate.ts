import type * as syntax from '../../../../grammar/verilog/syntax.js';
import { getOrMake } from '../../../base/maps.js';
import { InputError } from '../../../source/diagnostics.js';
import { suggestion } from '../../../source/suggest.js';
import { fail } from '../../errors.js';
import type { Reporter } from '../../reporter.js';
import { binderFor } from '../bind/binder.js';
import { bindCondition } from '../bind/expressions.js';
import { resolveScope } from '../bind/names.js';
import type { Design, Expression } from '../design/tree.js';
import type { VerilogOptions } from '../options.js';
import type { Sources } from '../sources.js';
import { Elaboration } from './elaboration.js';
import { instantiate, settableParameters } from './instances.js';
import { declareItems, elaborateItems } from './items.js';
import { bindProcess } from './processes.js';
import type { Meaning, Scope, Scoped } from './scope.js';
import { chooseTops } from './tops.js';

export function elaborate(
  sources: Sources,
  files: readonly (string | syntax.Item)[],
  options: VerilogOptions,
  reporter: Reporter,
): Design {
  const elaboration = new Elaboration(sources, options, reporter);
  declareItems(elaboration.unit, sources.parseFiles(files));
  reporter.throwIfFailed();
  const tops = instantiateTops(elaboration);
  expandWithBinds(elaboration);
  const resets = addCommandLineProperties(elaboration, tops);
  elaboration.bindAll();
  for (const [name, { syntax: value, scope, used }] of elaboration.defparams) {
    if (!used)
      elaboration.attempt(scope, value.at, () =>
        fail(value.at, `this defparam finds no parameter '${name}' that it can still set`),
      );
  }
  reporter.throwIfFailed();
  elaboration.requireFlagsUsed();
  const { variables, drivers, processes, blackboxed } = elaboration;
  return {
    tops: tops.map(({ path }) => path[0]),
    variables,
    drivers,
    processes,
    resets,
    blackboxes: [...blackboxed],
  };
}

function instantiateTops(elaboration: Elaboration): Scope[] {
  const { unit, root, sources, options } = elaboration;
  const definitions = chooseTops(elaboration);
  const settable = definitions.flatMap(settableParameters);
  const overrides = Object.entries(options.parameters ?? {}).map(([name, text]) => {
    if (!settable.includes(name))
      throw new InputError(
        `-P: the top module has no parameter '${name}' that can be set${suggestion(name, settable)}`,
      );
    return [name, { syntax: sources.parseExpression(`-P ${name}`, text), scope: unit }] as const;
  });
  return definitions.flatMap((definition) => {
    const own = new Map(overrides.filter(([name]) => settableParameters(definition).includes(name)));
    const scope = elaboration.attempt(root, definition.at, () =>
      instantiate({ syntax: definition, scope: unit }, root, definition.name, own),
    );
    if (scope) root.declare(definition, { kind: 'scope', scope });
    return scope ?? [];
  });
}

/** A bound module may itself be the target of a `bind`, or hold one, so this goes on until nothing is new. */
function expandWithBinds(elaboration: Elaboration): void {
  const done = new Map<syntax.Bind, Set<Scope>>();
  for (let changed = true; changed;) {
    elaboration.expandAll();
    changed = false;
    for (const bind of [...elaboration.binds]) {
      const { syntax: node } = bind;
      const served = getOrMake(done, node, () => new Set());
      for (const target of elaboration.attempt(bind.scope, node.at, () => targetsOf(elaboration, bind)) ?? []) {
        if (served.has(target)) continue;
        served.add(target);
        changed = true;
        elaborateItems(target, node.at, [node.instantiation]);
      }
    }
  }
}

function targetsOf(elaboration: Elaboration, { syntax: { target, only }, scope }: Scoped<syntax.Bind>): Scope[] {
  const instances = (meaning: Meaning | undefined, at: number): Scope[] => {
    if (meaning?.kind === 'scopes') return [...meaning.elements.values()].flatMap((each) => instances(each, at));
    return meaning?.kind === 'scope' && meaning.scope.definition
      ? [meaning.scope]
      : fail(at, 'this is neither a module nor an instance');
  };
  const named = (node: syntax.Expression): Scope[] =>
    instances(resolveScope(binderFor(scope === elaboration.unit ? elaboration.root : scope), node), node.at);
  const definition = target.kind === 'name' ? elaboration.definition(scope, target.name)?.syntax : undefined;
  if (!definition) return named(target);
  if (only.length > 0) return only.flatMap(named);
  const targets = elaboration.instances.filter((instance) => instance.definition === definition);
  if (targets.length === 0)
    elaboration.later(scope, target.at, () => {
      if (!elaboration.instances.some((instance) => instance.definition === definition)) {
        elaboration.warn(target.at, `the design has no instance of '${definition.name}', so this 'bind' does nothing`);
      }
    });
  return targets;
}

/** Queues `-p`, `--assume` and `--reset`. The result holds the reset conditions once they are bound. */
function addCommandLineProperties(elaboration: Elaboration, tops: readonly Scope[]): Expression[] {
  const { assertions = [], assumptions = [], reset = [] } = elaboration.options;
  const resetTexts = [reset].flat();
  const [top] = tops;
  const resets: Expression[] = [];
  if (tops.length > 1 && (assertions.length > 0 || assumptions.length > 0 || resetTexts.length > 0)) {
    throw new InputError(
      `there are several top modules (${tops.map(({ path }) => path[0]).join(', ')}); choose one with --top`,
    );
  }
  if (!top) return resets;
  const add = (verb: 'assert' | 'assume', flag: string) => (text: string, index: number) => {
    const condition = elaboration.sources.parseExpression(flag, text);
    const { at } = condition;
    const label = { name: `command_line_${verb}_${index + 1}`, at };
    const body: syntax.Assertion = { kind: 'assertion', at, verb, label, form: 'property', condition };
    elaboration.later(top, at, () => bindProcess(top, { kind: 'process', at, keyword: verb, body }));
  };
  assertions.forEach(add('assert', '-p'));
  assumptions.forEach(add('assume', '--assume'));
  for (const text of resetTexts) {
    const node = elaboration.sources.parseExpression('--reset', text);
    elaboration.later(top, node.at, () => resets.push(bindCondition(binderFor(top), node)));
  }
  return resets;
}
