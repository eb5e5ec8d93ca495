// The journal and its chart, for the terminal and for programs. Those ask for the head, and then for page after page.
import { z } from 'zod';
import { defineAction } from '../../../core/actions/action.js';
import { say } from '../../../core/i18n/translate.js';
import { parsePeriod } from '../../../core/query/period.js';
import { Refusal } from '../../../core/refusal.js';
import { rowScopeOf } from '../../../core/tables/access.js';
import type { BooksContext } from '../../../core/tables/context.js';
import { builtInTable } from '../../../core/tables/table.js';
import { TEXTS as CORE_TEXTS } from '../../../core/texts.js';
import { readAccounts } from '../../banking/index.js';
import { categoriesOf, outsideProfit } from '../../money/index.js';
import { type Account, categoryKey, FIXED_KEYS, MONEY_PREFIX } from './chart.js';
import {
  chartOn,
  entriesFrom,
  type Journal,
  type JournalHead,
  type JournalPage,
  placeInput,
  readHead,
  readPage,
} from './journal.js';
import { readSources, type Source, seesAll } from './sources.js';

/** The tax rates for which the German charts have accounts of their own. */
const CHART_RATES = { 19: '0.19', 7: '0.07' };

export const openJournal = defineAction({
  name: 'open_journal',
  description: "Gives a journal's days, the balances that it starts with, and those that the bank states.",
  input: z.object({ period: z.string() }),
  roles: ['admin', 'viewer'],
  risk: 'read',
  async run(ctx, { period }) {
    return { data: await readHead(ctx, await wholeBooks(ctx), parsePeriod(period, ctx.at, ctx.actor.timezone)) };
  },
});

export const readJournal = defineAction({
  name: 'read_journal',
  description: "Reads a page of a journal's entries.",
  input: z.object({ first: z.iso.date(), last: z.iso.date(), after: placeInput.nullable() }),
  roles: ['admin', 'viewer'],
  risk: 'read',
  async run(ctx, { after, ...days }) {
    return { data: await readPage(ctx, await wholeBooks(ctx), days, after) };
  },
});

export const listJournalAccounts = defineAction({
  name: 'list_journal_accounts',
  description: "The journal's accounts: each one's key, name and number.",
  input: z.object({ period: z.string().nullish().describe('For its last day. Null for today') }),
  roles: ['admin', 'viewer'],
  risk: 'read',
  async run(ctx, { period }) {
    await wholeBooks(ctx);
    const accounts = await listAccounts(ctx, period ? parsePeriod(period, ctx.at, ctx.actor.timezone).last : undefined);
    return {
      data: accounts,
      answer: { text: accounts.map(({ key, name, number }) => `${number} ${name} (${key})`).join('\n') },
    };
  },
});

/** For a front that runs actions: `read` gives an action's data. */
export function journalThrough(
  read: (action: string, input: object) => Promise<{ data: unknown }>,
  head: JournalHead,
): Journal {
  const { first, last } = head;
  return {
    head,
    pages: entriesFrom(async (after) => (await read(readJournal.name, { first, last, after })).data as JournalPage),
  };
}

/** An account is listed for a tax rate where that gives it another name or number. */
async function listAccounts(ctx: BooksContext, day?: string): Promise<Account[]> {
  const { chart } = await chartOn(ctx, day);
  const money = (await readAccounts(ctx)).map(({ id }) => MONEY_PREFIX + id);
  const categories = (await readSources(ctx)).flatMap(({ table, side }) =>
    [...categoriesOf(table).map(({ key }) => key), null].map((key) =>
      categoryKey(side, key, outsideProfit(table).includes(key ?? '')),
    ),
  );
  return [...new Set([...money, ...FIXED_KEYS, ...categories])].flatMap((key) => {
    const plain = chart(key);
    const byRate = Object.entries(CHART_RATES).map(([percent, rate]) => ({
      ...chart(key, rate),
      key: `${key}.${percent}`,
    }));
    return [plain, ...byRate.filter(({ name, number }) => name !== plain.name || number !== plain.number)];
  });
}

/** Refuses a key that no account has, since its mapping would do nothing. Any key may end in a percentage. */
export async function checkKeys(ctx: BooksContext, keys: string[]): Promise<void> {
  const known = keys.length > 0 ? (await listAccounts(ctx)).map(({ key }) => key) : [];
  const unknown = keys.find((key) => !known.includes(key) && !known.includes(key.replace(/(\.\d+){1,2}$/, '')));
  if (unknown)
    throw new Refusal('not_found', `No account has the key "${unknown}". See: kontor journal --accounts`, 'accounts');
}

/** Half a journal would not balance with the bank. */
async function wholeBooks(ctx: BooksContext): Promise<Source[]> {
  const sources = await readSources(ctx);
  if (!mayReadJournal(ctx, sources))
    throw Refusal.plain('forbidden', say(ctx.actor.locale, CORE_TEXTS.refusals.notForRole));
  return sources;
}

export function mayReadJournal({ actor, catalog }: BooksContext, sources: Source[]): boolean {
  const others = ['customer', 'money_account', 'bank_line'].map((name) => ({
    ...builtInTable(catalog, name),
    archived: false,
  }));
  return seesAll(sources) && others.every((table) => rowScopeOf(actor, table, 'read') === 'all');
}
