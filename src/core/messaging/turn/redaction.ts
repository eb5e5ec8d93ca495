// A card is written for a person, and may show private columns. In an API key's chat, another model reads it.
import type { AppContext, Result } from '../../actions/action.js';
import type { Actor } from '../../auth/actor.js';
import { readableTables } from '../../tables/access.js';
import type { Table } from '../../tables/table.js';

export interface Audience {
  app: AppContext;
  actor: Actor;
}

/** For a key, a card that could show a private value is cut to its heading, which holds labels and ids. */
export function redact({ app, actor }: Audience, result: Result): Result {
  if (actor.kind !== 'key' || result.status === 'refused') return result;
  const tables = readableTables(app.catalog, actor);
  // A summary appears on the cards of other tables too, and in the rows of lists.
  const areSummariesOpen = !tables.some(hasPrivateSummary);
  if (result.status === 'waiting') {
    const { text, choices } = result.reply;
    if (choices && areSummariesOpen) return result;
    return { ...result, reply: { text: headingOf(text), choices: choices?.map(({ id, title }) => ({ id, title })) } };
  }
  const { records } = result;
  const shown = tables.filter(({ key }) => records.length === 0 || records.some(({ table }) => table === key));
  const isOpen = areSummariesOpen && !shown.some(({ columns }) => columns.some((column) => column.private));
  return !result.wrote || isOpen ? result : { ...result, text: headingOf(result.text) };
}

export function headingOf(card: string): string {
  return card.split('\n', 1)[0] ?? '';
}

/** A record's summary is its title, a figure and its date. */
function hasPrivateSummary({ columns, titleColumn, dateColumn }: Table): boolean {
  return columns.some(
    ({ key, type, private: isPrivate }) =>
      isPrivate && (key === titleColumn || key === dateColumn || type === 'money' || type === 'decimal'),
  );
}
