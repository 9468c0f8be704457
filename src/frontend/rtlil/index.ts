import type { Definition } from '../../../grammar/verilog/syntax.js';
import { InputError } from '../../source/diagnostics.js';
import { SourceFile, type SourceMap } from '../../source/source-map.js';
import { SourceError, withinStack } from '../errors.js';
import { definitionOf } from './definition.js';
import type { Cell } from './netlist.js';
import { parseRtlil } from './parse.js';

export { definitionOf, INTERNAL_WIRE, LOWERED_MODULE } from './definition.js';

export const isRtlilFile = (name: string): boolean => /\.(il|rtlil)$/i.test(name);

/** The modules of a file in Yosys's RTLIL, which joins `map`. Throws an `InputError` for bad input. */
export function readRtlil(file: SourceFile, map: SourceMap): Definition[] {
  const base = map.size;
  map.append(file.text.length + 1, { file, offset: 0, collapsed: false });
  // A property is reported at the line of Verilog or Python that it came from.
  const sourceOf = ({ attributes, at }: Cell): number => {
    const [, name, line] = /([^|]+?):(\d+)[\d.-]*$/.exec(attributes.get('src')?.text?.slice(-1000) ?? '') ?? [];
    if (name === undefined) return at;
    const source = new SourceFile(name, '');
    source.rename(0, name, Number(line));
    map.append(1, { file: source, offset: 0, collapsed: true });
    return map.size - 1;
  };
  try {
    return withinStack(base, () => parseRtlil(file.text, base).map((module) => definitionOf(module, sourceOf)));
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    throw new InputError([map.diagnostic('error', error.message, error.at)]);
  }
}
