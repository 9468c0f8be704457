import { parseUnit } from '../../../grammar/c/parser.js';
import type { Item } from '../../../grammar/c/syntax.js';
import { SyntaxProblem } from '../../../grammar/syntax-problem.js';
import type { Model } from '../../ir/model.js';
import type { Diagnostic } from '../../source/diagnostics.js';
import { FileFinder } from '../../source/file-finder.js';
import { NamePatterns } from '../../source/name-patterns.js';
import { SourceMap, type SourceFile } from '../../source/source-map.js';
import { fail } from '../errors.js';
import { Reporter } from '../reporter.js';
import { Linker } from './bind/linker.js';
import type { ProgramOptions } from './program/options.js';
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
  const usedGlobs = exchange(program.claims, options, readDesign === undefined);
  const design = readDesign?.({ ...options, usedGlobs });
  const model = reporter.attempt(program.entry.at, [], () => productOf(program, design, options, reporter));
  reporter.throwIfFailed();
  return model!;
}

function parse(linker: Linker, file: SourceFile, options: ProgramOptions): Item[] {
  const dialect = /\.sc$/i.test(file.name) ? 'specc' : 'c';
  try {
    const tokens = new Preprocessor(linker, options, dialect).run(file);
    const setter = tokens.find(({ text }) => text === 'fesetround');
    if (setter) linker.letRoundingChange(setter.at);
    return parseUnit(tokens, dialect);
  } catch (error) {
    if (error instanceof SyntaxProblem) fail(error.at, error.message);
    throw error;
  }
}

/** Returns the globs that matched. */
function exchange(claims: readonly Claim[], options: ProgramOptions, mustMatch: boolean): Set<string> {
  const verbs = new Map(claims.map((claim) => [claim, claim.verb]));
  const used = new Set<string>();
  for (const { key, flag, from, to } of EXCHANGES) {
    const patterns = new NamePatterns(flag, options[key], used);
    for (const claim of claims) if (verbs.get(claim) === from && patterns.matches(claim.name)) claim.verb = to;
    if (mustMatch) patterns.requireUsed(from === 'assume' ? 'assumption' : 'assertion');
  }
  return used;
}
