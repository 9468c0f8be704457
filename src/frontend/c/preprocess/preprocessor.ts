import { dirname, resolve } from 'node:path';
import { scan, type Dialect, type Token } from '../../../../grammar/c/tokens.js';
import { FileFinder } from '../../../source/file-finder.js';
import { SourceFile, type Provenance, type SourceMap } from '../../../source/source-map.js';
import { fail } from '../../errors.js';
import type { Linker } from '../bind/linker.js';
import { LIMITS } from '../program/limits.js';
import type { ProgramOptions } from '../program/options.js';
import { holds } from './conditions.js';
import { HEADERS, PRELUDE } from './headers.js';
import { Macros, spell, type MacroHost } from './macros.js';

interface Input {
  readonly file: SourceFile;
  readonly base: number;
  readonly tokens: readonly Token[];
  readonly provenance?: Provenance;
  /** The open conditionals, innermost last. */
  readonly conditionals: { at: number; isActive: boolean; wasTaken: boolean; hasElse?: boolean }[];
  position: number;
}

/** Turns one translation unit into tokens. */
export class Preprocessor implements MacroHost {
  private readonly map: SourceMap;
  private readonly finder: FileFinder;
  private readonly macros = new Macros(this);
  private readonly inputs: Input[] = [];
  private readonly readOnce = new Set<string>();
  private readonly packings: (number | undefined)[] = [];
  private packing?: number;
  private spent = 0;
  private counter = 0;

  constructor(
    private readonly linker: Linker,
    private readonly options: ProgramOptions,
    private readonly dialect: Dialect,
  ) {
    this.map = linker.reporter.map;
    this.finder = new FileFinder(options.sources);
  }

  run(file: SourceFile): Token[] {
    const { defines = {}, undefines = [] } = this.options;
    const flags = [
      ...Object.entries(defines).map(([name, value]) => `#define ${name} ${value.replaceAll('\n', ' ')}\n`),
      ...undefines.map((name) => `#undef ${name}\n`),
    ];
    const tokens: Token[] = [];
    const emit = (token: Token): number => tokens.push(this.packing ? { ...token, packing: this.packing } : token);
    for (const each of [new SourceFile('<built-in>', PRELUDE), new SourceFile('<-D>', flags.join('')), file]) {
      this.open(each);
      this.macros.expand(() => this.next(), emit);
    }
    return tokens;
  }

  dynamic({ text, at }: Token): string | undefined {
    if (text === '__LINE__') return String(this.map.position(at).line);
    if (text === '__FILE__') return JSON.stringify(this.map.position(at).file);
    return text === '__COUNTER__' ? String(this.counter++) : undefined;
  }

  expansionAt({ text, at }: Token): number {
    const input = this.inputs.findLast(({ base, file }) => at >= base && at <= base + file.text.length);
    if (!input) return at;
    const provenance = { message: `in the expansion of the macro '${text}'`, offset: 0, outer: input.provenance };
    this.map.append(1, { file: input.file, offset: at - input.base, collapsed: true, provenance });
    return this.map.size - 1;
  }

  charge(tokens: number, at: number): void {
    if ((this.spent += tokens) > LIMITS.tokens)
      fail(at, `files and macros have made more than ${LIMITS.tokens} tokens by here`);
  }

  private open(file: SourceFile, provenance?: Provenance): void {
    const base = this.map.size;
    this.map.append(file.text.length + 1, { file, offset: 0, collapsed: false, provenance });
    this.inputs.push({ file, base, tokens: scan(file.text, base), provenance, conditionals: [], position: 0 });
    // Opening a file costs as much as reading some tokens, even where it holds none.
    this.charge(this.inputs.at(-1)!.tokens.length + 100, base);
  }

  /** The next token of active text. Directives are obeyed on the way. */
  private next(): Token | undefined {
    for (let input; (input = this.inputs.at(-1));) {
      const { tokens, conditionals } = input;
      const token: Token | undefined = tokens[input.position++];
      if (!token) {
        if (conditionals.length > 0) fail(conditionals.at(-1)!.at, 'this conditional has no #endif');
        this.inputs.pop();
      } else if (token.startsLine && token.text === '#') {
        const start = input.position;
        while (tokens[input.position]?.startsLine === false) input.position++;
        if (input.position > start) this.obey(input, tokens[start], tokens.slice(start + 1, input.position));
      } else if (conditionals.at(-1)?.isActive !== false) return token;
    }
    return undefined;
  }

  private obey(input: Input, directive: Token, line: readonly Token[]): void {
    const { conditionals } = input;
    const { text, at } = directive;
    const open = conditionals.at(-1);
    const name = (): Token => (line[0]?.kind === 'name' ? line[0] : fail(at, `#${text} needs the name of a macro`));
    const test = (): boolean =>
      text.endsWith('def')
        ? this.macros.has(name().text) === (text === 'ifdef')
        : holds(this.linker, directive, this.macros.expandAll(line, true));
    if (text === 'if' || text === 'ifdef' || text === 'ifndef') {
      const isActive = open?.isActive !== false && test();
      conditionals.push({ at, isActive, wasTaken: isActive || open?.isActive === false });
    } else if (text === 'elif' || text === 'else' || text === 'endif') {
      if (!open) fail(at, `this #${text} has no #if`);
      if (text === 'endif') return void conditionals.pop();
      if (open.hasElse) fail(at, `#${text} cannot follow #else`);
      open.hasElse = text === 'else';
      open.isActive = !open.wasTaken && (open.hasElse || test());
      open.wasTaken ||= open.isActive;
    } else if (open?.isActive === false) return;
    else if (text === 'define') this.macros.define(name(), line.slice(1));
    else if (text === 'undef') this.macros.remove(name().text);
    else if (text === 'include') this.include(input, at, line[0]?.kind === 'name' ? this.macros.expandAll(line) : line);
    else if (text === 'error') fail(at, `#error ${spell(line)}`);
    else if (text === 'warning') this.linker.reporter.warn(at, `#warning ${spell(line)}`);
    else if (text === 'pragma') this.pragma(input, at, line);
    else if (text === 'line') this.renumber(input, directive, this.macros.expandAll(line));
    else if (directive.kind === 'number') this.renumber(input, directive, [directive, ...line]);
    else if (text !== 'ident') fail(at, `there is no directive #${text}`);
  }

  private include({ file, base, provenance }: Input, at: number, line: readonly Token[]): void {
    const [, quoted, angled] = /^"(.+)"$|^<(.+)>$/.exec(spell(line)) ?? fail(at, 'expected "file" or <file>');
    const name = quoted ?? angled;
    if (this.inputs.length > LIMITS.includeDepth) fail(at, `files are included more than ${LIMITS.includeDepth} deep`);
    const directories = [...(quoted ? [dirname(file.name)] : []), ...(this.options.includeDirectories ?? [])];
    const builtin = HEADERS.get(name);
    // The system's own headers describe a library that is not there, so the built-in ones come first.
    const found = builtin !== undefined && angled ? undefined : this.finder.find(name, directories);
    if (!found && builtin === undefined) {
      const advice = angled
        ? `the built-in ones are ${[...HEADERS.keys()].sort().join(', ')}`
        : 'name its folder with -I';
      fail(line[0].at, `cannot find the header '${name}'; ${advice}`);
    }
    if (this.readOnce.has(found ? resolve(found.name) : name)) return;
    if (!found) this.readOnce.add(name);
    // In SpecC the names of stdbool.h are keywords.
    const text = name === 'stdbool.h' && this.dialect === 'specc' ? '' : builtin!;
    const from = { message: 'in the file included here', file, offset: at - base, outer: provenance };
    this.open(found ?? new SourceFile(`<${name}>`, text), from);
  }

  private pragma({ file }: Input, at: number, line: readonly Token[]): void {
    if (line[0]?.text === 'once') this.readOnce.add(resolve(file.name));
    if (line[0]?.text !== 'pack') return;
    const operands = this.macros.expandAll(line.slice(1)).map(({ text }) => text);
    const [, verb, size] =
      /^\((push|pop)?,?(1|2|4|8|16)?\)$/.exec(operands.join('')) ??
      fail(at, 'this form of #pragma pack is not supported');
    if (verb === 'push') this.packings.push(this.packing);
    if (verb === 'pop') this.packing = this.packings.pop();
    else if (size || !verb) this.packing = size ? Number(size) : undefined;
  }

  private renumber({ file, base }: Input, { at }: Token, [number, name]: readonly Token[]): void {
    if (!/^\d{1,9}$/.test(number?.text ?? '')) fail(at, '#line needs the number of a line');
    const newName = name?.kind === 'string' ? name.text.slice(1, -1) : this.map.position(at).file;
    const end = file.text.indexOf('\n', at - base);
    if (end >= 0) file.rename(end + 1, newName, Number(number.text));
  }
}
