import { resolve } from 'node:path';
import { byFileAndLine, statusOfLine, tallyOf, type StatementReport } from './report.js';

/** A tracefile as `genhtml` reads it. A line is hit if all its live statements are checked, and a branch if it is. */
export function lcovText(statements: readonly StatementReport[]): string {
  const records = byFileAndLine(statements).flatMap(([file, lines]) => {
    const counts = [...lines].map(([line, own]) => [
      line,
      statusOfLine(own) === 'checked' ? tallyOf('', own).checked : 0,
    ]);
    const branches = [...lines].flatMap(([line, own]) =>
      own
        .filter(({ kind }) => kind === 'branch')
        .map(
          ({ status }, index) => `BRDA:${line},0,${index},${status === 'dead' ? '-' : Number(status === 'checked')}`,
        ),
    );
    return [
      'TN:',
      `SF:${resolve(file).replace(/[\r\n]/g, '?')}`,
      ...branches,
      `BRF:${branches.length}`,
      `BRH:${branches.filter((branch) => branch.endsWith(',1')).length}`,
      ...counts.map(([line, count]) => `DA:${line},${count}`),
      `LF:${counts.length}`,
      `LH:${counts.filter(([, count]) => count > 0).length}`,
      'end_of_record',
    ];
  });
  return records.map((line) => `${line}\n`).join('');
}
