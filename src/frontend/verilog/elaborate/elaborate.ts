import type * as syntax from '../../../../grammar/verilog/syntax.js';
import { InputError } from '../../../source/diagnostics.js';
import { suggestion } from '../../../source/suggest.js';
import { fail } from '../../errors.js';
import type { Reporter } from '../../reporter.js';
import { binderFor } from '../bind/binder.js';
import { bindClock } from '../bind/clocks.js';
import { Elaboration } from '../bind/elaboration.js';
import { bindCondition, bindSettled } from '../bind/expressions.js';
import type { Scope } from '../bind/scope.js';
import { integral } from '../bind/sizing.js';
import { withCallees } from '../design/effects.js';
import { rootsOf } from '../design/traverse.js';
import type { Design, Driver, Expression } from '../design/tree.js';
import type { VerilogOptions } from '../text/options.js';
import type { Sources } from '../text/sources.js';
import { expandWithBinds } from './binds.js';
import { bindProceduralChecker, instantiate, settableParameters } from './instances.js';
import { declareItems } from './items.js';
import { bindProcess } from './processes.js';
import { chooseTops } from './tops.js';

export function elaborate(
  sources: Sources,
  files: readonly (string | syntax.Item)[],
  options: VerilogOptions,
  reporter: Reporter,
): Design {
  const elaboration = new Elaboration(sources, options, reporter, { declareItems, bindProceduralChecker });
  const items = sources.parseFiles(files);
  declareItems(elaboration.unit, items);
  reporter.throwIfFailed();

  const tops = instantiateTops(elaboration, items);
  expandWithBinds(elaboration, tops);
  const commandLine = addCommandLineProperties(elaboration, tops);
  elaboration.bindAll();
  for (const [name, { syntax: value, scope, used }] of elaboration.defparams) {
    if (!used)
      elaboration.attempt(scope, value.at, () =>
        fail(value.at, `this defparam finds no parameter '${name}' that it can still set`),
      );
  }
  reporter.throwIfFailed();
  elaboration.requireFlagsUsed();
  const names = tops.map(({ path }) => path[0]);
  const idle = new Set(options.top?.length ? [] : topsWithoutProperties(elaboration, names));
  const processes = elaboration.processes.filter(({ scope }) => !idle.has(scope[0]));
  return {
    tops: names.filter((name) => !idle.has(name)),
    variables: elaboration.variables.filter(({ path }) => !idle.has(path[0])),
    drivers: elaboration.drivers.filter((driver) => !idle.has(driver.scope[0]) && !isHiddenFromChip(sources, driver)),
    instances: new Set(elaboration.instances.map(({ path }) => path.join('.'))),
    processes,
    ...commandLine,
    blackboxes: [...elaboration.blackboxed],
    leftOut: options.asYosys ? [] : elaboration.omissions.list(elaboration, items, processes, elaboration.continuous),
    testsUnknowns: elaboration.testsUnknowns,
    isSimulationOnly: (at) => sources.pragmas.isSimulationOnly(at),
  };
}

/** Their clocks would change what a step is for the others. */
function topsWithoutProperties({ processes, continuous }: Elaboration, tops: readonly string[]): string[] {
  const checked = new Set(processes.flatMap(({ scope, footprint }) => (footprint.checks.length > 0 ? scope[0] : [])));
  return checked.size > 0 && withCallees(continuous).checks.length === 0 ? tops.filter((top) => !checked.has(top)) : [];
}

/** It stands in a `translate_off` region, and drives a signal of the synthesised design. */
function isHiddenFromChip({ pragmas }: Sources, { at, target, port }: Driver): boolean {
  return (
    pragmas.isSimulationOnly(at) &&
    port?.direction !== 'input' &&
    rootsOf(target).some(({ isSynthesised }) => isSynthesised)
  );
}

function instantiateTops(elaboration: Elaboration, items: readonly syntax.Item[]): Scope[] {
  const { unit, root, sources, options } = elaboration;
  const definitions = chooseTops(elaboration, items);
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

/** Queues `-p`, `--assume`, `--reset` and `--input-clock` for each top module. The result is filled once they are bound. */
function addCommandLineProperties(
  elaboration: Elaboration,
  tops: readonly Scope[],
): Pick<Design, 'resets' | 'splits' | 'inputClocks' | 'when'> {
  const { sources, options } = elaboration;
  const { assertions = [], assumptions = [], reset = [], inputClocks = [], split = [] } = options;
  const resetTexts = [reset].flat();
  const result: {
    resets: Expression[];
    splits: Expression[];
    inputClocks: Design['inputClocks'][number][];
    when?: Expression;
  } = {
    resets: [],
    splits: [],
    inputClocks: [],
  };
  if (
    tops.length > 1 &&
    !options.top?.length &&
    [assertions, assumptions, resetTexts, inputClocks, split].flat().length > 0
  ) {
    throw new InputError(
      `there are several top modules (${tops.map(({ path }) => path[0]).join(', ')}); choose with --top`,
    );
  }
  for (const top of tops) {
    const add = (verb: 'assert' | 'assume', flag: string) => (text: string, index: number) => {
      const condition = elaboration.sources.parseExpression(flag, text);
      const { at } = condition;
      const label = { name: `command_line_${verb}_${index + 1}`, at };
      const body: syntax.Assertion = { kind: 'assertion', at, verb, label, form: 'property', condition, text };
      elaboration.later(top, at, () => bindProcess(top, { kind: 'process', at, keyword: verb, body }));
    };
    assertions.forEach(add('assert', '-p'));
    assumptions.forEach(add('assume', '--assume'));
    for (const text of resetTexts) {
      const node = sources.parseExpression('--reset', text);
      elaboration.later(top, node.at, () => result.resets.push(bindCondition(binderFor(top), node)));
    }
    for (const text of split) {
      const node = sources.parseExpression('--split', text);
      elaboration.later(top, node.at, () => result.splits.push(integral(bindSettled(binderFor(top), node))));
    }
    if (options.boundary?.when !== undefined) {
      const node = sources.parseExpression('--when', options.boundary.when);
      elaboration.later(top, node.at, () => (result.when = bindCondition(binderFor(top), node)));
    }
    for (const { inputs, clock } of inputClocks) {
      const signal = sources.parseExpression('--input-clock', clock);
      elaboration.later(top, signal.at, () =>
        result.inputClocks.push({ inputs, clock: bindClock(binderFor(top), [{ edge: 'posedge', signal }], signal.at) }),
      );
    }
  }
  return result;
}
