import type { PageDriver, PageSource } from '../page-data.js';
import { html } from './elements.js';

const CONTEXT_LINES = 3;

/** The lines around a statement. In its own line, each name that `signalOf` knows is a button that calls `choose`. */
export function excerpt<Signal>(
  { lines }: PageSource,
  { line }: PageDriver,
  signalOf: (name: string) => Signal | undefined,
  choose: (signal: Signal) => void,
): HTMLElement {
  const linked = (word: string): Node | string => {
    const signal = signalOf(word);
    return signal ? Object.assign(html('button', { type: 'button' }, word), { onclick: () => choose(signal) }) : word;
  };
  const numbers = Array.from({ length: 2 * CONTEXT_LINES + 1 }, (_, index) => line - CONTEXT_LINES + index);
  const shown = numbers
    .filter((number) => number in lines)
    .map((number) =>
      number === line
        ? html(
            'span',
            { 'data-line': number, class: 'statement' },
            ...lines[number].split(/([A-Za-z_][\w$]*(?:\.[A-Za-z_][\w$]*)*)/).map(linked),
            '\n',
          )
        : html('span', { 'data-line': number }, `${lines[number]}\n`),
    );
  return html('pre', { class: 'source' }, ...shown);
}
