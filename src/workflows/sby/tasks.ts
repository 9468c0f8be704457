// The first pass over a project: `[tasks]`, tags and `pycode`.
import { suggestion } from '../../source/suggest.js';
import { withinTime } from '../../portfolio/pool/interruptible.js';
import { fail, partOf, type Text } from './script/lines.js';
import { runPycode } from './pycode.js';

const MATCH_MILLISECONDS = 2000;
const DEEPEST_PYCODE = 8;

export interface Expansion {
  /** Those that apply to the task. Without a task, `[tasks]` stays among them. */
  readonly lines: readonly Text[];
  readonly tasks: readonly string[];
  /** What runs when no task is named. */
  readonly defaults: readonly string[];
  readonly tags: readonly string[];
  /** Some line of `[tasks]` names the task. */
  readonly isKnown: boolean;
}

export function expand(lines: readonly Text[], task?: string): Expansion {
  const expander = new Expander(task);
  expander.read(lines, 0);
  const { kept, tasks, defaults, tags, isKnown } = expander;
  return {
    lines: kept,
    tasks: [...tasks],
    defaults: [...(defaults.size > 0 ? defaults : tasks)],
    tags: [...tags].sort(),
    isKnown,
  };
}

const isPattern = (name: string): boolean => /[(?*.[\]|)]/.test(name);

function matches(line: Text, pattern: string, name: string): boolean {
  if (!isPattern(pattern)) return pattern === name;
  try {
    const result = withinTime(() => new RegExp(`^(?:${pattern})$`).test(name), MATCH_MILLISECONDS);
    return result.stopped ? fail(line, `the pattern '${pattern}' takes too long to match`) : result.value;
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    return fail(line, `'${pattern}' is not a regular expression`);
  }
}

class Expander {
  readonly kept: Text[] = [];
  readonly tasks = new Set<string>();
  readonly defaults = new Set<string>();
  readonly tags = new Set<string>();
  isKnown = false;
  private readonly active = new Set<string>();
  private inTasks = false;
  /** Within a block that a lone tag opened: whether it applies. */
  private block: boolean | undefined;

  constructor(private readonly task?: string) {}

  read(lines: readonly Text[], depth: number): void {
    for (let index = 0; index < lines.length; index++) {
      const line = lines[index];
      if (line.text !== '--pycode-begin--') {
        this.take(line);
        continue;
      }
      const code: Text[] = [];
      while ((lines[++index] ?? fail(line, "this block has no '--pycode-end--'")).text !== '--pycode-end--')
        code.push(lines[index]);
      if (depth >= DEEPEST_PYCODE) fail(line, 'this pycode block keeps putting out pycode blocks');
      this.read(runPycode(line, code, this.task, this.active), depth + 1);
    }
  }

  private take(whole: Text): void {
    if (whole.text.startsWith('[')) this.inTasks = false;
    if (this.block !== undefined && whole.text.trim() === '--') return void (this.block = undefined);
    const line = this.inTasks ? whole : this.untagged(whole);
    if (!line) return;
    if (this.inTasks) this.declare(line);
    else this.inTasks = line.text.trimEnd() === '[tasks]';
    if (!this.inTasks || this.task === undefined) this.kept.push(line);
  }

  /** Nothing where the line does not apply. */
  private untagged(line: Text): Text | undefined {
    const [prefix, negated, tag] = /^(~?)([^\s:]+):\s*/.exec(line.text) ?? [];
    if (prefix === undefined || !this.tags.has(tag)) {
      const name = this.tags.size > 0 && /^~?([^\s#]\S*):(?:\s|$)/.exec(line.text)?.[1];
      if (name) fail(line, `'${name}' is not a task or a tag${suggestion(name, this.tags)}`);
      return this.block === false ? undefined : line;
    }
    const applies = this.active.has(tag) === (negated === '');
    if (prefix === line.text) return void (this.block = applies);
    return applies && this.block !== false ? partOf(line, prefix.length) : undefined;
  }

  /** `task tag...` or `task... : tag...`. Either side may hold regular expressions. */
  private declare(line: Text): void {
    if (line.text.startsWith('#')) return;
    const sides = line.text.split(':').map((side): string[] => side.match(/\S+/g) ?? []);
    if (sides.length > 2) fail(line, "a line of [tasks] has at most one ':'");
    const [names, words] = sides.length === 2 ? sides : [sides[0].slice(0, 1), sides[0].slice(1)];
    const tags = words.filter((word) => word !== 'default');
    for (const tag of tags) if (!isPattern(tag)) this.tags.add(tag);
    for (const name of names) {
      if (!isPattern(name)) {
        this.tasks.add(name);
        this.tags.add(name);
        if (words.includes('default')) this.defaults.add(name);
      }
      if (this.task === undefined || !matches(line, name, this.task)) continue;
      this.isKnown = true;
      this.active.add(name);
      for (const tag of tags)
        for (const known of isPattern(tag) ? this.tags : [tag]) if (matches(line, tag, known)) this.active.add(known);
    }
  }
}
