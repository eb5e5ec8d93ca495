// A program's data as names and values that a person can read.
import { capitalise } from '../../core/i18n/format.js';
import { oneLine } from '../../core/tables/display.js';
import { TEXTS } from '../../core/texts.js';
import { type Content, html } from './html.js';
import type { PageContext } from './page.js';

const MAX_ITEMS = 30;
const MAX_DEPTH = 6;
const MAX_TEXT = 2000;

/** False if it holds nothing. */
export function outline(context: PageContext, data: unknown, depth = 0): Content {
  if (data === null || data === undefined || data === '') return false;
  if (typeof data === 'boolean') return context.say(data ? TEXTS.values.yes : TEXTS.values.no);
  if (typeof data !== 'object') return oneLine(String(data), MAX_TEXT);
  if (depth > MAX_DEPTH) return '…';
  const entries = Object.entries(data);
  const items = entries.slice(0, MAX_ITEMS).flatMap(([name, value]) => {
    const shown = outline(context, value, depth + 1);
    const label = !Array.isArray(data) && html`<span class="muted">${capitalise(name.replaceAll('_', ' '))}:</span> `;
    return shown ? html`<li>${label}${shown}</li>` : [];
  });
  const count = entries.length - MAX_ITEMS;
  if (count > 0) items.push(html`<li>${context.say(TEXTS.cards.more, { count })}</li>`);
  return items.length > 0 && html`<ul class="outline">${items}</ul>`;
}
