// Revenue that was typed as a plain entry, such as "got 200 from Ana", may be a repayment or a deposit.
import { sql } from '../../core/db/sql.js';
import { formatMoney } from '../../core/i18n/format.js';
import { keywords } from '../../core/i18n/keywords.js';
import { mentions } from '../../core/i18n/names.js';
import { say } from '../../core/i18n/translate.js';
import { type Candidate, pick } from '../../core/question.js';
import { scopeOf } from '../../core/tables/access.js';
import { summarise } from '../../core/tables/card.js';
import type { WriteContext } from '../../core/tables/context.js';
import { oneLine } from '../../core/tables/display.js';
import { insertRecord } from '../../core/tables/records.js';
import { readRow } from '../../core/tables/rows.js';
import { tableName } from '../../core/tables/sql.js';
import { builtInTable, type Row, type Table } from '../../core/tables/table.js';
import { outsideProfit } from '../money/index.js';
import { describeBalance } from './card.js';
import { isPlain, type Party } from './kinds.js';
import { partyName } from './open.js';
import { type Settlement, settleWith } from './settle.js';
import { TEXTS } from './texts.js';

const [DEPOSIT, SALE] = ['deposit', 'sale'];
const MAX_OFFERED = 5;

export type Debtor = Party & { name: string };

/** Books a new record, or changes a stored one, as a payment if it is one. Returns its first record, and the end of its card. */
export async function settleTyped(
  ctx: WriteContext,
  revenue: Table,
  typed: Row,
): Promise<{ row: Row; notes: string[] } | undefined> {
  const payer = await readAsPayment(ctx, revenue, typed);
  if (!payer) return undefined;
  const record = await (typed.id
    ? readRow(ctx, revenue, 'write', String(typed.id))
    : insertRecord(ctx, revenue, typed));
  if (!record) return undefined;
  const [row = record, ...rest] = await settleWith(ctx, payer, record, payer);
  const amount = formatMoney(String(typed.gross_amount), payer.currency, ctx.actor.locale);
  const notes = rest.length > 0 ? [say(ctx.actor.locale, TEXTS.typed.rest, { amount })] : [];
  for (const other of rest) notes.push(`• #${other.id} ${await summarise(ctx, revenue, other)}`);
  return { row, notes: [...notes, await describeBalance(ctx, payer)] };
}

/** Whose balance the revenue counts towards, and how. Undefined for a plain sale, and for a program, which says what it means. */
async function readAsPayment(
  ctx: WriteContext,
  revenue: Table,
  row: Row,
): Promise<(Party & Pick<Settlement, 'debts'>) | undefined> {
  const { locale, kind } = ctx.actor;
  const isSale = Number(row.gross_amount) > 0 && !outsideProfit(revenue).includes(String(row.category));
  if (revenue.key !== 'revenue' || kind !== 'user' || !isSale || !isPlain(ctx.catalog, revenue, row)) return undefined;
  const [description, currency] = [String(row.description ?? ''), String(row.currency)];
  const customer = row.customer?.toString();
  const isDeposit = Boolean(customer) && keywords(TEXTS.typed.depositWords).some((word) => mentions(description, word));
  const debtors = (await debtorsOnCredit(ctx, currency, customer)).filter(
    ({ name }) => customer || mentions(description, name),
  );
  if (debtors.length === 0 && !isDeposit) return undefined;
  // With no word on what was sold, money from someone who owes is what they owe.
  if (customer && !isDeposit && !row.category) return { side: 'revenue', party: customer, currency };

  const candidates: Candidate[] = [
    ...debtors.slice(0, MAX_OFFERED).map(({ party, name }) => ({
      id: party,
      title: say(locale, TEXTS.typed.repayment),
      description: oneLine(name),
    })),
    ...(isDeposit ? [{ id: DEPOSIT, title: say(locale, TEXTS.typed.deposit) }] : []),
    { id: SALE, title: say(locale, TEXTS.typed.sale) },
  ];
  const picked = pick(
    ctx,
    { key: 'paid_for', label: formatMoney(String(row.gross_amount), currency, locale) },
    candidates,
  );
  if (picked === SALE) return undefined;
  return picked === DEPOSIT
    ? { side: 'revenue', party: String(customer), currency, debts: [] }
    : { side: 'revenue', party: picked, currency };
}

/** The customers who owe for a sale on credit that the actor may read: all of them, the latest first, or this one. */
export async function debtorsOnCredit(ctx: WriteContext, currency: string, customer?: string): Promise<Debtor[]> {
  const sales = builtInTable(ctx.catalog, 'credit_sale');
  const isTheirs = customer ? sql`t.customer = ${customer}::bigint` : sql`true`;
  return ctx.tx.$queryRaw`
    SELECT 'revenue' AS side, customer::text AS party, ${partyName(ctx, 'revenue', sql`d.customer`)} AS name, currency
    FROM (
      SELECT t.customer, t.currency, max(t.id) AS latest FROM ${tableName(sales)} t
      WHERE t.outstanding_amount > 0 AND t.currency = ${currency} AND ${isTheirs} AND ${scopeOf(ctx.actor, sales, 'read', 't')}
      GROUP BY 1, 2
    ) d ORDER BY latest DESC`;
}
