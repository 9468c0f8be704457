import type { PageTrace, PageWave } from '../page-data.js';
import { marks, ROW_HEIGHT, ruler, waveShapes, Window } from './drawing.js';
import { html, svg } from './elements.js';
import { changeAt, RADIXES, valueText, type Radix } from './values.js';

const MOST_ROWS = 200;
const FIRST_SPAN = 24;

/** Rows of signals, with a cursor, zoom, a choice of radix and a search. It opens on the trace's last steps. */
export class WaveformViewer {
  private readonly search = html('input', {
    type: 'search',
    placeholder: 'Find signals',
    'aria-label': 'Find signals',
  });
  private readonly radix = html(
    'select',
    { 'aria-label': 'Radix' },
    ...RADIXES.map((each) => html('option', {}, each)),
  );
  private readonly slider = html('input', { type: 'range', min: 0, step: 'any', 'aria-label': 'First step in view' });
  private readonly rows = html('div', { class: 'rows', tabindex: 0 });
  private readonly notice = html('p', { class: 'facts' });
  private span: number;
  private first = Infinity;
  private cursor: number;

  constructor(
    host: HTMLElement,
    private readonly trace: PageTrace,
  ) {
    this.span = Math.min(trace.steps, FIRST_SPAN);
    this.cursor = trace.steps - 1;
    const button = (label: string, action: () => void): HTMLElement =>
      Object.assign(html('button', { type: 'button' }, label), { onclick: action });
    const key = (className: string, label: string): HTMLElement => html('span', { class: `key ${className}` }, label);
    const toolbar = html(
      'div',
      { class: 'toolbar' },
      this.search,
      this.radix,
      button('Zoom in', () => this.zoom(0.5)),
      button('Zoom out', () => this.zoom(2)),
      button('Fit', () => this.zoom(Infinity)),
      key(
        trace.isFailure ? 'failing' : 'hit',
        `${trace.loop !== undefined ? 'last' : trace.isFailure ? 'fails in' : 'hit in'} step ${trace.steps - 1}`,
      ),
      ...(trace.loop === undefined ? [] : [key('loop', `repeats from step ${trace.loop}`)]),
    );
    host.replaceChildren(toolbar, this.rows, this.slider, this.notice);
    this.listen();
    this.draw();
  }

  private listen(): void {
    const { rows, slider } = this;
    this.search.oninput = this.radix.onchange = (): void => this.draw();
    slider.oninput = (): void => {
      this.first = slider.valueAsNumber;
      this.draw();
    };
    rows.onclick = ({ clientX }): void => {
      const { left, width } = rows.querySelector('svg')!.getBoundingClientRect();
      if (clientX >= left) this.moveCursor(Math.floor(this.first + ((clientX - left) / width) * this.span));
    };
    rows.onkeydown = (event): void => {
      if (event.key === 'ArrowLeft' || event.key === 'ArrowRight')
        this.moveCursor(this.cursor + (event.key === 'ArrowLeft' ? -1 : 1));
      else if (event.key === '+' || event.key === '-') this.zoom(event.key === '+' ? 0.5 : 2);
    };
    rows.onwheel = (event): void => {
      if (!event.ctrlKey) return;
      event.preventDefault();
      this.zoom(event.deltaY < 0 ? 0.8 : 1.25);
    };
    window.addEventListener('resize', () => this.draw());
  }

  /** Around the cursor. */
  private zoom(factor: number): void {
    const span = Math.min(this.trace.steps, Math.max(1, this.span * factor));
    const share = Math.min(1, Math.max(0, (this.cursor + 0.5 - this.first) / this.span));
    [this.first, this.span] = [this.cursor + 0.5 - share * span, span];
    this.moveCursor(this.cursor);
  }

  private moveCursor(step: number): void {
    this.cursor = Math.max(0, Math.min(this.trace.steps - 1, step));
    this.first = Math.max(this.cursor + 1 - this.span, Math.min(this.first, this.cursor));
    this.draw();
  }

  private draw(): void {
    const { trace, rows, slider, cursor } = this;
    const lastFirst = trace.steps - this.span;
    this.first = Math.max(0, Math.min(this.first, lastFirst));
    Object.assign(slider, { max: lastFirst, value: this.first, hidden: lastFirst === 0 });
    const words = this.search.value.toLowerCase().split(/\s+/).filter(Boolean);
    const matching = trace.waves.filter(
      ({ name }) => words.length === 0 || words.some((word) => name.toLowerCase().includes(word)),
    );
    const shown = matching.slice(0, MOST_ROWS);
    const radix = this.radix.value as Radix;
    const valueOf = (wave: PageWave): string =>
      wave.edge ? '' : wave.irrelevant?.includes(cursor) ? '-' : valueText(wave, changeAt(wave, cursor), radix);
    const lanes = [undefined, ...shown].map(() => svg('svg', { height: ROW_HEIGHT }));
    const cell = (className: string, text: string): HTMLElement =>
      html('span', { class: className, title: text }, text);
    const row = (className: string, name: string, value: string, lane: SVGElement): HTMLElement =>
      html('div', { class: className }, cell('name', name), cell('value', value), lane);
    rows.replaceChildren(
      row('ruler', 'step', String(cursor), lanes[0]),
      ...shown.map((wave, index) =>
        row(wave.isCause ? 'signal cause' : 'signal', wave.name, valueOf(wave), lanes[index + 1]),
      ),
    );
    const view = new Window(this.first, this.span, Math.max(1, lanes[0].getBoundingClientRect().width));
    lanes.forEach((lane, index) =>
      lane.append(
        ...marks(trace, view, cursor),
        ...(index === 0 ? ruler(view) : waveShapes(shown[index - 1], view, radix)),
      ),
    );
    const more =
      matching.length > shown.length ? ` Search to see the other ${matching.length - shown.length} signals.` : '';
    this.notice.textContent = `Causes are bold; an input is faded where it does not matter. Click or use the arrow keys to move the cursor.${more}`;
  }
}
