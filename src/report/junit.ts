// JUnit XML, as Jenkins, GitLab and GitHub's actions read it: one suite for each run, one case for each property.
import { escaped } from './markup.js';
import { EXIT, isFailure, isSuccess, type PropertyReport, type Report } from './report.js';
import { detailText, leftOutText, premisesOf } from './terminal.js';
import { describeVerdict } from './verdict-lines.js';

export interface Suite {
  readonly name: string;
  readonly report?: Report;
  /** Why there is no report. */
  readonly outcome?: { readonly exit: number; readonly message: string };
}

interface TestCase {
  readonly attributes: Attributes;
  /** Absent for a pass. An undecided property is an error, since a skipped case would let CI pass. */
  readonly problem?: { readonly tag: 'failure' | 'error'; readonly type: string; readonly message: string };
  readonly details?: string;
}

type Attributes = Readonly<Record<string, string | number | undefined>>;

function element(tag: string, attributes: Attributes, content = ''): string {
  const listed = Object.entries(attributes).map(([name, value]) =>
    value === undefined ? '' : ` ${name}="${escaped(String(value)).replaceAll('\n', '&#10;')}"`,
  );
  return `<${tag}${listed.join('')}${content ? `>${content}</${tag}>` : '/>'}\n`;
}

function totals(cases: readonly TestCase[]): Attributes {
  const count = (tag: string): number => cases.filter(({ problem }) => problem?.tag === tag).length;
  return { tests: cases.length, failures: count('failure'), errors: count('error') };
}

export function junitText(suites: readonly Suite[], seconds: number): string {
  const cases = suites.map(casesOf);
  const elements = suites.map(({ name, report }, index) => {
    const warnings = element('system-err', {}, escaped(report?.warnings.join('\n') ?? ''));
    const premises = report
      ? Object.entries({ ...premisesOf(report), 'Left out': report.left_out?.map(leftOutText) ?? [] })
      : [];
    const notes = premises.flatMap(([heading, items]) => items.map((item) => `${heading}: ${item}`));
    const content = `\n${cases[index].map(caseText).join('')}${element('system-out', {}, escaped(notes.join('\n')))}${warnings}`;
    return element('testsuite', { name, ...totals(cases[index]), skipped: 0, time: report?.seconds ?? 0 }, content);
  });
  const root = element(
    'testsuites',
    { name: 'rtlprove', ...totals(cases.flat()), time: seconds },
    `\n${elements.join('')}`,
  );
  return `<?xml version="1.0" encoding="UTF-8"?>\n${root}`;
}

function caseText({ attributes, problem, details = '' }: TestCase): string {
  if (!problem) return element('testcase', attributes, details && element('system-out', {}, escaped(details)));
  const { tag, type, message } = problem;
  return element('testcase', attributes, element(tag, { type, message }, escaped(details)));
}

function casesOf({ name, report, outcome }: Suite): TestCase[] {
  const cases = report?.properties.map((property) => caseOf(name, property, report.bound)) ?? [];
  const exit = report?.exit ?? outcome!.exit;
  const isExplained = cases.some(({ problem }) => problem) && exit !== EXIT.fault;
  if (report && (exit === EXIT.passed || isExplained)) return cases;
  if (exit === EXIT.passed) return [{ attributes: { name, classname: name, time: 0 } }];
  // The run as a whole, where no property accounts for its exit code.
  const message = outcome?.message ?? [...report!.faults, ...report!.warnings].join('\n');
  const problem = { tag: 'error', type: `exit ${exit}`, message } as const;
  return [...cases, { attributes: { name, classname: name, time: 0 }, problem }];
}

function caseOf(suite: string, property: PropertyReport, bound?: number): TestCase {
  const { name, status, seconds, location } = property;
  const message = `${status} ${describeVerdict(property)}`.trimEnd();
  return {
    attributes: { name, classname: suite, time: seconds, file: location?.file, line: location?.line },
    problem: isSuccess(property, bound)
      ? undefined
      : { tag: isFailure(property) ? 'failure' : 'error', type: status, message },
    details: [
      property.trigger && property.trigger !== 'reached' ? `trigger: ${property.trigger}` : '',
      detailText(property),
    ]
      .filter(Boolean)
      .join('\n'),
  };
}
