import { devNull } from 'node:os';
import { dirname } from 'node:path';
import { getOrMake } from '../../../base/maps.js';
import type { LeftOut } from '../../../ir/model.js';
import type { FileFinder } from '../../../source/file-finder.js';
import { SourceFile, type Origin, type SourceMap } from '../../../source/source-map.js';
import { suggestion } from '../../../source/suggest.js';
import { LIMITS } from '../design/limits.js';
import type { SourceUnit, VerilogOptions } from './options.js';
import { DirectiveLog } from './directive-log.js';
import { fail, isActive, macroName, place, take, type Reader } from './reader.js';
import { parseTimeScale } from './time-scale.js';
import { scanArguments, scanBody, substitute, type Macro } from './macros.js';
import { isFragment, Pragmas, translation, withoutComments } from './pragmas.js';
import { UVM_HEADER, uvmMacro } from './uvm.js';

export interface Preprocessed {
  readonly text: string;
  /** Where the text starts in the source map. */
  readonly base: number;
  /** It asks for the keywords of a Verilog standard from before SystemVerilog. */
  readonly oldKeywords: boolean;
}

const NOTEWORTHY = /`\\`"|`"|``|`[A-Za-z_][\w$]*|\/\/[^\n]*|\/\*|"(?:[^"\\\n]|\\[^])*"|\\[!-_a-~]+/g;
const CHECK = /\b(assert|assume|cover|bind)\b/;

const WITHOUT_EFFECT = new Set(
  `celldefine endcelldefine end_keywords protect endprotect delay_mode_path delay_mode_unit
   delay_mode_zero delay_mode_distributed suppress_faults nosuppress_faults enable_portfaults
   disable_portfaults`.split(/\s+/),
);
const LINE_WITHOUT_EFFECT = new Set(['default_decay_time', 'default_trireg_strength', 'uselib']);
const DIRECTIVES = new Set(
  `__FILE__ __LINE__ begin_keywords celldefine default_nettype define else elsif end_keywords endcelldefine endif ifdef ifndef
  include line nounconnected_drive pragma resetall timescale unconnected_drive undef undefineall`.split(/\s+/),
);

/** Expands the directives of IEEE 1800 clause 22. Macros live on from one file to the next. */
export class Preprocessor {
  private macros = new Map<string, Macro>();
  private readonly macroScopes = new Map<object | undefined, Map<string, Macro>>([[undefined, this.macros]]);
  readonly pragmas = new Pragmas();
  readonly directives = new DirectiveLog();
  /** The checks in text that a conditional leaves out. */
  readonly skippedChecks: (LeftOut & { readonly file: SourceFile })[] = [];
  /** Where in `output` the current `translate_off` region starts. */
  private regionStart = 0;
  private output: string[] = [];
  /** Where in `output` the last `resetall stands. */
  private lastReset = 0;
  private includeDirectories: readonly string[] = [];
  private oldKeywords = false;
  private translating = true;
  private unit: SourceUnit | undefined;
  private includeDepth = 0;
  private macroDepth = 0;
  private expansions = 0;

  constructor(
    private readonly map: SourceMap,
    private readonly finder: FileFinder,
    private readonly options: VerilogOptions,
  ) {
    for (const [name, body] of Object.entries({ FORMAL: '1', RTLPROVE: '1', ...options.defines })) {
      this.macros.set(name, { body, offset: 0 });
    }
    for (const name of options.undefines ?? []) this.macros.delete(name);
  }

  run(file: SourceFile, unit?: SourceUnit): Preprocessed {
    const own = unit ? this.enter(unit) : [];
    const base = this.map.size;
    this.output = [];
    this.lastReset = 0;
    this.oldKeywords = false;
    this.translating = true;
    this.unit = unit;
    this.read(file.text, { file, offset: 0, collapsed: false });
    this.translate(true);
    this.emit('\n', { file, offset: file.text.trimEnd().length, collapsed: true });
    for (const [name, macro] of own) if (this.macros.get(name) === macro) this.macros.delete(name);
    this.includeDirectories = [];
    return { text: this.output.join(''), base, oldKeywords: this.oldKeywords };
  }

  /** Returns the macros that last for this unit alone. */
  private enter(unit: SourceUnit): [string, Macro][] {
    const { macroChanges, defines, includeDirectories, netType = 'wire', macroScope } = unit;
    this.macros = getOrMake(this.macroScopes, macroScope, () => new Map());
    for (const { name, body } of macroChanges) {
      if (name === undefined) this.macros.clear();
      else if (body === undefined) this.macros.delete(name);
      else this.macros.set(name, { body, offset: 0 });
    }
    const own = Object.entries(defines)
      .filter(([name]) => !this.macros.has(name))
      .map(([name, body]): [string, Macro] => [name, { body, offset: 0 }]);
    for (const [name, macro] of own) this.macros.set(name, macro);
    this.includeDirectories = includeDirectories;
    this.directives.netTypes.push({ at: this.map.size, netType });
    return own;
  }

  /** Refuses a directive that the standard forbids, unless Yosys is followed, which passes over it. */
  private forbid(isIllegal: boolean, message: string, here: Origin): void {
    if (isIllegal && !this.options.asYosys) fail(message, here);
  }

  private resetAll(here: Origin): void {
    const keywords = withoutComments(this.output.slice(this.lastReset).join('')).match(
      /(?<![\w$\\])(extern\s+|end)?module\b/g,
    );
    this.forbid(keywords?.at(-1) === 'module', '`resetall cannot stand inside a module', here);
    this.lastReset = this.output.length;
    this.directives.resetAll(this.map.size);
  }

  private read(text: string, origin: Origin, outer?: Reader): void {
    const reader: Reader = { text, origin, outer, conditionals: [], at: 0 };
    let copied = 0;
    const copyUpTo = (end: number): void => {
      if (isActive(reader)) this.emit(text.slice(copied, end), place(reader, copied));
      else if (!origin.collapsed) this.noteSkippedChecks(text.slice(copied, end), reader, copied);
    };
    for (;;) {
      NOTEWORTHY.lastIndex = reader.at;
      const match = NOTEWORTHY.exec(text);
      if (!match) break;
      const [part] = match;
      reader.at = match.index + part.length;
      if (part === '/*') {
        reader.at = text.indexOf('*/', reader.at) + 2;
        if (reader.at === 1) fail("this comment is never closed; add '*/'", place(reader, match.index));
      }
      const isOn =
        part[0] === '/' && isActive(reader)
          ? translation(text.slice(match.index, reader.at), this.unit?.translatePragma)
          : undefined;
      if (part[0] !== '`' && isOn === undefined) continue;
      copyUpTo(match.index);
      if (isOn === undefined) this.directive(part.slice(1), reader, place(reader, match.index));
      else {
        this.emit(' ', place(reader, match.index));
        this.translate(isOn);
      }
      copied = reader.at;
    }
    copyUpTo(text.length);
    if (reader.conditionals.length > 0) fail('this conditional has no `endif', reader.conditionals.at(-1)!.opened);
  }

  private get hidesDirectives(): boolean {
    return !this.translating && !this.unit?.isNative;
  }

  private translate(isOn: boolean): void {
    const { pragmas, output } = this;
    if (this.options.skipTranslateOff) return void (this.translating = isOn);
    if (!isOn && !pragmas.isInRegion) this.regionStart = output.length;
    if (isOn && pragmas.isInRegion) {
      const region = output.slice(this.regionStart).join('');
      // The source map has counted these characters, so blanks stand in for them.
      if (isFragment(region)) output.splice(this.regionStart, Infinity, ' '.repeat(region.length));
    }
    pragmas.translate(isOn, this.map.size);
  }

  private noteSkippedChecks(text: string, { origin: { file }, conditionals }: Reader, offset: number): void {
    if (!CHECK.test(text)) return;
    const { condition } = conditionals.find(({ active }) => !active)!;
    for (const { 1: label, 2: verb, index } of withoutComments(text).matchAll(
      new RegExp(`(?:(\\w+)\\s*:\\s*)?${CHECK.source}`, 'g'),
    ))
      this.skippedChecks.push({
        name: label ?? verb,
        file,
        location: file.position(offset + index),
        reason: `it stands in a branch of ${condition} that is not taken`,
      });
  }

  private emit(text: string, origin: Origin): void {
    if (text === '' || !this.translating) return;
    if (this.map.size > LIMITS.preprocessedCharacters) {
      fail(`the preprocessed source exceeds the limit of ${LIMITS.preprocessedCharacters} characters`, origin);
    }
    this.output.push(text);
    this.map.append(text.length, origin);
  }

  private directive(name: string, reader: Reader, here: Origin): void {
    if (this.conditional(name, reader, here)) return;
    if (name === 'define') return this.define(reader, here);
    if (!isActive(reader) || this.hidesDirectives || name === '`' || WITHOUT_EFFECT.has(name)) return;
    if (LINE_WITHOUT_EFFECT.has(name)) return void take(reader, /[^\n]*/y);
    const whole = { ...here, collapsed: true };
    switch (name) {
      case '"':
        return this.emit('"', whole);
      case '\\`"':
        return this.emit('\\"', whole);
      case '__FILE__':
        return this.emit(JSON.stringify(here.file.position(here.offset).file), whole);
      case '__LINE__':
        return this.emit(String(here.file.position(here.offset).line), whole);
      case 'undef':
        return void this.macros.delete(macroName(reader, here));
      case 'undefineall':
        return this.macros.forEach((macro, each) => macro.file && this.macros.delete(each));
      case 'include':
        return this.include(reader, here);
      case 'timescale': {
        const [text] = take(reader, /(?:[ \t]*(?:[\d.]+[ \t]*[munpf]?s|`\w+)(?:[ \t]*\/(?![/*]))?)*/y)!;
        const expanded = text.replace(/`(\w+)/g, (_, macro: string) => this.macros.get(macro)?.body ?? '');
        const scale = parseTimeScale(expanded);
        const { unit = 0, precision = unit } = scale;
        this.forbid(
          ![unit, precision].every(Number.isInteger),
          'the times of `timescale must be 1, 10 or 100 of a unit',
          here,
        );
        this.forbid(precision > unit, 'the precision of `timescale cannot be coarser than its unit', here);
        return void this.directives.timeScales.push({ at: this.map.size, scale });
      }
      case 'resetall':
        return this.resetAll(here);
      case 'pragma':
        return this.forbid(take(reader, /[^\n]*/y)![0].trim() === '', 'expected a name after `pragma', here);
      case 'default_nettype': {
        const netType = take(reader, /[ \t]*(none|u?wire|tri(?:[01]|and|or|reg)?|wand|wor)\b/y)?.[1];
        if (!netType) fail("expected a net type or 'none' after `default_nettype", here);
        return void this.directives.netTypes.push({ at: this.map.size, netType });
      }
      case 'begin_keywords':
        this.oldKeywords ||= take(reader, /[ \t]*"([^"\n]*)"/y)?.[1].startsWith('1364') ?? false;
        return;
      case 'line': {
        const [, line, file] =
          take(reader, /[ \t]*(\d+)[ \t]+"([^"\n]*)"[ \t]+[012]/y) ?? fail('expected `line NUMBER "FILE" LEVEL', here);
        if (!here.collapsed) here.file.rename(reader.at, file, Number(line) - 1);
        return;
      }
      case 'unconnected_drive': {
        const [, level] =
          take(reader, /[ \t]*pull([01])\b/y) ?? fail("expected 'pull0' or 'pull1' after `unconnected_drive", here);
        return void this.directives.pulls.push({ at: this.map.size, level: level === '1' ? 1 : 0 });
      }
      case 'nounconnected_drive':
        return void this.directives.pulls.push({ at: this.map.size });
      default:
        return this.expand(name, reader, here);
    }
  }

  private conditional(name: string, reader: Reader, here: Origin): boolean {
    if (name === 'ifdef' || name === 'ifndef') {
      const reachable = isActive(reader);
      const macro = macroName(reader, here);
      const active = this.macros.has(macro) === (name === 'ifdef') && reachable;
      reader.conditionals.push({
        opened: here,
        condition: `\`${name} ${macro}`,
        active,
        settled: active || !reachable,
        sawElse: false,
      });
      return true;
    }
    if (name !== 'elsif' && name !== 'else' && name !== 'endif') return false;
    const open = reader.conditionals.at(-1) ?? fail(`\`${name} without \`ifdef or \`ifndef`, here);
    if (name === 'endif') reader.conditionals.pop();
    else {
      if (open.sawElse) fail(`\`${name} after \`else`, here);
      open.sawElse = name === 'else';
      open.active = (open.sawElse || this.macros.has(macroName(reader, here))) && !open.settled;
      open.settled ||= open.active;
    }
    // A directive separates the tokens on its two sides.
    if (isActive(reader)) this.emit(' ', here);
    return true;
  }

  private define(reader: Reader, here: Origin): void {
    const { value: line, end } = scanBody(reader.text, reader.at);
    reader.at = end;
    if (!isActive(reader) || this.hidesDirectives) return;
    const [head, name] = /^\s*([A-Za-z_][\w$]*)/.exec(line) ?? fail('expected a macro name after `define', here);
    let body = line.slice(head.length);
    this.forbid(DIRECTIVES.has(name), `'${name}' is a directive, and cannot be the name of a macro`, here);
    this.forbid(
      withoutComments(body.replace(/`(\\`)?"/g, '').replaceAll('\n', ' '))
        .replace(/\\\S+/g, '')
        .includes('"'),
      `a string in macro '${name}' is not closed`,
      here,
    );
    let parameters: Macro['parameters'];
    if (body[0] === '(') {
      const list = scanArguments(body, 0) ?? fail(`the parameters of macro '${name}' have no closing ')'`, here);
      parameters = (list.value.join() === '' ? [] : list.value).map((text) => {
        const match = /^([A-Za-z_][\w$]*)\s*(?:=\s*([^]*))?$/.exec(text);
        return match ? { name: match[1], fallback: match[2] } : fail(`'${text}' is not a parameter name`, here);
      });
      body = body.slice(list.end);
    }
    body = body.trim();
    if (/\\\S+$/.test(body) && !body.endsWith('"')) body += ' ';
    this.macros.set(name, { parameters, body, file: here.file, offset: here.offset });
  }

  private expand(name: string, reader: Reader, here: Origin): void {
    const text = this.expansion(name, reader, here);
    if (++this.macroDepth > LIMITS.macroDepth) {
      fail(`macro '${name}' expands itself, or macros nest deeper than the limit of ${LIMITS.macroDepth}`, here);
    }
    if (++this.expansions > LIMITS.macroExpansions || text.length > LIMITS.preprocessedCharacters / 10) {
      fail(`macro '${name}' exceeds the limit on macro expansion`, here);
    }
    const { file, offset } = this.macros.get(name) ?? uvmMacro(name)!;
    const provenance = { message: `expanded from macro '${name}'`, file, offset, outer: here.provenance };
    this.read(text, { ...here, collapsed: true, provenance }, reader);
    this.macroDepth--;
  }

  private expansion(name: string, reader: Reader, here: Origin): string {
    const macro =
      this.macros.get(name) ??
      uvmMacro(name) ??
      fail(`unknown macro '${name}'${suggestion(name, this.macros.keys())}`, here);
    const actuals = new Map<string, string>();
    if (macro.parameters) {
      // A name that ends an expansion takes the arguments that follow that.
      let source = reader;
      while (source.outer && take(source, /\s*$/y)) source = source.outer;
      const list = take(source, /\s*(?=\()/y) && scanArguments(source.text, source.at);
      if (!list) fail(`macro '${name}' needs its arguments in parentheses`, here);
      source.at = list.end;
      if (list.value.length > macro.parameters.length && list.value.join() !== '') {
        fail(`macro '${name}' takes ${macro.parameters.length} arguments, not ${list.value.length}`, here);
      }
      macro.parameters.forEach((parameter, index) => {
        const actual = list.value.at(index) || (parameter.fallback ?? list.value.at(index));
        actuals.set(parameter.name, actual ?? fail(`macro '${name}' needs a value for '${parameter.name}'`, here));
      });
    }
    return substitute(macro.body, actuals, (each) => this.macros.has(each));
  }

  private include(reader: Reader, here: Origin): void {
    const name = this.includedName(reader, here);
    const { directory = '.', includeDirectories = [] } = this.options;
    const file = this.finder.find(name, [
      dirname(here.file.name),
      directory,
      ...includeDirectories,
      ...this.includeDirectories,
    ]);
    if (!file && (name === UVM_HEADER || name === devNull)) return;
    if (!file) fail(`cannot find the included file '${name}'; give its directory with -I`, here);
    if (++this.includeDepth > LIMITS.includeDepth) {
      fail(`'${name}' includes itself, or includes nest deeper than the limit of ${LIMITS.includeDepth}`, here);
    }
    const provenance = { message: 'included from here', file: here.file, offset: here.offset, outer: here.provenance };
    this.read(file.text, { file, offset: 0, collapsed: false, provenance });
    this.emit('\n', here);
    this.includeDepth--;
  }

  private includedName(reader: Reader, here: Origin): string {
    const quoted = /\s*(?:"([^"\n]+)"|<([^>\n]+)>)/y;
    const macro = take(reader, /[ \t]*`([A-Za-z_][\w$]*)/y);
    let source = reader;
    if (macro) {
      const mark = this.output.length;
      this.expand(macro[1], reader, here);
      const text = this.output.slice(mark).join('');
      // The source map has counted these characters, so blanks stand in for them.
      this.output.splice(mark, Infinity, ' '.repeat(text.length));
      source = { ...reader, text, at: 0 };
    }
    const match = take(source, quoted) ?? fail('expected a file name in quotes after `include', here);
    return match[1] ?? match[2];
  }
}
