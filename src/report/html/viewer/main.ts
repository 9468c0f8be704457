// The script of the HTML report: it shows one property at a time, and draws its waveform on first sight.
import type { PageDriver, PageSource, PageTrace } from '../page-data.js';
import { WaveformViewer } from './waveform-viewer.js';
import './viewer.css';

const links = [...document.querySelectorAll<HTMLAnchorElement>('nav a')];
const scopes = [...document.querySelectorAll<HTMLDetailsElement>('nav details')];
const sections = [...document.querySelectorAll('section')];
const sources = JSON.parse(document.getElementById('sources')!.textContent) as PageSource[];

function showChosen(): void {
  const chosen = sections.find(({ id }) => `#${id}` === location.hash) ?? sections.at(0);
  for (const section of sections) section.hidden = section !== chosen;
  const link = links.find(({ hash }) => hash === `#${chosen?.id}`);
  for (const each of links) each.classList.toggle('chosen', each === link);
  for (const scope of scopes) scope.open ||= scope.contains(link ?? null);
  for (const data of chosen?.querySelectorAll('.viewer > script') ?? []) {
    const viewer = new WaveformViewer(data.parentElement!, JSON.parse(data.textContent) as PageTrace, sources);
    for (const row of chosen!.querySelectorAll<HTMLElement>('.causes tr')) {
      row.onclick = (): void => viewer.showCause(JSON.parse(row.dataset.driver!) as PageDriver, row.dataset.signal!);
      row.onkeydown = ({ key }): void => void (key === 'Enter' && row.click());
    }
  }
}

const search = document.querySelector<HTMLInputElement>('nav input')!;
const buttons = [...document.querySelectorAll<HTMLButtonElement>('.filters button')];

/** With no status pressed, all are shown. While a filter is on, all that it lets through is unfolded. */
function filter(): void {
  const statuses = buttons.filter(({ ariaPressed }) => ariaPressed === 'true').map(({ value }) => value);
  const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
  for (const link of links) {
    const text = `${link.title} ${link.textContent}`.toLowerCase();
    link.hidden =
      !words.every((word) => text.includes(word)) || (statuses.length > 0 && !statuses.includes(link.dataset.status!));
  }
  for (const scope of scopes) {
    scope.hidden = !scope.querySelector('a:not([hidden])');
    scope.open ||= !scope.hidden && statuses.length + words.length > 0;
  }
}

search.oninput = filter;
for (const button of buttons)
  button.onclick = (): void => {
    button.ariaPressed = String(button.ariaPressed !== 'true');
    filter();
  };
window.addEventListener('hashchange', showChosen);
showChosen();
