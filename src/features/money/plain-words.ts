// "Taxi 18.40": a few words and an amount, with no command. Earlier entries of the same words say what it is.
import type { ActionCall } from '../../core/actions/action.js';
import type { Offer, Recogniser } from '../../core/agent/assistant.js';
import { queryPrepared } from '../../core/db/prepared.js';
import { literal, sql } from '../../core/db/sql.js';
import { formatMoney } from '../../core/i18n/format.js';
import { say } from '../../core/i18n/translate.js';
import { liveColumns, rowScopeOf } from '../../core/tables/access.js';
import { type BooksContext, today } from '../../core/tables/context.js';
import { readRows } from '../../core/tables/rows.js';
import { tableName } from '../../core/tables/sql.js';
import type { Row, Table } from '../../core/tables/table.js';
import { categoriesOf } from './categories.js';
import { TAX_ASSUMED } from './columns.js';
import { whichAmount } from './commands.js';
import { isMoneyTable } from './tables.js';
import { TEXTS } from './texts.js';
import { type Line, readLine, type TypedEntry } from './typed-entry.js';

/** One short line with a digit. A question mark asks, and a leading asterisk corrects the message before. */
const SHAPE = /^(?=.*\p{Nd})[^\n*?¿？؟]{3,60}$/u;
const MAX_WORDS = 6;
/** How many of the latest entries are searched, and how many of those that fit must agree. */
const SEARCHED = 1000;
const COMPARED = 5;
/** Links that say where money went, and nothing about what it was. */
const NEUTRAL_LINKS = ['project', 'money_account', 'bank_line'];

/** Each recogniser asks about the same message. */
const lines = new WeakMap<BooksContext, Line>();

export type PlainEntry = TypedEntry & { description: string };

/** Undefined unless the text's shape leaves no doubt. */
export function readPlainWords(ctx: BooksContext, text: string): PlainEntry | undefined {
  const line = readShort(ctx, text);
  const [entry] = line?.isSure ? line.readings : [];
  return entry?.description && Number(entry.gross_amount) > 0
    ? { ...entry, description: entry.description }
    : undefined;
}

/** The money tables that the actor may add to, expense first. */
export function openMoneyTables({ catalog, actor }: BooksContext): Table[] {
  return [...catalog.values()]
    .filter((table) => isMoneyTable(table) && !table.archived && rowScopeOf(actor, table, 'write') !== 'none')
    .sort((one, other) => one.key.localeCompare(other.key));
}

/** Transfers, loans and mileage need more than words and an amount. */
export function isPlainCategory(table: Table, category: unknown): boolean {
  const option = categoriesOf(table).find(({ key }) => key === category);
  return option !== undefined && !option.archived && !option.settings?.outsideProfit && option.key !== 'mileage';
}

export const recogniseEntry: Recogniser = async (ctx, text) => {
  const entry = readPlainWords(ctx, text);
  return (entry && (await likeEarlier(ctx, entry))) ?? offerEntry(ctx, text);
};

function readShort(ctx: BooksContext, text: string): Line | undefined {
  if (!SHAPE.test(text) || text.trim().split(/\s+/).length > MAX_WORDS) return undefined;
  const typist = { locale: ctx.actor.locale, currency: ctx.business.currency, today: today(ctx) };
  const known = lines.get(ctx);
  const line = known?.text === text ? known : readLine(text, typist);
  lines.set(ctx, line);
  return line;
}

async function likeEarlier(ctx: BooksContext, entry: PlainEntry): Promise<ActionCall | undefined> {
  const earlier: { table: Table; row: Row }[] = [];
  for (const table of openMoneyTables(ctx)) {
    // Most messages fit none, and finding that out costs far less than reading whole records.
    const [{ ids }] = await queryPrepared<[{ ids: string | null }]>(
      ctx.tx,
      sql`SELECT array_agg(id)::text AS ids
        FROM (SELECT id, description FROM ${tableName(table)} ORDER BY id DESC LIMIT ${literal(SEARCHED)}) latest
        WHERE lower(description) = lower(${entry.description})`,
    );
    if (!ids) continue;
    const where = sql`t.id = ANY(${ids}::text::bigint[])`;
    const rows = await readRows(ctx, table, 'read', where, sql`ORDER BY t.id DESC LIMIT ${COMPARED}::int`);
    earlier.push(...rows.map((row) => ({ table, row })));
  }
  const latest = earlier.find(({ row }) => row.category !== null);
  if (!latest || !isPlainCategory(latest.table, latest.row.category)) return undefined;
  const { category } = latest.row;
  const agrees = ({ table, row }: (typeof earlier)[number]): boolean =>
    table === latest.table &&
    (row.category ?? category) === category &&
    row.currency === entry.currency &&
    isPlain(table, row);
  return earlier.every(agrees) ? { action: `add_${latest.table.key}`, input: { ...entry, category } } : undefined;
}

/** A record of a customer, of a debt or of a deposit says that the next one may be such a thing too. */
function isPlain(table: Table, row: Row): boolean {
  return liveColumns(table).every(({ key, type, references }) => {
    if (type === 'boolean') return key === TAX_ASSUMED.key || row[key] !== true;
    return !references || NEUTRAL_LINKS.includes(references) || row[key] === null;
  });
}

function offerEntry(ctx: BooksContext, text: string): Offer | undefined {
  const { locale } = ctx.actor;
  const line = readShort(ctx, text);
  const [entry] = line?.readings ?? [];
  const tables = openMoneyTables(ctx);
  const [first] = tables;
  if (!line || !first || !entry?.description || !/\p{L}/u.test(entry.description)) return undefined;
  if (!line.isSure) {
    const { question, options } = whichAmount(line, locale, (input) => ({ action: `add_${first.key}`, input }));
    return { question: `${say(locale, first.label)}: ${question}`, options };
  }
  const amount = formatMoney(entry.gross_amount, entry.currency, locale);
  return {
    question: say(locale, TEXTS.questions.saveAs, { amount, text: entry.description }),
    options: tables.map(({ key, label }) => ({ action: `add_${key}`, input: entry, title: say(locale, label) })),
  };
}
