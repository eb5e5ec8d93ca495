// A typed expense or revenue may duplicate a bank line or a receipt, or be the payment of an open invoice.

import { formatMoney } from '../../core/i18n/format.js';
import { type Label, say } from '../../core/i18n/translate.js';
import { type Candidate, pick, pickedFor } from '../../core/question.js';
import { writableColumns } from '../../core/tables/access.js';
import { recordName, summarise } from '../../core/tables/card.js';
import type { WriteContext } from '../../core/tables/context.js';
import { changeRecord } from '../../core/tables/records.js';
import { deleteRow, readRow } from '../../core/tables/rows.js';
import type { Row, Table } from '../../core/tables/table.js';
import { recordPayment } from '../invoices/index.js';
import { documented, findMatches, invoiceName } from './same-money.js';
import { TEXTS } from './texts.js';

const NEW = 'new';
/** With the row for a new record, the lists of both kinds fit one WhatsApp list. */
const MAX_OF_A_KIND = 4;

/**
 * Asks the person, and replaces `typed`, which has just been added, with the match that they picked. Undefined when
 * `typed` is kept. A program cannot be asked, so its records are always kept.
 */
export async function offerMatches(
  ctx: WriteContext,
  table: Table,
  typed: Row,
): Promise<{ row: Row; heading?: Label } | undefined> {
  if (ctx.actor.kind !== 'user') return undefined;
  const { locale } = ctx.actor;
  const sum = { amount: String(typed.gross_amount), currency: String(typed.currency), date: String(typed.date) };
  const found = await findMatches(ctx, table, sum);
  const others = found.records.filter(({ id }) => id !== typed.id);
  const records = (await documented(ctx, table, others)).slice(0, MAX_OF_A_KIND);
  const invoices = found.invoices.slice(0, MAX_OF_A_KIND);
  const subject = { key: 'same_money', label: formatMoney(sum.amount, sum.currency, locale) };
  if (records.length + invoices.length === 0 && !pickedFor(ctx, subject)) return undefined;

  const candidates: Candidate[] = invoices.map((invoice) => ({
    id: `invoice ${invoice.id}`,
    title: invoice.number,
    description: invoiceName(ctx, invoice),
  }));
  for (const row of records) {
    const id = String(row.id);
    candidates.push({ id, title: recordName(locale, table, id), description: await summarise(ctx, table, row) });
  }
  candidates.push({
    id: NEW,
    title: say(locale, TEXTS.matches.another),
    description: say(locale, TEXTS.matches.saveAsNew),
  });
  const picked = pick(ctx, subject, candidates);
  if (picked === NEW) return undefined;

  // It was never committed, so the history says nothing of it.
  await deleteRow(ctx, table, String(typed.id));
  ctx.edits.length = 0;
  const record = records.find(({ id }) => String(id) === picked);
  if (record) return { row: await fillIn(ctx, table, record, typed), heading: TEXTS.matches.countedOnce };
  const payment = { ...sum, method: typed.payment_method?.toString() };
  return { row: await recordPayment(ctx, picked.replace('invoice ', ''), payment) };
}

/** What the person said goes into the columns that are empty, and a rate that they said replaces an assumed one. */
async function fillIn(ctx: WriteContext, table: Table, record: Row, typed: Row): Promise<Row> {
  const before = await readRow(ctx, table, 'write', String(record.id));
  if (!before) return record;
  const changes: Row = {};
  for (const { key, type } of writableColumns(table)) {
    const value = typed[key] ?? null;
    if (value === null || before[key] !== null || key === 'tax_rate') continue;
    changes[key] = type === 'reference' ? `#${value}` : value;
  }
  if (before.tax_assumed && !typed.tax_assumed) {
    Object.assign(changes, { tax_amount: typed.tax_amount }, typed.tax_rate !== null && { tax_rate: typed.tax_rate });
  }
  return changeRecord(ctx, table, before, changes);
}
