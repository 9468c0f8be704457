// Flip-flops and latches, of words and of single bits.
import type { Builder, Clock, Control, Expression, Register } from './builder.js';
import { bitOf, flagOf, portOf, valueOf, type Cell, type Signal } from './netlist.js';

/**
 * The features of each kind, in the order of the letters in a gate's name, such as `$_SDFFE_PN0P_`: a clock (C), an
 * enable (E), a reset at once (A) or at the clock (S) with its value (V), a load (L), and set (P) and clear (R).
 */
const FEATURES: Readonly<Record<string, readonly string[]>> = {
  dff: ['C', 'CAV'],
  dffe: ['CE', 'CAVE'],
  adff: ['CAV'],
  adffe: ['CAVE'],
  sdff: ['CSV'],
  sdffe: ['CSVE'],
  sdffce: ['CSVE'],
  aldff: ['CL'],
  aldffe: ['CLE'],
  dffsr: ['CPR'],
  dffsre: ['CPRE'],
  dlatch: ['E', 'EAV'],
  adlatch: ['EAV'],
  dlatchsr: ['EPR'],
  sr: ['PR'],
};

/** The port of each feature, in a cell of words and in a gate. */
const PORTS: Readonly<Record<string, readonly [string, string]>> = {
  C: ['CLK', 'C'],
  E: ['EN', 'E'],
  A: ['ARST', 'R'],
  S: ['SRST', 'R'],
  L: ['ALOAD', 'L'],
  P: ['SET', 'S'],
  R: ['CLR', 'R'],
};

/** What a clock edge stores. */
export interface Update {
  readonly data: Signal;
  readonly enable?: Control;
  readonly reset?: Control & { readonly value: Signal };
  /** The reset acts only while the enable does. */
  readonly enableComesFirst?: boolean;
}

export function nextValue(builder: Builder, output: Signal, update: Update): Expression {
  const { data, enable, reset, enableComesFirst } = update;
  const enabled = (value: Expression): Expression =>
    enable ? builder.choice(builder.active(enable), value, builder.value(output)) : value;
  const unlessReset = (value: Expression): Expression =>
    reset ? builder.choice(builder.active(reset), builder.value(reset.value), value) : value;
  return enableComesFirst ? enabled(unlessReset(builder.value(data))) : unlessReset(enabled(builder.value(data)));
}

/** Translates the cell, if it is one of these. */
export function addStorage(builder: Builder, cell: Cell): boolean {
  const { type, at } = cell;
  if (type === '$ff' || type === '$_FF_' || type === '$anyinit') {
    const output = portOf(cell, 'Q');
    const next = builder.value(portOf(cell, 'D', output.length));
    builder.registers.push({ at, output, loads: [], clocked: { clock: 'global', next } });
    return true;
  }
  const [, gate, letters] = /^\$_([A-Z]+)_([NP01]+)_$/.exec(type) ?? [];
  const kind = gate?.toLowerCase() ?? type.slice(1);
  const features =
    Object.hasOwn(FEATURES, kind) && FEATURES[kind].find(({ length }) => !gate || length === letters.length);
  if (!features) return false;

  const output = portOf(cell, 'Q');
  const { length: width } = output;
  const port = (feature: string): string => PORTS[feature][gate ? 1 : 0];
  const isHigh = (feature: string): boolean =>
    gate ? letters[features.indexOf(feature)] === 'P' : flagOf(cell, `${port(feature)}_POLARITY`);
  const control = (feature: string): Control | undefined =>
    features.includes(feature) ? { bit: bitOf(cell, port(feature)), isHigh: isHigh(feature) } : undefined;
  const loading = (feature: string, value: () => Signal): Register['loads'] =>
    features.includes(feature) ? [{ ...control(feature)!, value: value() }] : [];
  const resetting = (feature: string): Register['loads'] =>
    loading(feature, () =>
      gate ? [letters[features.indexOf('V')] === '1' ? '1' : '0'] : valueOf(cell, `${port(feature)}_VALUE`, width),
    );
  const clock: Clock | undefined = control('C');
  const data = (): Signal => portOf(cell, 'D', width);

  const add = (start: number, end: number, first: Register['loads']): void => {
    const part = <Each extends { value: Signal }>(each: Each): Each => ({
      ...each,
      value: each.value.slice(start, end),
    });
    const loads = [
      ...resetting('A'),
      ...loading('L', () => portOf(cell, 'AD', width)),
      ...(clock ? [] : loading('E', data)),
    ];
    const own = output.slice(start, end);
    const clocked = clock && {
      clock,
      next: nextValue(builder, own, {
        data: data().slice(start, end),
        enable: control('E'),
        reset: resetting('S').map(part)[0],
        enableComesFirst: kind === 'sdffce',
      }),
    };
    builder.registers.push({ at, output: own, loads: [...first, ...loads.map(part)], clocked });
  };
  if (!features.includes('P')) add(0, width, []);
  else
    for (let position = 0; position < width; position++)
      add(position, position + 1, [
        { bit: portOf(cell, port('R'), width)[position], isHigh: isHigh('R'), value: ['0'] },
        { bit: portOf(cell, port('P'), width)[position], isHigh: isHigh('P'), value: ['1'] },
      ]);
  return true;
}
