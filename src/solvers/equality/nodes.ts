import { isBit, isConstant, type Term } from '../../ir/terms/term.js';
import type { Edge } from '../../ir/aig/aig.js';
import type { Reason } from './proof-forest.js';
import { isWide, type Skeleton } from './skeleton.js';

export const enum Kind {
  /** A variable, a constant, or gates over narrow operands. */
  Plain,
  And,
  Or,
  Choice,
  Equation,
  /** An uninterpreted function: its result or some operand is wide. */
  Application,
}

/** A term with what one round of congruence closure knows of it. Fields are cheaper than maps, and rounds are many. */
export class Node {
  readonly kind: Kind;
  readonly isWide: boolean;
  /** The same for all applications of one function. */
  readonly symbol: number;
  readonly commutes: boolean;
  /** These three are filled in when the node is first relevant. */
  operands?: readonly Node[];
  definition?: Node;
  bits: readonly Edge[] = [];

  /** The last round in which it was relevant. The fields below hold for that round alone. */
  round = 0;
  leader: Node = this;
  /** Of a leader: a member of its class that is a constant. */
  constant?: Node;
  /** Its edge in the forest of proofs. */
  link?: Node;
  reason: Reason = 0;
  mark = 0;

  constructor(
    readonly term: Term,
    symbols: Map<string, number>,
  ) {
    this.isWide = isWide(term);
    this.kind = kindOf(term);
    const { operator, width, low, indexWidth, operands } = term;
    this.commutes = ['add', 'mul', 'and', 'or', 'xor'].includes(operator);
    const key =
      this.kind === Kind.Application &&
      `${operator} ${width} ${low} ${indexWidth} ${operands.map((each) => each.width).join()}`;
    this.symbol = key ? (symbols.get(key) ?? symbols.set(key, symbols.size).size - 1) : -1;
  }

  enter(round: number): void {
    this.round = round;
    this.leader = this;
    this.link = undefined;
    this.constant = isConstant(this.term) ? this : undefined;
  }
}

function kindOf(term: Term): Kind {
  const { operator, operands } = term;
  if (operator === 'ite') return Kind.Choice;
  if (isBit(term) && (operator === 'and' || operator === 'or')) return operator === 'and' ? Kind.And : Kind.Or;
  if (operands.length === 0 || !(isWide(term) || operands.some(isWide))) return Kind.Plain;
  return operator === 'eq' ? Kind.Equation : Kind.Application;
}

export class Nodes {
  private readonly all = new Map<Term, Node>();
  private readonly symbols = new Map<string, number>();

  constructor(private readonly skeleton: Skeleton) {}

  of(term: Term): Node {
    let node = this.all.get(term);
    if (!node) this.all.set(term, (node = new Node(term, this.symbols)));
    return node;
  }

  expanded(node: Node): readonly Node[] {
    if (node.operands) return node.operands;
    const definition = this.skeleton.definitionOf(node.term);
    node.definition = definition && this.of(definition);
    if (!node.isWide) node.bits = this.skeleton.bits(node.term);
    return (node.operands = node.term.operands.map((operand) => this.of(operand)));
  }
}
