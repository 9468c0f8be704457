// A seal is a comment near the top of a file that rtlprove wrote. It holds a digest of the file's name and content, so
// a later run can tell the file from one that the user has edited, renamed or written, with no list kept beside it.
import { createHash } from 'node:crypto';
import { closeSync, lstatSync, openSync, readFileSync, readSync } from 'node:fs';
import { basename } from 'node:path';

interface Syntax {
  readonly comment: (text: string) => string;
  /** The first line must stay the first. */
  readonly isSecondLine: boolean;
}

const MARKUP: Syntax = { comment: (text) => `<!-- ${text} -->`, isSecondLine: true };
const SYNTAX = {
  '.vcd': { comment: (text) => `$comment ${text} $end`, isSecondLine: true },
  '.tb.v': { comment: (text) => `// ${text}`, isSecondLine: false },
  '.smt2': { comment: (text) => `; ${text}`, isSecondLine: true },
  '.xml': MARKUP,
  '.html': MARKUP,
  // JSON has no comments, but SARIF lets any object have further properties.
  '.sarif': { comment: (text) => `  "properties": { "seal": "${text}" },`, isSecondLine: true },
} satisfies Record<string, Syntax>;

export type SealedFormat = keyof typeof SYNTAX;
export const isSealedFormat = (extension: string): extension is SealedFormat => Object.hasOwn(SYNTAX, extension);

const SEAL = /rtlprove seal ([\w.]+) ([0-9a-f]{16})/;
const OPENING_BYTES = 512;
const NO_DIGEST = '0'.repeat(16);

export const shortDigest = (text: string): string => createHash('sha256').update(text).digest('hex').slice(0, 16);

/** The content for the file at `path`. `label` is a word that `labelOf` gives back. */
export function sealed(path: string, format: SealedFormat, label: string, content: string): string {
  const { comment, isSecondLine } = SYNTAX[format];
  const at = isSecondLine ? content.indexOf('\n') + 1 : 0;
  const text = `${content.slice(0, at)}${comment(`rtlprove seal ${label} ${NO_DIGEST}`)}\n${content.slice(at)}`;
  return withDigest(text, shortDigest(basename(path) + text));
}

/** The label in a plain file's seal, which may be broken. */
export const labelOf = (path: string): string | undefined => SEAL.exec(openingOf(path) ?? '')?.[1];

/** The first lines of a plain file. */
export function openingOf(path: string): string | undefined {
  return unlessRefused(() => {
    if (!lstatSync(path).isFile()) return undefined;
    const [opening, descriptor] = [Buffer.alloc(OPENING_BYTES), openSync(path, 'r')];
    try {
      readSync(descriptor, opening);
    } finally {
      closeSync(descriptor);
    }
    return opening.toString();
  });
}

/** The content of a file that is just as it was sealed. */
export function intactContent(path: string): string | undefined {
  const text = labelOf(path) === undefined ? undefined : unlessRefused(() => readFileSync(path, 'utf8'));
  return text && SEAL.exec(text)?.[2] === shortDigest(basename(path) + withDigest(text, NO_DIGEST)) ? text : undefined;
}

const withDigest = (text: string, digest: string): string => text.replace(SEAL, `rtlprove seal $1 ${digest}`);

/** Undefined where the file system refuses: a file that cannot be read or removed is left alone. */
export function unlessRefused<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === undefined) throw error;
    return undefined;
  }
}
