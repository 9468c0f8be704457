// Only what is in view is drawn, and at most one change to a pixel, so a trace may be a million steps long.
import type { PageTrace, PageWave } from '../page-data.js';
import { svg } from './elements.js';
import { changeAt, valueText, type Radix } from './values.js';

export const ROW_HEIGHT = 24;
const [HIGH, MIDDLE, LOW, BASELINE] = [4, 12, 20, 16];
const CHARACTER_WIDTH = 7.3;

/** The steps in view, from `first`, which need not be whole, across `pixels`. */
export class Window {
  constructor(
    readonly first: number,
    readonly span: number,
    readonly pixels: number,
  ) {}

  get stepWidth(): number {
    return this.pixels / this.span;
  }

  x(step: number): number {
    return Math.max(-8, Math.min(this.pixels + 8, (step - this.first) * this.stepWidth));
  }

  band(className: string, from: number, to: number): SVGElement {
    const width = Math.max(2, this.x(to) - this.x(from));
    return svg('rect', { class: className, x: this.x(to) - width, width, height: ROW_HEIGHT });
  }
}

/** The loop, the last step and the cursor, which lie behind every row. */
export function marks({ steps, loop, isFailure }: PageTrace, view: Window, cursor: number): SVGElement[] {
  return [
    ...(loop === undefined ? [] : [view.band('loop', loop, steps)]),
    view.band(isFailure ? 'failing' : 'hit', steps - 1, steps),
    view.band('cursor', cursor, cursor + 1),
  ];
}

export function ruler(view: Window): SVGElement[] {
  const least = (16 + CHARACTER_WIDTH * String(Math.ceil(view.first + view.span)).length) / view.stepWidth;
  const magnitude = 10 ** Math.max(0, Math.floor(Math.log10(least)));
  const stride = [1, 2, 5, 10].map((factor) => factor * magnitude).find((each) => each >= least)!;
  const ticks: SVGElement[] = [];
  for (let step = Math.ceil(view.first / stride) * stride; step < view.first + view.span; step += stride) {
    const x = view.x(step);
    ticks.push(
      svg('path', { class: 'tick', d: `M${x} ${HIGH}V${ROW_HEIGHT}` }),
      svg('text', { x: x + 4, y: BASELINE }, String(step)),
    );
  }
  return ticks;
}

export function waveShapes(wave: PageWave, view: Window, radix: Radix): SVGElement[] {
  const end = view.first + view.span;
  if (wave.edge) return [clockShape(wave.edge, view)];
  const isBit = wave.width === 1 && !wave.labels;
  const labels: SVGElement[] = [];
  let outline = '';
  for (let change = changeAt(wave, view.first); wave.steps[change] < end;) {
    const [left, right] = [view.x(wave.steps[change]), view.x(wave.steps[change + 1] ?? end)];
    const slope = Math.min(3, (right - left) / 2);
    if (right - left < 1) outline += `M${left} ${HIGH}V${LOW}`;
    else if (isBit) outline += `${outline ? 'L' : 'M'}${left} ${wave.values[change] === '1' ? HIGH : LOW}H${right}`;
    else
      for (const y of [HIGH, LOW])
        outline += `M${left} ${MIDDLE}L${left + slope} ${y}H${right - slope}L${right} ${MIDDLE}`;
    const room = Math.floor((right - Math.max(left, 0) - 8) / CHARACTER_WIDTH);
    if (!isBit && room > 0) {
      const text = valueText(wave, change, radix);
      labels.push(
        svg(
          'text',
          { x: Math.max(left, 0) + 5, y: BASELINE },
          text.length > room ? `${text.slice(0, room - 1)}…` : text,
        ),
      );
    }
    change = Math.max(change + 1, changeAt(wave, wave.steps[change] + 1 / view.stepWidth));
  }
  const veils = (wave.irrelevant ?? []).map((step) => view.band('irrelevant', step, step + 1));
  return [svg('path', { class: 'wave', d: outline }), ...labels, ...veils];
}

function clockShape(edge: 'posedge' | 'negedge', view: Window): SVGElement {
  if (view.stepWidth < 4) return svg('rect', { class: 'dense', y: HIGH, width: view.pixels, height: LOW - HIGH });
  const [active, idle] = edge === 'posedge' ? [HIGH, LOW] : [LOW, HIGH];
  let outline = `M-8 ${idle}`;
  for (let step = Math.max(1, Math.floor(view.first)); step < view.first + view.span; step++)
    outline += `H${view.x(step)}V${active}H${view.x(step + 0.5)}V${idle}`;
  return svg('path', { class: 'wave', d: `${outline}H${view.pixels}` });
}
