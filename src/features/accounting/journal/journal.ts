// The journal of a period, a page at a time. It is derived anew for each reader, and never stored.
import { z } from 'zod';
import { join, literal, sql } from '../../../core/db/sql.js';
import { say } from '../../../core/i18n/translate.js';
import { type BooksContext, today } from '../../../core/tables/context.js';
import { builtInTable } from '../../../core/tables/table.js';
import { closingBalances, groupBy, readAccounts } from '../../banking/index.js';
import { categoryLabel } from '../reports/profit.js';
import { TEXTS } from '../reports/texts.js';
import { currentPolicy, type DayRange, policiesOver } from '../settings/policy.js';
import { type AccountingSettings, readSettings } from '../settings/settings.js';
import { type Account, type Chart, chartOf, MONEY_PREFIX } from './chart.js';
import { addUp, bookingsOf, type Entry, type Movement, type Posting, postingsOf } from './entries.js';
import { type Feed, feedsOf, readMovements, sumMovements } from './movements.js';
import { type Source, within } from './sources.js';

const PAGE_SIZE = 1000;

export type Days = Required<DayRange>;

/** What comes before the entries. */
export interface JournalHead extends Days, Pick<AccountingSettings, 'chart' | 'datevAdviser' | 'datevClient'> {
  currency: string;
  createdAt: string;
  /** The balances at the start of the first day. */
  broughtForward: Posting[];
  /** What the bank says that an account held at the end of a day. */
  assertions: { day: string; account: Account; currency: string; amount: string }[];
}

/** The last row of a page. */
export const placeInput = z.object({ date: z.iso.date(), feed: z.int().min(0), id: z.string().regex(/^\d{1,18}$/) });
export type Place = z.infer<typeof placeInput>;

export interface JournalPage {
  entries: Entry[];
  /** Null on the last page. */
  next: Place | null;
}

export interface Journal {
  head: JournalHead;
  pages: AsyncIterable<Entry[]> | Entry[][];
}

type Words = Pick<Entry, 'party' | 'number' | 'exchange'> & { id: string; text: string | null };

/** Follows the pages to their end. No transaction is held between them. */
export async function* entriesFrom(read: (after: Place | null) => Promise<JournalPage>): AsyncGenerator<Entry[]> {
  let after: Place | null = null;
  do {
    const page: JournalPage = await read(after);
    yield page.entries;
    after = page.next;
  } while (after);
}

export async function readHead(ctx: BooksContext, sources: Source[], range: DayRange): Promise<JournalHead> {
  const feeds = feedsOf(ctx.catalog, sources);
  const days = await closeEnds(ctx, feeds, range);
  const { chart, name } = await chartOn(ctx, days.last);
  const { datevAdviser, datevClient } = await readSettings(ctx.tx);
  const earlier: Movement[] = [];
  for (const feed of feeds) earlier.push(...(await sumMovements(ctx, feed, days.first)));
  const balances = postingsOf(earlier.flatMap((movement) => bookingsOf(movement, chart))).map((posting) => {
    const isEarnings = /^(revenue|expense)\./.test(posting.account.key);
    return { ...posting, account: chart(isEarnings ? 'earnings' : posting.account.key), rate: null };
  });
  const assertions = (await closingBalances(ctx, days)).map(({ account, day, balance }) => {
    return { day, account: chart(MONEY_PREFIX + account.id), currency: account.currency, amount: balance };
  });
  return {
    ...days,
    chart: name,
    datevAdviser,
    datevClient,
    currency: ctx.business.currency,
    createdAt: ctx.at.toISOString(),
    broughtForward: addUp(balances).sort((a, b) =>
      `${a.account.name} ${a.currency}`.localeCompare(`${b.account.name} ${b.currency}`),
    ),
    assertions,
  };
}

export async function readPage(
  ctx: BooksContext,
  sources: Source[],
  days: Days,
  after: Place | null,
): Promise<JournalPage> {
  const feeds = feedsOf(ctx.catalog, sources);
  const { chart } = await chartOn(ctx, days.last);
  const places = await placesAfter(ctx, feeds, days, after);
  const entries: Entry[] = [];
  for (const [index, feed] of feeds.entries()) {
    const own = places.filter((place) => place.feed === index);
    if (own.length > 0) entries.push(...(await entriesAt(ctx, feed, own, chart)));
  }
  // The sort is stable, so each day keeps the order of feeds and ids.
  entries.sort((a, b) => a.date.localeCompare(b.date));
  return { entries, next: places[PAGE_SIZE - 1] ?? null };
}

/** One chart holds for a whole journal, or an account that was renamed meanwhile would fall in two. */
export async function chartOn(ctx: BooksContext, day?: string): Promise<{ chart: Chart; name: JournalHead['chart'] }> {
  const [span] = day ? await policiesOver(ctx, { first: day, last: day }) : [];
  const policy = span?.policy ?? (await currentPolicy(ctx));
  return { chart: chartOf(policy, await readAccounts(ctx)), name: policy.chart };
}

/** An open start reaches back to the first entry, and an open end to the last one or to today. */
async function closeEnds(ctx: BooksContext, feeds: Feed[], { first, last }: DayRange): Promise<Days> {
  if (first && last) return { first, last };
  const dates = feeds.map(
    ({ rows, date }) => sql`SELECT min(${date}), max(${date}) FROM ${rows} AND isfinite(${date})`,
  );
  const [days] = await ctx.tx.$queryRaw<[Days]>`
    SELECT coalesce(${first ?? null}, least(min(min), ${last ?? today(ctx)}::date)::text) AS first,
      coalesce(${last ?? null}, greatest(max(max), ${today(ctx)}::date, ${first ?? null}::date)::text) AS last
    FROM (${join(dates, ' UNION ALL ')}) dates`;
  return days;
}

function placesAfter({ tx }: BooksContext, feeds: Feed[], days: Days, after: Place | null): Promise<Place[]> {
  const rest = { first: after && after.date > days.first ? after.date : days.first, last: days.last };
  const firsts = feeds.map(({ rows, date }, index) => {
    const isLater = after
      ? sql`(${date}, ${literal(index)}, t.id) > (${after.date}::date, ${after.feed}::bigint, ${after.id}::bigint)`
      : sql`true`;
    return sql`(SELECT ${date} AS date, ${literal(index)} AS feed, t.id FROM ${rows} AND ${within(rest, date)} AND ${isLater}
      ORDER BY 1, 3 LIMIT ${literal(PAGE_SIZE)})`;
  });
  return tx.$queryRaw`SELECT date::text, feed, id::text FROM (${join(firsts, ' UNION ALL ')}) p
    ORDER BY p.date, feed, p.id LIMIT ${literal(PAGE_SIZE)}`;
}

async function entriesAt(ctx: BooksContext, feed: Feed, places: Place[], chart: Chart): Promise<Entry[]> {
  const ids = places.map(({ id }) => id);
  const movements = groupBy(await readMovements(ctx, feed, ids), ({ id }) => id);
  const found = await ctx.tx.$queryRaw<Words[]>`
    SELECT t.id::text, ${feed.words} FROM ${feed.rows} AND t.id = ANY(${[...movements.keys()]}::bigint[])`;
  const words = new Map(found.map((each) => [each.id, each]));
  return places.flatMap(({ date, id }) => {
    const [own = [], row] = [movements.get(id), words.get(id)];
    const bookings = own.flatMap((movement) => bookingsOf(movement, chart));
    if (!row || !own[0] || postingsOf(bookings).length === 0) return [];
    const { party, number, exchange } = row;
    return {
      date,
      source: `${feed.name}-${id}`,
      party,
      number,
      exchange,
      text: textOf(ctx, feed, row, own[0]),
      bookings,
    };
  });
}

/** In the business's language, so that everyone gets the same journal. */
function textOf(
  { business: { locale }, catalog }: BooksContext,
  feed: Feed,
  { text, number }: Words,
  movement: Movement,
): string {
  if (feed.name === 'money_account') return say(locale, TEXTS.journal.opening, { account: text ?? '' });
  if (text) return text;
  const { kind, side, category } = movement;
  const label =
    kind === 'plain' && category ? categoryLabel(catalog, side, category) : builtInTable(catalog, feed.name).label;
  return [say(locale, label), number].filter(Boolean).join(' ');
}
