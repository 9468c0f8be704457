// The script of the HTML report: it shows one property at a time, and draws its waveform on first sight.
import type { PageTrace } from '../page-data.js';
import './viewer.css';
import { WaveformViewer } from './waveform-viewer.js';

const links = [...document.querySelectorAll<HTMLAnchorElement>('nav a')];
const sections = [...document.querySelectorAll('section')];

function showChosen(): void {
  const chosen = Math.max(
    0,
    links.findIndex((link) => link.hash === location.hash),
  );
  links.forEach((link, index) => link.classList.toggle('chosen', index === chosen));
  sections.forEach((section, index) => (section.hidden = index !== chosen));
  const data = sections[chosen]?.querySelector('.viewer > script');
  if (data) new WaveformViewer(data.parentElement!, JSON.parse(data.textContent) as PageTrace);
}

const filter = document.querySelector<HTMLInputElement>('nav input')!;
filter.addEventListener('input', () => {
  for (const link of links) link.hidden = !link.textContent.toLowerCase().includes(filter.value.toLowerCase());
});
window.addEventListener('hashchange', showChosen);
showChosen();
