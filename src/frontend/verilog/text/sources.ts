import { SyntaxProblem } from '../../../../grammar/syntax-problem.js';
import { parseProperty, parseSource } from '../../../../grammar/verilog/parser.js';
import type { Definition, Expression, Item } from '../../../../grammar/verilog/syntax.js';
import { getOrMake } from '../../../base/maps.js';
import { InputError, type Diagnostic } from '../../../source/diagnostics.js';
import { FileFinder } from '../../../source/file-finder.js';
import { SourceFile, SourceMap } from '../../../source/source-map.js';
import { MAX_ERRORS } from '../../errors.js';
import { isRtlilFile, readRtlil } from '../../rtlil/index.js';
import type { SourceUnit, VerilogOptions } from './options.js';
import type { Pragmas } from './pragmas.js';
import { Preprocessor } from './preprocessor.js';
import { UVM_PACKAGE } from './uvm.js';
import type { TimeScale } from './time-scale.js';

/** The user's files as syntax. Together they are one compilation unit. */
export class Sources {
  readonly map = new SourceMap();
  private readonly finder: FileFinder;
  private readonly preprocessor: Preprocessor;
  /** The definitions of the library files, by name. The first of a name counts. */
  private readonly library = new Map<string, Definition>();

  constructor(private readonly options: VerilogOptions) {
    this.finder = new FileFinder(options.sources);
    this.preprocessor = new Preprocessor(this.map, this.finder, {
      ...options,
      includeDirectories: [...(options.includeDirectories ?? []), ...(options.libraryDirectories ?? [])],
    });
  }

  /** Every file is read, so that one run shows the first syntax error of each. Items are read already. */
  parseFiles(files: readonly (string | Item)[]): Item[] {
    const problems: Diagnostic[] = [];
    const items = [...new Set(files)].flatMap((file) => {
      try {
        if (problems.length >= MAX_ERRORS) return [];
        return typeof file === 'string' ? this.parse(this.finder.open(file)) : [file];
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        problems.push(...error.diagnostics);
        return [];
      }
    });
    if (problems.length > 0) throw new InputError(problems);
    const others = (this.options.libraryFiles ?? []).filter((file) => !files.includes(file));
    return [...items, ...this.shelved(others.flatMap((file) => this.parse(this.finder.open(file))))];
  }

  parseRtlil(path: string): Definition[] {
    return readRtlil(this.finder.open(path), this.map);
  }

  parseUnit(unit: SourceUnit): Item[] {
    return this.parse(this.finder.open(unit.path), unit);
  }

  /** The items that a library has for a module or package that no other file defines. */
  parseLibraryFile(name: string): Item[] {
    const shelved = this.library.get(name);
    if (shelved) return [shelved];
    const file =
      this.findInLibrary(name) ?? (name === 'uvm_pkg' ? new SourceFile('<uvm_pkg>', UVM_PACKAGE) : undefined);
    return file ? this.parse(file) : [];
  }

  /** An expression from the command line; `origin` stands for its file in messages. */
  parseExpression(origin: string, source: string): Expression {
    const { text, base } = this.preprocessor.run(new SourceFile(`<${origin}>`, source));
    return this.located(() => parseProperty(text, base));
  }

  find(name: string, directories: readonly string[]): SourceFile | undefined {
    return this.finder.find(name, directories);
  }

  get pragmas(): Pragmas {
    return this.preprocessor.pragmas;
  }

  get skippedChecks(): Preprocessor['skippedChecks'] {
    return this.preprocessor.skippedChecks;
  }

  defaultNetType({ at }: Pick<Definition, 'at'>): string {
    return this.preprocessor.directives.defaultNetType(at);
  }

  unconnectedDriveAt(at: number): 0 | 1 | undefined {
    return this.preprocessor.directives.unconnectedDriveAt(at);
  }

  timeScaleAt(at: number): TimeScale | undefined {
    return this.preprocessor.directives.timeScaleAt(at);
  }

  /** As in a simulator, an earlier directory wins over a preferred extension. */
  private findInLibrary(name: string): SourceFile | undefined {
    const { libraryDirectories = [], libraryExtensions = [] } = this.options;
    if (!/^[\w$]+$/.test(name)) return undefined;
    for (const extensions of [libraryExtensions, ['.v', '.sv']])
      for (const directory of libraryDirectories)
        for (const extension of extensions) {
          const file = this.find(name + extension, [directory]);
          if (file) return file;
        }
    return undefined;
  }

  /** Puts the definitions among `items` into the library, and returns the rest. */
  private shelved(items: readonly Item[]): Item[] {
    for (const item of items) if (item.kind === 'definition') getOrMake(this.library, item.name, () => item);
    return items.filter(({ kind }) => kind !== 'definition');
  }

  private parse(file: SourceFile, unit?: SourceUnit): Item[] {
    if (!unit && isRtlilFile(file.name)) return readRtlil(file, this.map);
    const { text, base, oldKeywords } = this.preprocessor.run(file, unit);
    const isVerilog = oldKeywords || !/\.svh?$/i.test(file.name);
    return this.located(() => parseSource(text, base, isVerilog, unit?.isNative));
  }

  private located<Result>(parse: () => Result): Result {
    try {
      return parse();
    } catch (error) {
      if (!(error instanceof SyntaxProblem)) throw error;
      const problems = [error, ...error.later].slice(0, MAX_ERRORS);
      throw new InputError(problems.map(({ message, at }) => this.map.diagnostic('error', message, at)));
    }
  }
}
