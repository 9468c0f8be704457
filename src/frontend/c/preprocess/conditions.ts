import { parseCondition } from '../../../../grammar/c/parser.js';
import type { Token } from '../../../../grammar/c/tokens.js';
import { fail } from '../../errors.js';
import { Binder } from '../bind/binder.js';
import { constantOf } from '../bind/expressions.js';
import type { Linker } from '../bind/linker.js';

/** The value of an `#if`, whose macros have been replaced. There, names are zero and numbers have 64 bits. */
export function holds(linker: Linker, directive: Token, tokens: readonly Token[]): boolean {
  if (tokens.length === 0) fail(directive.at, `#${directive.text} needs a condition`);
  const widened = tokens.map((token): Token => {
    const { kind, text } = token;
    if (kind === 'name') return { ...token, kind: 'number', text: '0L' };
    return kind === 'number' && !/l/i.test(text) ? { ...token, text: `${text}L` } : token;
  });
  return constantOf(new Binder(linker), parseCondition(widened)) !== 0n;
}
