// A bus may carry anything while its strobe is low, and designs rely on that to save resets. The strobe of an output
// is told by the names of the ports.
import { groupBy } from '../../../base/maps.js';
import type { Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';
import type { SourcePosition } from '../../../source/diagnostics.js';

/** Where a bus has several, the first counts. */
const STROBES = ['valid', 'vld', 'stb', 'cyc', 'req'];
/** These words have other uses too, so they only speak for addresses and data. */
const ENABLES = ['enable', 'en', 'sel', 'ack', 'ready'];
const WRITES = ['we', 'wen', 'write', 'wstrb'];
const BYTE_ENABLES = ['sel', 'strb', 'wstrb', 'be', 'byteenable'];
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

type OutputPort = Pick<Output, 'name' | 'location' | 'term'>;

const stemOf = ({ name }: OutputPort): string => name.toLowerCase().replace(/^o_|_o$|_out$/, '');

/**
 * Where just one `valid` goes out with no other port of its name, and just one `ready` comes in with no `valid` of its
 * name, they are one handshake. Gives that `valid`, and the name of the bus that it speaks for.
 */
function strayStrobe(
  outputs: readonly OutputPort[],
  inputs: readonly string[],
): { strobe: OutputPort; bus: string } | undefined {
  const inputStems = inputs.map((name) => name.toLowerCase().replace(/^i_|_i$|_in$/, ''));
  const stems = [...outputs.map(stemOf), ...inputStems];
  const strobes = outputs.filter((output) => {
    const bus = /^(.+)(valid|vld)$/.exec(stemOf(output))?.[1];
    return bus && output.term.width === 1 && stems.filter((stem) => stem.startsWith(bus)).length === 1;
  });
  const buses = inputStems
    .flatMap((stem) => /^(.+_)(ready|rdy)$/.exec(stem)?.[1] ?? [])
    .filter((bus) => !STROBES.some((word) => stems.includes(bus + word)));
  return strobes.length === 1 && buses.length === 1 ? { strobe: strobes[0], bus: buses[0] } : undefined;
}

/** `inputs` are the names of the other ports. */
export function outputsOf(
  terms: Terms,
  outputs: readonly OutputPort[],
  inputs: readonly string[],
  usesStrobes: boolean,
): Output[] {
  const stray = strayStrobe(outputs, inputs);
  const byStem = new Map(outputs.map((output) => [stemOf(output), output]));

  /** Each list has an output that must be high. */
  const strobesOf = (output: OutputPort): OutputPort[][] => {
    const stem = stemOf(output);
    // The last word, or its end as in `awaddr`, is the part; what stands before it names the bus.
    for (let length = stem.length - 1; length > stem.lastIndexOf('_'); length--) {
      const [bus, part] = [stem.slice(0, length), stem.slice(length)];
      const first = (words: readonly string[]): OutputPort[] =>
        words
          .flatMap((word) => byStem.get(bus + word) ?? [])
          .filter(
            (each) =>
              each !== output && (each.term.width === 1 || stemOf(each).endsWith('wstrb') || areLanes(each, output)),
          )
          .slice(0, 1);
      const isPayload = PAYLOAD.test(part);
      const [read, write] = [first(READS), first(WRITES)];
      const strobe = first(isPayload ? [...STROBES, ...ENABLES] : bus === '' ? [] : STROBES);
      const access =
        strobe.length === 0 && isPayload && read.length > 0 && write.length > 0 ? [...read, ...write] : strobe;
      const found = [access, WRITTEN.test(part) ? write : []].filter(({ length }) => length > 0);
      if (found.length > 0) return found;
    }
    return stray && stem.startsWith(stray.bus) ? [[stray.strobe]] : [];
  };

  /** The outputs that say which parts of some data count. */
  const masksOf = (output: OutputPort): OutputPort[] => {
    const { width } = output.term;
    const named = (part: RegExp, words: readonly string[]): OutputPort[] =>
      part.test(stemOf(output)) ? words.flatMap((word) => byStem.get(stemOf(output).replace(part, word)) ?? []) : [];
    return [
      ...named(/data$/, ['keep']).filter(({ term }) => width % term.width === 0),
      ...named(/w?data?$/, BYTE_ENABLES).filter(({ term }) => width > 8 && width === 8 * term.width),
    ];
  };

  return outputs.map((output) => {
    const strobes = usesStrobes && !CONTROL.test(stemOf(output)) ? strobesOf(output) : [];
    const masks = [
      ...strobes.flat().filter((strobe) => areLanes(strobe, output)),
      ...(usesStrobes ? masksOf(output) : []),
    ];
    return {
      name: output.name,
      location: output.location,
      term: masks.reduce((value, { term }) => masked(terms, value, term), output.term),
      counts: terms.andAll(strobes.map((any) => terms.orAll(any.map(({ term }) => terms.reduceOr(term))))),
      strobes: strobes.map((any) => any.map(({ name }) => name).join(' or ')),
    };
  });
}

/** A vector of valid bits, one for each equal part of the output. */
const areLanes = (strobe: OutputPort, { term }: OutputPort): boolean =>
  /(valid|vld)$/.test(stemOf(strobe)) && strobe.term.width > 1 && term.width % strobe.term.width === 0;

function masked(terms: Terms, value: Term, valid: Term): Term {
  const lanes = Array.from({ length: valid.width }, (_, lane) =>
    terms.replicate(terms.bit(valid, lane), value.width / valid.width),
  );
  return terms.and(value, terms.concat(lanes.reverse()));
}

/** `mem_addr, mem_we (mem_valid); ...` */
export function describeStrobes(outputs: readonly Output[]): string {
  const buses = groupBy(outputs, ({ strobes }) => strobes[0]);
  return [...buses].map(([strobe, bus]) => `${bus.map(({ name }) => name).join(', ')} (${strobe})`).join('; ');
}
