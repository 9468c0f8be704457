// A bus may carry anything while its strobe is low, and designs rely on that to save resets. The strobe of an output
// is told by the names of the ports.
import type { Model, Signal } from '../../model/model.js';
import type { SourcePosition } from '../../source/diagnostics.js';
import type { Term } from '../../terms/term.js';

const STROBE = /^(.*?)_?(valid|vld|stb|cyc|req|sel|enable|en)$/;
/** Where a bus has several, the first counts. */
const STROBE_ORDER = ['valid', 'vld', 'stb', 'cyc', 'req', 'enable', 'en', 'sel'];
const WRITE = /^(.*?)_?(we|wen|write|wstrb)$/;
const PAYLOAD = /^_?[a-z]?(data?|addr|adr|dout|result)(_|$)/;
const WRITTEN = /^_?(wdata?|dat)$/;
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
  const marked = (pattern: RegExp, among: readonly Signal[]): { signal: Signal; bus: string; word: string }[] =>
    among
      .flatMap((signal) => {
        const [, bus, word] = pattern.exec(stemOf(signal)) ?? [];
        return bus === undefined ? [] : { signal, bus, word };
      })
      .sort(
        (left, right) =>
          right.bus.length - left.bus.length || STROBE_ORDER.indexOf(left.word) - STROBE_ORDER.indexOf(right.word),
      );
  const strobes = usesStrobes
    ? marked(
        STROBE,
        outputs.filter(({ term }) => term.width === 1),
      )
    : [];
  const writes = marked(WRITE, outputs);

  return outputs.map((output) => {
    const stem = stemOf(output);
    const strobe = strobes.find(
      ({ signal, bus, word }) =>
        signal !== output &&
        !CONTROL.test(stem) &&
        stem.startsWith(bus) &&
        (PAYLOAD.test(stem.slice(bus.length)) ||
          (bus !== '' && STROBE_ORDER.indexOf(word) < STROBE_ORDER.indexOf('enable'))),
    );
    const write =
      strobe && WRITTEN.test(stem.slice(strobe.bus.length)) ? writes.find(({ bus }) => bus === strobe.bus) : undefined;
    const deciding = [strobe ?? [], write ?? []].flat().map(({ signal }) => signal);
    return {
      name: output.path[1],
      location: output.location!,
      term: output.term,
      counts: terms.andAll(deciding.map(({ term }) => terms.reduceOr(term))),
      strobes: deciding.map(({ path }) => path[1]),
    };
  });
}

/** `mem_addr, mem_we (mem_valid); ...` */
export function describeStrobes(outputs: readonly Output[]): string {
  const buses = new Map<string, string[]>();
  for (const {
    name,
    strobes: [strobe],
  } of outputs)
    buses.set(strobe, [...(buses.get(strobe) ?? []), name]);
  return [...buses].map(([strobe, names]) => `${names.join(', ')} (${strobe})`).join('; ');
}
