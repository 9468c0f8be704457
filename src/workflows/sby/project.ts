import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../source/diagnostics.js';
import { readText } from '../../source/files.js';
import { suggestion } from '../../source/suggest.js';
import { linesOf, type Text } from './script/lines.js';
import { expand, type Expansion } from './tasks.js';

/** A `.sby` file, or a work directory with the `config.sby` of one task. */
export class Project {
  readonly isDirectory: boolean;
  private readonly lines: readonly Text[];
  private overview: Expansion | undefined;

  constructor(
    readonly path: string,
    text?: string,
  ) {
    this.isDirectory = text === undefined && existsSync(path) && statSync(path).isDirectory();
    const file = this.isDirectory ? join(path, 'config.sby') : path;
    if (text === undefined && !/[^/\\]\.sby$/i.test(file))
      throw new InputError(`'${path}' is neither a .sby file nor a work directory`);
    this.lines = linesOf(file, text ?? readText(file));
  }

  /** What the project says for no task in particular. */
  get whole(): Expansion {
    return (this.overview ??= expand(this.lines));
  }

  /** The named tasks, or else the default ones. A project without tasks has one without a name. */
  tasks(named: readonly string[] = []): (string | undefined)[] {
    const names = named.length > 0 ? [...new Set(named)] : this.whole.defaults;
    return names.length > 0 ? [...names] : [undefined];
  }

  linesOf(task: string | undefined): readonly Text[] {
    const { lines, isKnown } = task === undefined ? this.whole : expand(this.lines, task);
    if (task !== undefined && !isKnown)
      throw new InputError(`'${this.path}' has no task '${task}'${suggestion(task, this.whole.tasks)}`);
    return lines.length > 0 ? lines : [{ ...this.lines[0], text: '' }];
  }
}
