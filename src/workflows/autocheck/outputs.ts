// A bus may carry anything while its strobe is low, and designs rely on that to save resets. The strobe of an output
// is told by the names of the ports.
import { groupBy } from '../../base/maps.js';
import type { Model, Signal } from '../../ir/model.js';
import type { SourcePosition } from '../../source/diagnostics.js';
import type { Term } from '../../ir/terms/term.js';

/** Where a bus has several, the first counts. */
const STROBES = ['valid', 'vld', 'stb', 'cyc', 'req'];
/** These words have other uses too, so they only speak for addresses and data. */
const ENABLES = ['enable', 'en', 'sel'];
const WRITES = ['we', 'wen', 'write', 'wstrb'];
const READS = ['re', 'ren', 'read'];
const PAYLOAD = /^[a-z]?(data?|addr|adr|dout|result)$/;
const WRITTEN = /^(wdata?|dat|wstrb|wmask)$/;
/** They are handshakes of their own. */
const CONTROL = /(valid|vld|stb|cyc|req|ready|rdy|ack|gnt|stall|busy)$/;

export interface Output {
  readonly name: string;
  readonly location: SourcePosition;
  readonly term: Term;
  /** It only counts while this is true. */
  readonly counts: Term;
  /** The names of the outputs that decide that. */
  readonly strobes: readonly string[];
}

const stemOf = ({ path }: Signal): string => path[1].toLowerCase().replace(/^o_|_o$|_out$/, '');

export function outputsOf({ terms, signals }: Model, usesStrobes: boolean): Output[] {
  const outputs = signals.filter(({ kind }) => kind === 'output');
  const byStem = new Map(outputs.map((output) => [stemOf(output), output]));

  /** Each list has an output that must be high. */
  const strobesOf = (output: Signal): Signal[][] => {
    const stem = stemOf(output);
    // The last word, or its end as in `awaddr`, is the part; what stands before it names the bus.
    for (let length = stem.length - 1; length > stem.lastIndexOf('_'); length--) {
      const [bus, part] = [stem.slice(0, length), stem.slice(length)];
      const first = (words: readonly string[]): Signal[] =>
        words
          .flatMap((word) => byStem.get(bus + word) ?? [])
          .filter((each) => each !== output && (each.term.width === 1 || stemOf(each).endsWith('wstrb')))
          .slice(0, 1);
      const isPayload = PAYLOAD.test(part);
      const [read, write] = [first(READS), first(WRITES)];
      const strobe = first(isPayload ? [...STROBES, ...ENABLES] : bus === '' ? [] : STROBES);
      const access =
        strobe.length === 0 && isPayload && read.length > 0 && write.length > 0 ? [...read, ...write] : strobe;
      const found = [access, WRITTEN.test(part) ? write : []].filter(({ length }) => length > 0);
      if (found.length > 0) return found;
    }
    return [];
  };

  return outputs.map((output) => {
    const strobes = usesStrobes && !CONTROL.test(stemOf(output)) ? strobesOf(output) : [];
    return {
      name: output.path[1],
      location: output.location!,
      term: output.term,
      counts: terms.andAll(strobes.map((any) => terms.orAll(any.map(({ term }) => terms.reduceOr(term))))),
      strobes: strobes.map((any) => any.map(({ path }) => path[1]).join(' or ')),
    };
  });
}

/** `mem_addr, mem_we (mem_valid); ...` */
export function describeStrobes(outputs: readonly Output[]): string {
  const buses = groupBy(outputs, ({ strobes }) => strobes[0]);
  return [...buses].map(([strobe, bus]) => `${bus.map(({ name }) => name).join(', ')} (${strobe})`).join('; ');
}
