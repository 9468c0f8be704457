// Names, numbers and text as Verilog source.
import { spelled } from '../../../grammar/verilog/names.js';
import type { Signal } from '../../ir/model.js';

export const literal = (width: number, value: bigint): string => `${width}'h${value.toString(16)}`;

export const range = (width: number): string => (width > 1 ? `[${width - 1}:0] ` : '');

export const commentText = (text: string): string => text.replace(/[^ -~]/g, '?');

export const stringLiteral = (text: string): string => `"${commentText(text).replace(/["\\]/g, '\\$&')}"`;

export const identifier = (name: string): string => spelled(name.replace(/[^!-~]/g, '?'));

export const reference = ({ path, spelling = path }: Signal): string => spelling.join('.');

/** The word of a memory at an array index, which is a Verilog expression. */
export function wordReference(memory: Signal, index: string): string {
  const dimensions = memory.words!.dimensions ?? [memory.words!];
  let stride = memory.words!.count;
  const selects = dimensions.map(({ first, count }) => {
    stride /= count;
    if (dimensions.length === 1 && first === 0) return `[${index}]`;
    return `[$signed({1'b0, ${index}})${dimensions.length > 1 ? ` / ${stride} % ${count}` : ''} + ${first}]`;
  });
  return reference(memory) + selects.join('');
}
