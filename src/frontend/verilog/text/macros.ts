import type { SourceFile } from '../../../source/source-map.js';

export interface Macro {
  readonly parameters?: readonly { name: string; fallback?: string }[];
  readonly body: string;
  readonly file?: SourceFile;
  readonly offset: number;
}

/** A piece of text that was read, and the offset after it. */
interface Scanned<Value> {
  value: Value;
  end: number;
}

const STRING = String.raw`"(?:[^"\\\n]|\\[^])*"`;
const BODY_PART = new RegExp(String.raw`\`\\\`"|\`"|${STRING}|\\\r?\n|//(?:[^\n\\]|\\(?!\n))*|/\*[^]*?\*/|\n`, 'g');
const ARGUMENT_PART = new RegExp(String.raw`${STRING}|//[^\n]*|/\*[^]*?\*/|\\[!-~]+|[()[\]{},]`, 'g');
const SUBSTITUTED_PART = new RegExp(String.raw`\`\`|\`\\\`"|\`"|${STRING}|\`?[A-Za-z_$][\w$]*|\d[\w$]*`, 'g');

/** The text of a `define` up to its unescaped line end, without comments. */
export function scanBody(text: string, start: number): Scanned<string> {
  let body = '';
  let copied = start;
  let quoted = false;
  BODY_PART.lastIndex = start;
  for (let match; (match = BODY_PART.exec(text));) {
    const [part] = match;
    if (part === '\n') return { value: body + text.slice(copied, match.index), end: match.index };
    if (part === '`"') quoted = !quoted;
    if (part[0] === '/' && quoted) BODY_PART.lastIndex = match.index + 1;
    else if (part[0] === '/' || part[0] === '\\') {
      body += text.slice(copied, match.index) + (part[0] === '/' ? ' ' : '\n');
      copied = BODY_PART.lastIndex;
    }
  }
  return { value: body + text.slice(copied), end: text.length };
}

/** The comma-separated texts in the parentheses that open at `start`; nothing if they never close. */
export function scanArguments(text: string, start: number): Scanned<string[]> | undefined {
  const values: string[] = [];
  let current = '';
  let copied = start + 1;
  let depth = 0;
  ARGUMENT_PART.lastIndex = copied;
  for (let match; (match = ARGUMENT_PART.exec(text));) {
    const [part] = match;
    if (part[0] === '/') {
      current += `${text.slice(copied, match.index)} `;
      copied = ARGUMENT_PART.lastIndex;
    } else if (depth === 0 && (part === ',' || part === ')')) {
      const value = (current + text.slice(copied, match.index)).trim();
      // An escaped identifier ends only at white space.
      values.push(/\\\S*$/.test(value) ? `${value} ` : value);
      copied = ARGUMENT_PART.lastIndex;
      current = '';
      if (part === ')') return { value: values, end: copied };
    } else if ('([{'.includes(part)) depth++;
    else if (')]}'.includes(part)) depth--;
  }
  return undefined;
}

/** The body with its parameters replaced and its pieces pasted. */
export function substitute(
  body: string,
  actuals: ReadonlyMap<string, string>,
  isMacro: (name: string) => boolean,
): string {
  let macroEnd = -1;
  return body.replace(SUBSTITUTED_PART, (part: string, offset: number) => {
    // After the name of a macro, the paste has to wait until that macro is expanded.
    if (part === '``') return offset === macroEnd ? part : '';
    if (part[0] !== '`') return actuals.get(part) ?? part;
    const name = part.slice(1);
    if (actuals.has(name)) return `\`${actuals.get(name)}`;
    if (isMacro(name)) macroEnd = offset + part.length;
    return part;
  });
}
