import type { Term } from '../../../ir/terms/term.js';
import { fail } from '../../errors.js';
import type { Load, Statement } from '../design/tree.js';
import { wordsOf } from '../design/types.js';
import { runCase } from './cases.js';
import { decide, evaluate, fromLogic } from './evaluate.js';
import { runLoop } from './loops.js';
import type { Machine } from './machine.js';
import { flipPosition } from './memory-log.js';
import { store } from './places.js';

export function run(machine: Machine, statement: Statement): void {
  const { host } = machine;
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
      return machine.declare(variable, value ? evaluate(machine, value) : host.arbitrary(variable.type.width));
    }
    case 'evaluate':
      return void evaluate(machine, statement.expression);
    case 'if': {
      const conditions: Term[] = [];
      for (const { condition } of statement.arms)
        if (conditions.at(-1) !== machine.terms.true) conditions.push(decide(machine, condition));
      host.probes?.branch(machine, statement, conditions);
      return machine.branch(conditions, (arm) => {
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
    case 'complain':
      return host.complain(statement.at, statement.message, machine.reached);
  }
}

function load(machine: Machine, { variable, words, problem, at }: Load): void {
  if (problem) fail(at, problem);
  const { width } = wordsOf(variable.type).word;
  for (const [address, logic] of words) {
    const low = flipPosition(variable.type, address) * width;
    store(
      machine,
      [{ variable, low, width, skip: 0, guard: machine.terms.true }],
      fromLogic(machine, logic, width),
      false,
    );
  }
}
