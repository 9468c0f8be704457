import type { PageDriver, PageSource, PageTrace, PageWave } from '../page-data.js';
import { marks, ROW_HEIGHT, ruler, waveShapes, Window } from './drawing.js';
import { html, svg } from './elements.js';
import { excerpt } from './statement.js';
import { changeAt, RADIXES, valueText, type Radix } from './values.js';

const MAX_ROWS = 200;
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
  private readonly driver = html('div', { class: 'driver', 'aria-live': 'polite' });
  private chosen?: PageWave;
  private span: number;
  private first = Infinity;
  private cursor: number;

  constructor(
    host: HTMLElement,
    private readonly trace: PageTrace,
    private readonly sources: readonly PageSource[],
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
    host.replaceChildren(toolbar, this.rows, this.slider, this.notice, this.driver);
    this.listen();
    this.draw();
  }

  showCause(cause: PageDriver, signal: string): void {
    this.chosen = this.trace.waves.find(({ name }) => name === signal);
    this.moveCursor(cause.step);
    this.showStatement('', cause, signal);
    this.driver.scrollIntoView({ block: 'nearest' });
  }

  /** Moves to a value, and shows what made it. */
  private choose(wave: PageWave | undefined, step: number): void {
    this.chosen = wave;
    this.moveCursor(step);
    if (!wave || wave.edge) return this.driver.replaceChildren();
    const { trace, cursor } = this;
    const value = `${wave.name} is ${valueText(wave, changeAt(wave, cursor), this.radix.value as Radix)} in step ${cursor}. `;
    const number = wave.drivers?.[trace.steps - 1 - cursor];
    if (number !== undefined && number >= 0) return this.showStatement(value, trace.drivers[number], wave.name);
    const why =
      number === undefined ? 'The page does not have the statement behind it.' : 'No statement in view drives it.';
    this.driver.replaceChildren(html('p', {}, value + why));
  }

  /** The names in the statement are sought in the scope of `signal`, and then further out. */
  private showStatement(opening: string, driver: PageDriver, signal: string): void {
    const { file, line, step, effect } = driver;
    const scopes = signal.split('.').map((_, end, all) =>
      all
        .slice(0, end)
        .map((name) => `${name}.`)
        .join(''),
    );
    const signalOf = (word: string): PageWave | undefined =>
      scopes
        .map((scope) => this.trace.waves.find(({ name }) => name === scope + word))
        .reverse()
        .find(Boolean);
    const link = html('button', { type: 'button' }, `step ${step}`);
    link.onclick = (): void => this.moveCursor(step);
    this.driver.replaceChildren(
      html('p', {}, `${opening}In `, link, `, at ${this.sources[file].name}:${line}: ${effect}`),
      excerpt(this.sources[file], driver, signalOf, (wave) => this.choose(wave, step)),
    );
  }

  private listen(): void {
    const { rows, slider } = this;
    this.search.oninput = this.radix.onchange = (): void => this.draw();
    slider.oninput = (): void => {
      this.first = slider.valueAsNumber;
      this.draw();
    };
    rows.onclick = ({ clientX, target }): void => {
      const { left, width } = rows.querySelector('svg')!.getBoundingClientRect();
      const name = (target as Element).closest('.signal')?.firstChild!.textContent;
      const step = clientX >= left ? Math.floor(this.first + ((clientX - left) / width) * this.span) : this.cursor;
      this.choose(this.trace.waves.find((wave) => wave.name === name) ?? this.chosen, step);
    };
    rows.onkeydown = (event): void => {
      if (event.key === 'ArrowLeft' || event.key === 'ArrowRight')
        this.choose(this.chosen, this.cursor + (event.key === 'ArrowLeft' ? -1 : 1));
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
    const shown = matching.slice(0, MAX_ROWS);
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
        row(
          `signal${wave.isCause ? ' cause' : ''}${wave === this.chosen ? ' chosen' : ''}`,
          wave.name,
          valueOf(wave),
          lanes[index + 1],
        ),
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
    this.notice.textContent = `Causes are bold; an input is faded where it does not matter. Click a value to see the statement that drove it.${more}`;
  }
}
