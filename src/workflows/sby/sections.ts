// The second pass over a project: the sections of one task.
import { basename } from 'node:path';
import { suggestion } from '../../source/suggest.js';
import { fail, partOf, wordsOf, type Text } from './script/lines.js';

export const MODES = ['bmc', 'prove', 'cover', 'live', 'prep'] as const;
export type Mode = (typeof MODES)[number];
const SECTIONS = ['options', 'engines', 'script', 'files', 'file', 'cancelledby', 'autotune', 'tasks'];

export interface Sections {
  readonly options: ReadonlyMap<string, { name: Text; value: Text }>;
  /** By the mode in the section's header; `''` is for any. */
  readonly engines: ReadonlyMap<string, readonly (readonly Text[])[]>;
  readonly script: readonly Text[];
  readonly files: readonly { name: Text; source: Text }[];
  readonly inlineFiles: readonly { name: Text; lines: readonly Text[] }[];
  readonly cancelledBy: readonly string[];
}

export function parseSections(lines: readonly Text[]): Sections {
  const sections = {
    options: new Map<string, { name: Text; value: Text }>(),
    engines: new Map<string, Text[][]>(),
    script: [] as Text[],
    files: [] as { name: Text; source: Text }[],
    inlineFiles: [] as { name: Text; lines: Text[] }[],
    cancelledBy: [] as string[],
  };
  const { options, engines, script, files, inlineFiles, cancelledBy } = sections;
  let [section, mode] = ['', ''];

  const open = (header: Text, [name, argument, extra]: Text[]): void => {
    section = name?.text ?? '';
    if (!SECTIONS.includes(section)) fail(header, `there is no section [${section}]${suggestion(section, SECTIONS)}`);
    const surplus = section === 'file' || section === 'engines' ? extra : argument;
    if (surplus) fail(surplus, `[${section}] does not take '${surplus.text}'`);
    mode = argument?.text ?? '';
    const isRepeated = { options: options.size > 0, script: script.length > 0, engines: engines.has(mode) }[section];
    if (isRepeated) fail(header, `there is already a section [${section}]`);
    if (section === 'engines') {
      if (argument && !MODES.some((each) => each === mode)) fail(argument, `'${mode}' is not a mode`);
      engines.set(mode, []);
    } else if (section === 'file') {
      if (!argument) fail(header, '[file] needs a name, as in [file top.sv]');
      if (inlineFiles.some((each) => each.name.text === argument.text)) fail(argument, 'this file is given twice');
      inlineFiles.push({ name: argument, lines: [] });
    }
  };

  for (const raw of lines) {
    const isVerbatim = section === 'file' || section === 'script';
    const line = isVerbatim ? raw : { ...raw, text: raw.text.replace(/(?:^|\s)#.*/s, '') };
    const trimmed = line.text.trim();
    if (trimmed.startsWith('[') && trimmed.endsWith(']')) {
      open(line, wordsOf(partOf(line, line.text.indexOf('[') + 1, trimmed.slice(1, -1))));
      continue;
    }
    if (section === 'file') inlineFiles.at(-1)!.lines.push(line);
    if (section === 'script') script.push(line);
    if (isVerbatim || trimmed === '') continue;
    const words = wordsOf(line);
    const [first, second, third] = words;
    if (section === '') fail(first, 'this stands before any section, such as [options]');
    if (section === 'engines') engines.get(mode)!.push(words);
    if (section === 'cancelledby') cancelledBy.push(trimmed);
    if (section === 'options') {
      if (!second) fail(first, `the option '${first.text}' needs a value`);
      options.set(first.text, { name: first, value: { ...second, text: trimmed.slice(first.text.length).trim() } });
    }
    if (section === 'files') {
      if (third) fail(third, 'a line of [files] is a path, or a name and then a path');
      files.push({ name: second ? first : { ...first, text: basename(first.text) }, source: second ?? first });
    }
  }
  return sections;
}
