import { basename } from 'node:path';
import type { HardPart, PropertyReport, Suggestion, TraceTable } from './report.js';

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

const hardText = ({ kind, signal, bits, location }: HardPart): string =>
  `a ${kind} of ${bits} bits${signal ? ` at ${signal}` : ''}${location ? ` (${basename(location.file)}:${location.line})` : ''}`;

export function suggestionText(suggestion: Suggestion): string {
  const effect =
    suggestion.kind === 'cut'
      ? 'it was proved with a cut'
      : suggestion.effect === 'inductive'
        ? 'it is inductive with helpers that hold'
        : 'helpers that hold rule these steps out, but others remain';
  return `${effect}: ${suggestion.flags}`;
}

/** Why an assertion is open. `tableLines` lays out a table. */
export function openLines(
  { cone, hard = [], induction, suggestions = [] }: PropertyReport,
  tableLines: (table: TraceTable) => string[],
): string[] {
  if (!cone) return [];
  return [
    `cone: ${counted(cone.registers, 'register')} with ${counted(cone.state_bits, 'bit')}, ${counted(cone.input_bits, 'input bit')}, ${counted(cone.operators, 'operator')}`,
    ...(hard.length > 0 ? [`hard: ${hard.map(hardText).join(', ')}`] : []),
    ...(induction
      ? [
          `induction fails: from this state, which no run may reach, it is broken in step ${induction.depth}`,
          ...tableLines(induction.table),
          ...(induction.suspects.length > 0 ? [`values that no run has shown: ${induction.suspects.join(', ')}`] : []),
          ...(induction.trace ? [`waveform: ${induction.trace}`] : []),
        ]
      : []),
    ...suggestions.map(suggestionText),
  ];
}
