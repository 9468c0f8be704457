// The design as flip-flops and the logic between them, which is how crossings between clocks and resets are seen.
import { isArray, isVariable, type Term } from '../../../ir/terms/term.js';
import { Terms } from '../../../ir/terms/terms.js';
import { postOrder, substitution, variablesOf } from '../../../ir/terms/traverse.js';
import type { Variable } from '../design/tree.js';
import { applyWrite } from '../execute/memory-log.js';
import type { Piece } from '../execute/pieces.js';
import { once } from './draft.js';
import type { Lowering } from './lowering.js';
import { Resolver } from './resolver.js';
import type { Tick } from './clocks.js';
import type { Word } from './words.js';

/** Some bits of a word that the same statements assign, or a memory. */
export interface FlipFlops {
  readonly variable: Variable;
  /** The wire that stands for their value. */
  readonly value: Term;
  readonly tick: Tick;
  /** What a tick would store. An input that `--input-clock` ties to a clock has none. */
  readonly next?: Term;
  /** When each asynchronous control acts. */
  readonly controls: readonly Term[];
}

const CLOCK_NAME = /clk|clock|(^|[._])t?ck/i;

export class Registers {
  readonly all = new Map<Term, FlipFlops>();
  private readonly domains = new Map<Term, string>();
  private readonly tracer = once(() => this.cutResolver(new Terms()));

  constructor(private readonly lowering: Lowering) {}

  /** A wire for `value`, at which a resolver can stop. */
  wire(word: Word, value: Term, writes: readonly (Piece & { tick: Tick })[], controls: readonly Term[]): Term {
    const { terms, draft } = this.lowering;
    const wire = draft.wire(word.name, value, { define: () => value });
    const next = writes.reduce(
      (before, { enable, term, tick }) => terms.ite(terms.and(enable, tick.enable), term, before),
      wire,
    );
    this.all.set(wire, { variable: word.variable, value: wire, tick: writes[0].tick, next, controls });
    return wire;
  }

  /** Once every process has run. */
  addMemoriesAndInputs(): void {
    const { terms, nets, design } = this.lowering;
    for (const variable of design.variables) {
      const { value, ports = [] } = nets.memory(variable) ?? {};
      if (!value || ports.length === 0) continue;
      const next = ports.reduce(
        (before, { tick, writes }) =>
          terms.ite(
            tick.enable,
            writes.reduce((memory, write) => applyWrite(terms, memory, write), before),
            before,
          ),
        value,
      );
      this.all.set(value, { variable, value, tick: ports[0].tick, next, controls: [] });
    }
    for (const [variable, tick] of nets.inputClocks)
      for (const value of nets.termsOf(variable)) this.all.set(value, { variable, value, tick, controls: [] });
  }

  /** Its leaves are the flip-flops and the inputs. */
  cutResolver(terms: Terms): Resolver {
    return new Resolver(this.lowering.draft, terms, (term) => this.all.has(term));
  }

  /** The name of the input that a clock comes from. Gated, divided and inverted copies are synchronous to it. */
  domainOf({ level }: Tick): string {
    if (!level || !this.lowering.timing.multi) return '';
    const tracer = this.tracer();
    const traced = tracer.resolve(level);
    if (this.domains.has(traced)) return this.domains.get(traced)!;
    // A clock may be made by a register that it clocks.
    this.domains.set(traced, level.name);
    const parts = postOrder([traced]);
    const inputs = parts.filter((part) => isVariable(part) && !this.all.has(tracer.originOf(part)));
    const flops = parts.filter(isVariable).flatMap((part) => this.all.get(tracer.originOf(part)) ?? []);
    const nameOf = (input: Term): string => {
      const name = input.name.replace(/^\$phase\((.*)\)$/, '$1').replace(/^[^.]*\./, '');
      const bit = parts.find(({ operator, operands }) => operator === 'extract' && operands[0] === input);
      return bit && !input.name.startsWith('$') ? `${name}[${bit.low}]` : name;
    };
    const isFree = (input: Term): boolean =>
      this.lowering.timing.foreseen.has(tracer.originOf(input)) ||
      !this.lowering.draft.roles.has(tracer.originOf(input)) ||
      this.lowering.timing.clocks.generators.has(tracer.originOf(input));
    const free = inputs.filter(isFree).map(nameOf);
    const named = free.filter(
      (name) => CLOCK_NAME.test(name.split('.').at(-1)!) && !/en|sel|gate/i.test(name.replace(CLOCK_NAME, '')),
    );
    const sources = named.length > 0 ? named : flops.length > 0 ? [this.domainOf(flops[0].tick)] : free;
    return this.domains.set(traced, sources.sort().join(' or ') || level.name).get(traced)!;
  }

  /**
   * `data` as a flip-flop on `tick` may see it: each bit that another clock has changed just before the tick may still
   * have its old value. So a change passes a synchroniser one cycle late, or not, bit by bit.
   */
  withMetastability(data: Term, tick: Tick): Term {
    const { terms, draft } = this.lowering;
    const tracer = this.tracer();
    const flat = tracer.restore(tracer.resolve(data));
    const uncertain = variablesOf([flat]).flatMap((value): [Term, Term][] => {
      const source = this.all.get(value);
      if (!source || isArray(value) || this.domainOf(source.tick) === this.domainOf(tick)) return [];
      const before = draft.state(
        `$previous(${value.name})`,
        value,
        () => value,
        () => value,
      );
      return [
        [
          value,
          terms.xor(value, terms.and(terms.xor(value, before), draft.input(`$late(${value.name})`, value.width))),
        ],
      ];
    });
    return uncertain.length > 0 ? substitution(terms, uncertain)(flat) : data;
  }
}
