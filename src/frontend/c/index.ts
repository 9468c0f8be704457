import { parseUnit } from '../../../grammar/c/parser.js';
import type { Item } from '../../../grammar/c/syntax.js';
import { SyntaxProblem } from '../../../grammar/syntax-problem.js';
import type { Model } from '../../model/model.js';
import { InputError, type Diagnostic } from '../../source/diagnostics.js';
import { FileFinder } from '../../source/file-finder.js';
import { NamePatterns } from '../../source/name-patterns.js';
import { SourceMap, type SourceFile } from '../../source/source-map.js';
import { fail } from '../verilog/errors.js';
import { Reporter } from '../verilog/reporter.js';
import { Linker } from './bind/linker.js';
import type { ProgramOptions } from './options.js';
import { Preprocessor } from './preprocess/preprocessor.js';
import { productOf } from './product/index.js';
import type { Claim } from './program/code.js';

/** The flags of assume-guarantee reasoning: what each applies to, and what it makes of that. */
const EXCHANGES = [
  { key: 'assumeToAssert', flag: '--assume-to-assert', from: 'assume', to: 'assert' },
  { key: 'assertToAssume', flag: '--assert-to-assume', from: 'assert', to: 'assume' },
  { key: 'noAssume', flag: '--no-assume', from: 'assume', to: 'dropped' },
] as const;

/**
 * The Model of a C or SpecC program, running against the design that `readDesign` gives, if any. Throws an
 * `InputError` for bad input.
 */
export function readProgram(
  files: readonly string[],
  options: ProgramOptions,
  warn: (diagnostic: Diagnostic) => void,
  readDesign?: (options: ProgramOptions) => Model,
): Model {
  const reporter = new Reporter(new SourceMap(), warn);
  const linker = new Linker(reporter, options);
  const finder = new FileFinder(options.sources);
  const units = [...new Set(files)].map((path) => {
    const file = finder.open(path);
    return reporter.attempt(reporter.map.size, [], () => parse(linker, file, options));
  });
  reporter.throwIfFailed();
  const program = linker.link(units.map((unit) => unit!));
  const matched = exchange(program.claims, options, readDesign === undefined);
  const design = readDesign && readLeniently(readDesign, options, matched);
  const model = reporter.attempt(program.entry.at, [], () => productOf(program, design, options, reporter));
  reporter.throwIfFailed();
  return model!;
}

function parse(linker: Linker, file: SourceFile, options: ProgramOptions): Item[] {
  const dialect = /\.sc$/i.test(file.name) ? 'specc' : 'c';
  try {
    return parseUnit(new Preprocessor(linker, options, dialect).run(file), dialect);
  } catch (error) {
    if (error instanceof SyntaxProblem) fail(error.at, error.message);
    throw error;
  }
}

/** Returns the globs that matched, each after its flag. */
function exchange(claims: readonly Claim[], options: ProgramOptions, mustMatch: boolean): Set<string> {
  const verbs = new Map(claims.map((claim) => [claim, claim.verb]));
  const matched = new Set<string>();
  for (const { key, flag, from, to } of EXCHANGES) {
    for (const glob of options[key] ?? []) {
      const pattern = new NamePatterns(flag, [glob]);
      for (const claim of claims.filter((each) => verbs.get(each) === from && pattern.matches(each.name))) {
        claim.verb = to;
        matched.add(`${flag} '${glob}'`);
      }
      if (mustMatch) pattern.requireUsed(from === 'assume' ? 'assumption' : 'assertion');
    }
  }
  return matched;
}

/** A glob that has matched in the program need not match in the design too. */
function readLeniently(
  readDesign: (options: ProgramOptions) => Model,
  options: ProgramOptions,
  matched: ReadonlySet<string>,
): Model {
  try {
    return readDesign(options);
  } catch (error) {
    const message = error instanceof InputError ? error.diagnostics[0].message : '';
    for (const { key, flag } of EXCHANGES) {
      const spare = options[key]?.find(
        (glob) => matched.has(`${flag} '${glob}'`) && message.startsWith(`${flag} '${glob}'`),
      );
      if (spare !== undefined)
        return readLeniently(
          readDesign,
          { ...options, [key]: options[key]!.filter((glob) => glob !== spare) },
          matched,
        );
    }
    throw error;
  }
}
