import type { Term } from '../../../ir/terms/term.js';
import { fail } from '../../errors.js';
import { takesEffect } from '../design/effects.js';
import type { Load, Statement } from '../design/tree.js';
import { wordsOf } from '../design/types.js';
import { runCase } from './cases.js';
import { decide, evaluate, fromLogic } from './evaluate.js';
import { runLoop } from './loops.js';
import { unassigned, type Machine } from './machine.js';
import { flipPosition } from './memory-log.js';
import { store } from './places.js';
import { atLeastTwo, branchAsPromised } from './promises.js';

export function run(machine: Machine, statement: Statement): void {
  const { host, terms } = machine;
  switch (statement.kind) {
    case 'block': {
      const { body, label } = statement;
      const runAll = (): void => {
        for (let index = 0; index < body.length && machine.alive; index++) run(machine, body[index]);
      };
      return machine.scoped(() => (label?.used ? machine.region(label, runAll) : runAll()));
    }
    case 'declare': {
      const { variable, value } = statement;
      // A simulator keeps what the call before left in a static variable, so its first value cannot be relied on.
      const isSet = value && !(variable.isStatic && variable.isAssigned);
      const site = machine.log.site(variable.at, !isSet);
      return machine.declare(
        variable,
        isSet ? evaluate(machine, value) : host.arbitrary(variable.type.width, undefined, unassigned(variable)),
        site,
      );
    }
    case 'evaluate':
      return void evaluate(machine, statement.expression);
    case 'if': {
      const firstRead = machine.log.reads.length;
      const conditions: Term[] = [];
      for (const { condition } of statement.arms)
        if (conditions.at(-1) !== terms.true || statement.promised?.isExclusive)
          conditions.push(terms.annotate('strict', decide(machine, condition)));
      host.probes?.branch(machine, statement, conditions);
      const breaches = { overlap: () => atLeastTwo(terms, conditions), miss: () => terms.not(terms.orAll(conditions)) };
      return branchAsPromised(machine, statement, firstRead, conditions, breaches, (arm) => {
        const body = statement.arms[arm]?.body ?? statement.otherwise;
        if (body) run(machine, body);
      });
    }
    case 'case':
      return runCase(machine, statement);
    case 'loop':
      return runLoop(machine, statement);
    case 'load':
      return load(machine, statement);
    case 'leave':
      return machine.leave(statement.label);
    case 'check':
      return host.check(statement.check, machine);
    case 'delay':
      return void (machine.delay ??= statement.at);
    case 'complain':
      return statement.check
        ? host.check(statement.check, machine)
        : host.complain(statement.at, statement.message, machine.reached);
  }
}

function load(machine: Machine, statement: Load): void {
  const { variable, words, problem, at } = statement;
  if (!takesEffect(statement, variable)) return;
  if (problem) fail(at, problem);
  const { width } = wordsOf(variable.type).word;
  for (const [address, logic] of words) {
    const low = flipPosition(variable.type, address) * width;
    store(
      machine,
      [{ variable, low, width, skip: 0, guard: machine.terms.true }],
      fromLogic(machine, logic, width, at),
      false,
      machine.log.site(at),
    );
  }
}
