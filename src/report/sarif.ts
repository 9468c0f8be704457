// SARIF 2.1.0, as editors and code review read it: a result for each property that did not pass.
import { isAbsolute, relative, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { SourcePosition } from '../source/diagnostics.js';
import { effectOf } from './causes.js';
import { EXIT, isFailure, isSuccess, jsonText, type PropertyReport, type Report } from './report.js';
import { describeVerdict } from './verdict-lines.js';

const RULES: Readonly<Record<string, string>> = {
  assertion_failed: 'An assertion fails',
  check_failed: 'A generated check fails',
  cover_unreachable: 'No run reaches a cover',
  undecided: 'A property is neither proved nor refuted',
  empty_pass: 'A pass says nothing about the design',
};

/** The entries of `autocheck` also have these. */
type Entry = PropertyReport & { readonly check?: string; readonly severity?: string };

function ruleOf(entry: Entry): string {
  if (!isFailure(entry)) return entry.empty ? 'empty_pass' : 'undecided';
  return (
    entry.check ??
    (entry.status === 'unreachable'
      ? 'cover_unreachable'
      : entry.kind === 'check'
        ? 'check_failed'
        : 'assertion_failed')
  );
}

/** A file under the working directory gets a relative address, which is what a review of a checkout can show. */
function uriOf(file: string): string {
  const path = relative('.', file);
  const parts = path.split(sep);
  return parts[0] === '..' || isAbsolute(path) ? pathToFileURL(file).href : parts.map(encodeURIComponent).join('/');
}

/** Text from the command line is in no file. */
function placeOf(position: SourcePosition | undefined): object {
  if (!position || /^<.*>$/.test(position.file)) return {};
  const region = { startLine: Math.max(1, position.line), startColumn: Math.max(1, position.column) };
  return { physicalLocation: { artifactLocation: { uri: uriOf(position.file) }, region } };
}

/** In a message, square brackets make a link and braces a placeholder. */
const messageOf = (text: string): object => ({ text: text.replace(/[[\]\\]/g, '\\$&').replace(/[{}]/g, '$&$&') });

function resultOf(entry: Entry): object {
  const { name, status, location, text, message, empty, causes = [], severity, depth, trace } = entry;
  const verdict = `${name} ${status} ${describeVerdict(entry)}`.trimEnd();
  const steps = causes.map((cause) => ({
    ...placeOf(cause.location),
    message: messageOf(`Step ${cause.step}: ${effectOf(cause)}`),
  }));
  // A flow runs forward in time, and ends at the property.
  const flow = [...steps.keys()].reverse().sort((left, right) => causes[left].step - causes[right].step);
  const locations = [...flow.map((index) => steps[index]), { ...placeOf(location), message: messageOf(verdict) }];
  return {
    ruleId: ruleOf(entry),
    level: isFailure(entry) ? (severity ?? 'error') : 'warning',
    message: messageOf([verdict, empty ?? (isFailure(entry) ? message : undefined) ?? text].filter(Boolean).join(': ')),
    locations: [{ ...placeOf(location), logicalLocations: [{ fullyQualifiedName: name }] }],
    partialFingerprints: { 'property/v1': name },
    ...(causes.length > 0 && {
      relatedLocations: steps.map((step, id) => ({ id, ...step })),
      codeFlows: [{ threadFlows: [{ locations: locations.map((each) => ({ location: each })) }] }],
    }),
    properties: { status, depth, trace },
  };
}

export function sarifText({ properties, bound, exit, warnings, faults }: Report): string {
  const entries = properties.filter((each) => !isSuccess(each, bound));
  const rules = [...new Set(entries.map(ruleOf))].map((id) => ({
    id,
    shortDescription: { text: RULES[id] ?? `The automatic check ${id} has a finding` },
  }));
  const notes = (level: string, texts: readonly string[]): object[] =>
    texts.map((text) => ({ level, message: messageOf(text) }));
  const invocation = {
    executionSuccessful: exit !== EXIT.fault && exit !== EXIT.badInput,
    exitCode: exit,
    toolExecutionNotifications: [...notes('error', faults), ...notes('warning', warnings)],
  };
  return jsonText({
    $schema: 'https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json',
    version: '2.1.0',
    runs: [
      {
        tool: { driver: { name: 'rtlprove', rules } },
        columnKind: 'utf16CodeUnits',
        invocations: [invocation],
        results: entries.map(resultOf),
      },
    ],
  });
}
