// The page's list of properties, as a tree of instances. What is most urgent comes first at each level.
import { getOrMake, groupBy } from '../../base/maps.js';
import { escaped } from '../markup.js';
import { type PropertyReport } from '../report.js';
import { lastNameOf, partsOf } from '../verdict-lines.js';

/** In a larger tree, only the way to the chosen property is open at first. */
const MAX_OPEN_PROPERTIES = 40;

interface Scope {
  /** The positions of its own properties, and inner scopes, in the order in which they came. */
  readonly items: (number | Scope)[];
  readonly children: Map<string, Scope>;
  readonly name: string;
  readonly properties: PropertyReport[];
}

const newScope = (name: string): Scope => ({ name, items: [], children: new Map(), properties: [] });

export const badge = ({ status }: PropertyReport): string => `<span class="badge ${status}">${status}</span>`;

/** What the filters go by: the status, except for a pass that does not count. */
const filterOf = ({ status, empty }: PropertyReport): string => (empty ? 'empty' : status);

/** `properties` are sorted, and the address of each is its position. */
export function treeHtml(properties: readonly PropertyReport[]): string {
  const root = newScope('');
  properties.forEach((property, index) => {
    let scope = root;
    for (const name of partsOf(property.name).slice(0, -1)) {
      const { children, items } = scope;
      scope = getOrMake(children, name, () => items[items.push(newScope(name)) - 1] as Scope);
      scope.properties.push(property);
    }
    scope.items.push(index);
  });
  const link = (index: number, prefix: string): string => {
    const property = properties[index];
    const attributes = `href="#property${index}" title="${escaped(property.name)}" data-status="${filterOf(property)}"`;
    return `<a ${attributes}>${badge(property)}<span class="name">${escaped(prefix + lastNameOf(property))}</span></a>`;
  };
  const html = (item: number | Scope): string => {
    if (typeof item === 'number') return link(item, '');
    const [only] = item.items;
    // A scope that holds one thing is only the start of that thing's name.
    if (item.items.length === 1)
      return typeof only === 'number'
        ? link(only, `${item.name}.`)
        : html({ ...only, name: `${item.name}.${only.name}` });
    const counts = [...groupBy(item.properties, filterOf)].map(
      ([status, { length }]) => `<span class="count ${status}" title="${status}">${length}</span>`,
    );
    const isOpen = properties.length <= MAX_OPEN_PROPERTIES || item.properties.length === properties.length;
    return `<details${isOpen ? ' open' : ''}><summary><span class="name">${escaped(item.name)}</span>${counts.join('')}</summary>${item.items.map(html).join('\n')}</details>`;
  };
  const filters = [...groupBy(properties, filterOf)].map(
    ([status, { length }]) =>
      `<button type="button" class="${status}" value="${status}" aria-pressed="false">${length} ${status}</button>`,
  );
  return `<div class="filters"><input type="search" placeholder="Filter properties" aria-label="Filter properties">${filters.join('')}</div>${root.items.map(html).join('\n')}`;
}
