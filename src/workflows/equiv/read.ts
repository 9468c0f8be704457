// Reads the two versions, so that they have the same ports and one model of time.
import { readVerilog } from '../../frontend/verilog/index.js';
import { dependencies } from '../../ir/cone.js';
import type { Boundary, Model, Port } from '../../ir/model.js';
import type { Term } from '../../ir/terms/term.js';
import { failAt, formatDiagnostic, InputError, located, type Diagnostic } from '../../source/diagnostics.js';
import { isVerilogFile } from '../read-model.js';
import type { EquivOptions, SideName } from './options.js';

export type Version = Model & { readonly boundary: Boundary };

/** The names that `-p` gives its assertions. */
export const COMMAND_LINE_ASSERTIONS = '*.command_line_assert_*';

export function readVersions(
  files: Readonly<Record<SideName, readonly string[]>>,
  options: EquivOptions,
  warn: (diagnostic: Diagnostic) => void,
): Record<SideName, Version> {
  const said = new Set<string>();
  const warnOnce = (diagnostic: Diagnostic): void => {
    const text = formatDiagnostic(diagnostic);
    if (!said.has(text)) warn(diagnostic);
    said.add(text);
  };
  const read = (side: SideName, clocks = options.clocks): Version =>
    readVersion(side, files[side], { ...options, clocks }, warnOnce);
  const versions = { old: read('old'), new: read('new') };
  requireSamePorts(versions);
  if (options.clocks !== 'single' && !haveOneClock(versions.old, versions.new)) {
    const single = (['old', 'new'] as const).filter((side) => versions[side].boundary.clocks);
    const message = 'the two sides are clocked differently, so each step is a tick of a global clock (--clocks multi)';
    if (single.length > 0) warn({ severity: 'note', message });
    for (const side of single) versions[side] = read(side, 'multi');
  }
  if (options.latency && !versions.new.boundary.clocks)
    throw new InputError('--latency counts the cycles of one clock, and these designs need --clocks multi');
  return versions;
}

function readVersion(
  side: SideName,
  files: readonly string[],
  options: EquivOptions,
  warn: (diagnostic: Diagnostic) => void,
): Version {
  if (files.length === 0) throw new InputError(`name the files of the ${side} version with --${side}`);
  const other = files.find((file) => !isVerilogFile(file));
  if (other !== undefined) throw new InputError(`equiv compares Verilog with Verilog, which '${other}' is not`);
  const own = {
    ...options,
    top: options[`${side}Top`] ?? options.top,
    properties: [COMMAND_LINE_ASSERTIONS],
    boundary: { when: side === 'old' ? options.when : undefined },
  };
  const version = located(
    () => readVerilog(files, own, warn) as Version,
    (message) => failAt(undefined, `the ${side} side: ${message}`),
  );
  if (version.top.includes(', '))
    throw new InputError(
      `the ${side} side has several top modules (${version.top}); choose with --top or --${side}-top`,
    );
  const { ports, when, unmodelled } = version.boundary;
  const cone = dependencies(version, [...ports.map(({ value }) => value), ...(when ? [when] : [])]);
  for (const [input, { message, location }] of unmodelled) if (cone.has(input)) failAt({ position: location }, message);
  return version;
}

function requireSamePorts(versions: Record<SideName, Version>): void {
  const portsOf = (side: SideName): Map<string, Port> =>
    new Map(versions[side].boundary.ports.filter(({ box }) => !box).map((port) => [port.name, port]));
  const [older, newer] = [portsOf('old'), portsOf('new')];
  const problems: Diagnostic[] = [];
  const complain = ({ name, location }: Port, problem: string): void =>
    void problems.push({ severity: 'error', message: `the port '${name}' ${problem}`, position: location });
  for (const port of older.values()) if (!newer.has(port.name)) complain(port, 'is missing on the new side');
  for (const port of newer.values()) {
    const other = older.get(port.name);
    if (!other) complain(port, 'is missing on the old side');
    else if (other.direction !== port.direction)
      complain(port, `is an ${other.direction} on the old side, and an ${port.direction} on the new`);
    else if (other.value.width !== port.value.width)
      complain(port, `has ${other.value.width} bits on the old side, and ${port.value.width} on the new`);
  }
  if (problems.length > 0) throw new InputError(problems);
  if ([...older.values()].every(({ direction }) => direction === 'input'))
    throw new InputError(`'${versions.old.top}' has no output to compare`);
}

/** A step is the same edge of the same input on both sides, or one side has no clock. */
function haveOneClock(...versions: Version[]): boolean {
  const edges = versions.flatMap(({ boundary }) => boundary.clocks?.map((level) => edgeName(boundary, level)) ?? []);
  return versions.every(({ boundary }) => boundary.clocks) && new Set(edges).size <= 1;
}

function edgeName(boundary: Boundary, level: Term, bit = 0): string {
  const [operand] = level.operands;
  if (level.operator === 'not') return `!${edgeName(boundary, operand, bit)}`;
  if (level.operator === 'extract') return edgeName(boundary, operand, bit + level.low);
  const driver = boundary.drivers.get(level);
  return driver ? `${driver.port} ${driver.low + bit}` : level.name;
}
