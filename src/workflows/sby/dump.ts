// What `--dumpcfg` and its kin print, for Makefiles and test runners.
import { InputError } from '../../source/diagnostics.js';
import type { Project } from './project.js';
import { parseSections } from './sections.js';
import { sourcePath } from './source-files.js';

export function dump(what: string, project: Project, tasks: readonly string[]): readonly string[] {
  switch (what) {
    case 'dumpcfg':
      if (tasks.length > 1) throw new InputError('--dumpcfg takes at most one task');
      return project.linesOf(tasks[0]).map(({ text }) => text);
    case 'dumptasks':
      return project.whole.tasks;
    case 'dumpdefaults':
      return project.whole.defaults;
    case 'dumptags':
      return project.whole.tags;
    case 'dumpfiles': {
      const sections = (tasks.length > 0 ? tasks : [undefined]).map((task) => parseSections(project.linesOf(task)));
      return [...new Set(sections.flatMap(({ files }) => files.map(({ source }) => sourcePath(source))))];
    }
    default: {
      const entries = project.tasks().map((task) => {
        const { options, engines, script, cancelledBy } = parseSections(project.linesOf(task));
        const info = {
          mode: options.get('mode')?.value.text ?? null,
          engines: Object.fromEntries(
            [...engines].map(([mode, lines]) => [mode || 'null', lines.map((words) => words.map(({ text }) => text))]),
          ),
          script: script.map(({ text }) => text.trimEnd()),
          cancelledby: cancelledBy,
        };
        return [task ?? '', info];
      });
      return [JSON.stringify(Object.fromEntries(entries), null, 2)];
    }
  }
}
