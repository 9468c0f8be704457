import type * as syntax from '../../../../grammar/verilog/syntax.js';
import { fail } from '../../errors.js';
import { binderFor } from '../bind/binder.js';
import { constantInteger, constantTruth, inConstant, required } from '../bind/constants.js';
import { binary, integer } from '../bind/sizing.js';
import { bindCaseValues } from '../bind/statements.js';
import { INTEGER } from '../design/types.js';
import { LIMITS } from '../design/limits.js';
import { elaborateItems } from './items.js';
import type { Meaning, Scope } from '../bind/scope.js';

type Generate = syntax.GenerateBlock | syntax.GenerateChoice | syntax.GenerateFor;

/** Clause 27. `number` counts the generate constructs of the scope, and names the blocks that have no label. */
export function expandGenerate(scope: Scope, node: Generate, number: number): void {
  if (node.kind === 'generateFor') return expandLoop(scope, node, number);
  const block = node.kind === 'generateBlock' ? node : chosenBlock(scope, node);
  if (!block) return;
  const [only] = block.items;
  if (block.bare && block.items.length === 1 && (only.kind === 'generateIf' || only.kind === 'generateCase')) {
    return expandGenerate(scope, only, number);
  }
  // A bare `begin ... end` is no generate construct; tools read it as part of the scope around it.
  const label = block === node && !block.label ? undefined : labelOf(scope, block, number);
  const inner = scope.child(label?.name);
  if (label) scope.declare(label, { kind: 'scope', scope: inner });
  elaborateItems(inner, block.at, block.items);
}

function labelOf(scope: Scope, { label, at }: syntax.GenerateBlock, number: number): syntax.Identifier {
  if (label) return label;
  let digits = String(number);
  while (scope.entries.has(`genblk${digits}`)) digits = `0${digits}`;
  return { name: `genblk${digits}`, at };
}

function chosenBlock(scope: Scope, node: syntax.GenerateChoice): syntax.GenerateBlock | undefined {
  const binder = inConstant(binderFor(scope));
  if (node.kind === 'generateIf')
    return node.arms.find(({ condition }) => constantTruth(binder, condition))?.body ?? node.otherwise;
  const { subject, labels } = bindCaseValues(binder, node.subject, node.arms);
  const matches = labels.findIndex((arm) =>
    arm.some(([label]) => required(binary('===', subject, label, label.at)).logic.value === 1n),
  );
  return (node.arms[matches] ?? node.arms.find((arm) => arm.labels.length === 0))?.body;
}

function expandLoop(scope: Scope, node: syntax.GenerateFor, number: number): void {
  const { genvar, step, body } = node;
  if (!node.declares && scope.find(genvar.name, genvar.at)?.meaning.kind !== 'genvar') {
    fail(genvar.at, `'${genvar.name}' is not a genvar, or is in use by an enclosing loop`);
  }
  if (step.kind !== 'assignment' || step.target.kind !== 'name' || step.target.name !== genvar.name) {
    fail(step.at, `the step of this loop must assign '${genvar.name}'`);
  }
  const right: syntax.Expression = step.value ?? { kind: 'number', at: step.at, text: '1' };
  const next: syntax.Expression = step.operator
    ? { kind: 'binary', at: step.at, operator: step.operator, left: step.target, right }
    : right;
  const label = labelOf(scope, body, number);
  const elements = new Map<number, Meaning>();
  const blocks: Scope[] = [];
  for (let value = constantInteger(binderFor(scope), node.start) | 0; ;) {
    const block = scope.child(`${label.name}[${value}]`);
    block.declare(genvar, { kind: 'constant', value: integer(value, genvar.at, INTEGER) });
    if (!constantTruth(binderFor(block), node.condition)) break;
    if (elements.has(value)) fail(node.at, `this loop gives '${genvar.name}' the value ${value} twice`);
    if (blocks.push(block) > LIMITS.generateIterations)
      fail(node.at, `this loop exceeds the limit of ${LIMITS.generateIterations} iterations`);
    elements.set(value, { kind: 'scope', scope: block });
    value = constantInteger(binderFor(block), next) | 0;
  }
  scope.declare(label, { kind: 'scopes', elements });
  for (const block of blocks) elaborateItems(block, body.at, body.items);
}
