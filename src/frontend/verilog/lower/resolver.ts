import { getOrMake } from '../../../base/maps.js';
import { partsBetween } from '../../../ir/terms/rewrite-slices.js';
import { isConstant, isOnes, isVariable, isZero, type Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';
import { fold } from '../../../ir/terms/traverse.js';
import { findComponents } from '../../components.js';
import { fail } from '../../errors.js';
import type { Variable } from '../design/tree.js';
import { annotationOf, isTest } from '../execute/annotated-terms.js';
import { joined, overlap, within, type Span } from '../execute/pieces.js';
import type { Draft } from './draft.js';

type Request = Span & { readonly term: Term };
type Slicing = Generator<Request, Term, Term>;

/** A combinational loop that was cut. */
export interface Loop {
  readonly source?: Variable;
  /** The names along it. */
  readonly path: string;
  /** What stands for the bits where they come round again, and what they are computed to be from that. */
  readonly cut: Term;
  value?: Term;
}

const LONGEST_LISTED_LOOP = 12;

const isStandIn = (term: Term): boolean => isVariable(term) || annotationOf(term) !== undefined;

/** For a resolver that is used before the model of time is settled. */
export function isTimed({ roles }: Draft, term: Term): boolean {
  const role = roles.get(term);
  return role ? role.kind === 'wire' && role.timed === true : isTest(term);
}

/** Copies terms of the draft into `terms`, with every wire replaced by its definition. */
export class Resolver {
  /** The inputs and states met so far, each with its copy. */
  readonly leaves: [draft: Term, copy: Term][] = [];
  readonly loops = new Map<string, Loop>();
  private readonly copies: (Term | undefined)[] = [];
  private readonly origins = new Map<Term, Term>();

  constructor(
    private readonly draft: Draft,
    readonly terms: Terms,
    /** The wires and tests that are left as they are, and become inputs. */
    private readonly isCut: (term: Term) => boolean = () => false,
  ) {}

  resolve(root: Term): Term {
    findComponents(
      root,
      (term) => this.successors(term),
      (term) => this.copies[term.id] !== undefined,
      (component, cyclic) => {
        if (cyclic) this.untangle(component);
        else this.copies[component[0].id] = this.copy(component[0]);
      },
    );
    return this.copies[root.id]!;
  }

  /** The term of the draft that a leaf is the copy of. */
  originOf(leaf: Term): Term {
    return this.origins.get(leaf)!;
  }

  /** A copy, in terms of the draft again. */
  restore(root: Term): Term {
    const { terms } = this.draft;
    const originals = this.origins;
    return fold(root, originals, (term) =>
      isConstant(term)
        ? terms.constant(term.width, term.value)
        : terms.rebuild(
            term,
            term.operands.map((operand) => originals.get(operand)!),
          ),
    );
  }

  private successors(term: Term): readonly Term[] {
    if (!isStandIn(term)) return term.operands;
    const definition = this.isCut(term) ? undefined : this.draft.definition(term);
    return definition ? [definition] : [];
  }

  private copy(term: Term): Term {
    if (isConstant(term)) return this.terms.constant(term.width, term.value);
    const operands = this.successors(term).map((operand) => this.copies[operand.id]!);
    if (!isStandIn(term)) return this.terms.rebuild(term, operands);
    if (operands.length > 0) return operands[0];
    const copy = this.terms.variableLike(term, term.name);
    this.leaves.push([term, copy]);
    this.origins.set(copy, term);
    return copy;
  }

  /**
   * Vectors may depend on each other as long as no bit depends on itself. So each wire of the cycle is followed
   * through just the bits that are asked for, and the same request coming round again is a real loop.
   */
  private untangle(component: Term[]): void {
    const slices = new Map<string, Term | 'open'>();
    const wires = component.filter((term) => isVariable(term) || isTest(term));
    for (const wire of wires) {
      const stack: { request: Request; key: string; slicing: Slicing }[] = [];
      let result: Term | undefined;
      const ask = (request: Request): void => {
        const { term, low, width } = request;
        const key = `${term.id} ${low} ${width}`;
        const whole = this.copies[term.id];
        const known = whole ? within(this.terms, whole, { low: 0, width: term.width }, request) : slices.get(key);
        result =
          known === 'open'
            ? this.cutLoop(
                key,
                stack.slice(stack.findIndex((each) => each.key === key)).map((each) => each.request),
              )
            : known;
        if (result) return;
        slices.set(key, 'open');
        stack.push({ request, key, slicing: this.slice(request) });
      };
      ask({ term: wire, low: 0, width: wire.width });
      while (stack.length > 0) {
        const { key, slicing } = stack.at(-1)!;
        const step = slicing.next(result!);
        if (!step.done) ask(step.value);
        else {
          slices.set(key, (result = step.value));
          const loop = this.loops.get(key);
          if (loop) loop.value = result;
          stack.pop();
        }
      }
      this.copies[wire.id] = result;
    }
    for (const term of component.sort((left, right) => left.id - right.id)) this.copies[term.id] ??= this.copy(term);
  }

  private *slice(request: Request): Slicing {
    const { terms } = this;
    const { term, low, width } = request;
    const [first, second, third] = term.operands;
    const same = (operand: Term): Request => ({ term: operand, low, width });
    const whole = (operand: Term): Request => ({ term: operand, low: 0, width: operand.width });
    if (isStandIn(term)) return yield same(this.draft.definition(term)!);
    switch (term.operator) {
      case 'extract':
        return yield { term: first, low: low + term.low, width };
      case 'replicate':
        return terms.replicate(yield whole(first), width);
      case 'concat': {
        const parts: Term[] = [];
        for (const [part, base] of partsBetween(term, low + width - 1, low).reverse()) {
          const shared = overlap(request, { low: base, width: part.width })!;
          parts.push(yield { term: part, low: shared.low - base, width: shared.width });
        }
        return joined(terms, parts);
      }
      case 'not':
        return terms.not(yield same(first));
      case 'and':
      case 'or':
      case 'xor': {
        // A constant that a port supplies may cut the loop.
        const [early, late] = this.copies[second.id] ? [second, first] : [first, second];
        const known = yield same(early);
        if (term.operator === 'and' ? isZero(known) : term.operator === 'or' && isOnes(known)) return known;
        return terms[term.operator](known, yield same(late));
      }
      case 'ite': {
        const condition = yield whole(first);
        if (isConstant(condition)) return yield same(condition === terms.true ? second : third);
        return terms.ite(condition, yield same(second), yield same(third));
      }
      case 'add':
      case 'sub':
      case 'mul': {
        const below = { low: 0, width: low + width };
        return within(
          terms,
          terms[term.operator](yield { term: first, ...below }, yield { term: second, ...below }),
          below,
          request,
        );
      }
      case 'shl':
      case 'lshr': {
        const amount = yield whole(second);
        if (!isConstant(amount))
          return within(terms, terms[term.operator](yield whole(first), amount), whole(term), request);
        const draft = this.draft.terms;
        const shifted = draft[term.operator](first, draft.constant(amount.width, amount.value));
        return yield same(shifted);
      }
      case 'constant':
        return terms.constant(width, term.value >> BigInt(low));
      default: {
        const operands: Term[] = [];
        for (const operand of term.operands) operands.push(yield whole(operand));
        return within(terms, terms.rebuild(term, operands), whole(term), request);
      }
    }
  }

  private sourceNamed(name: string): Variable | undefined {
    for (const [term, role] of this.draft.roles)
      if (term.name === name && role.kind === 'wire' && role.source) return role.source;
    return undefined;
  }

  private cutLoop(key: string, requests: readonly Request[]): Term {
    const { draft } = this;
    const members = requests.flatMap(({ term, low, width }) => {
      const role = this.draft.roles.get(term);
      const bits = width === term.width ? '' : width === 1 ? ` (bit ${low})` : ` (bits ${low + width - 1}:${low})`;
      // A gated clock is followed past its nets, so a loop through one may hold nothing but storage.
      const source = role?.kind === 'wire' && (role.source ?? (role.timed && this.sourceNamed(term.name)));
      return source ? [{ name: term.name + bits, source }] : [];
    });
    const names = [...new Set(members.map(({ name }) => name))];
    const listed = names.slice(0, LONGEST_LISTED_LOOP);
    const more = names.length > listed.length ? ` <- ${names.length - listed.length} more` : '';
    const [source, path] = [members.at(0)?.source, `${listed.join(' <- ')}${more} <- ${names[0]}`];
    if (!draft.cutsLoops) fail(source?.at ?? 0, `combinational loop: ${path}; break it with a register, or with --cut`);
    const cut = this.resolve(getOrMake(draft.loopCuts, key, () => draft.input('$loop', requests[0].width)));
    return getOrMake(this.loops, key, () => ({ source, path, cut })).cut;
  }
}
