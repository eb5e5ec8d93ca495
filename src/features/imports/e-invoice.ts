// An e-invoice is imported as one supplier's bill.
import { buffer } from 'node:stream/consumers';
import type { AsyncActionContext, Done, Result } from '../../core/actions/action.js';
import { type DryRun, dryRun, runAction } from '../../core/actions/runner.js';
import type { Tx } from '../../core/db/database.js';
import { inSavepoint } from '../../core/db/savepoint.js';
import { storeFile } from '../../core/files/store.js';
import { say } from '../../core/i18n/translate.js';
import { Refusal } from '../../core/refusal.js';
import { identityOf } from '../../core/tables/table.js';
import { type BookedEInvoice, bookEInvoice, checkSize, containerOf, readEInvoice } from '../bills/index.js';
import { bankFormatOf } from './bank-formats/detect.js';
import type { Options } from './options.js';
import { firstBytes, type Source } from './reading/source.js';
import { TEXTS } from './texts.js';

const BILL = 'supplier_bill';

/** Undefined for a file that is neither XML nor a PDF, or that is a bank's. With `isDry` nothing is written. */
export async function importEInvoice(
  ctx: AsyncActionContext,
  source: Source,
  { into = [], create }: Options,
  isDry: boolean,
): Promise<Result | undefined> {
  const { actor, signal } = ctx;
  const { locale } = actor;
  const start = await firstBytes(source);
  const container = containerOf(start);
  const bills = [...ctx.app.catalog.values()].find((table) => identityOf(table) === BILL);
  if (!container || !bills || bankFormatOf(start)) return undefined;
  // An owner may have a table of that key too. An e-invoice cannot be meant for it.
  const isForBills = into.some((key) => key === BILL || key === bills.key);
  if (!isForBills && !container.mayBeEInvoice) return undefined;
  if (!isForBills && (create || into.length > 0)) {
    throw Refusal.plain('invalid', say(locale, TEXTS.refusals.onlyBills, { table: bills.key }));
  }
  checkSize(source.size, locale);
  const bytes = await buffer(source.read());
  const invoice = await readEInvoice(bytes, { locale, signal });

  const app = { ...ctx.app, actions: [bookEInvoice] };
  async function book(tx: Tx): Promise<Result> {
    const { fileId } = await storeFile(tx, actor.userId, {
      name: source.name,
      mimeType: container?.mimeType ?? '',
      bytes,
    });
    const request = { action: bookEInvoice.name, input: { file_id: fileId, invoice }, at: ctx.request.at };
    return (isDry ? dryRun : runAction)(tx, app, actor, request);
  }
  // The file is kept only along with a bill.
  const isKept = (result: Result): boolean =>
    !isDry && (result.status === 'waiting' || (result.status === 'done' && result.changeId !== undefined));
  const result = await ctx.transact((tx) => inSavepoint(tx, () => book(tx), isKept));
  return result.status === 'done' ? summarised(result, isDry) : result;
}

/** With the counts that any import gives. */
function summarised(result: Done, isDry: boolean): Done {
  const { table, bill, outcome, warnings, text } = (
    isDry ? (result.data as DryRun).data : result.data
  ) as BookedEInvoice;
  const added = Number(outcome === 'added');
  const totals = added ? { [String(bill.currency)]: bill.gross_amount } : {};
  const counts = {
    table,
    added,
    totals,
    already_imported: Number(outcome === 'known'),
    matched: Number(outcome === 'attached'),
  };
  const data = { tables: [{ ...counts, left_out: {} }], bad_lines: 0, problems: [], bill, warnings };
  return { ...result, data, ...(text && { text, wrote: false }) };
}

export function isNews({ data }: Done): boolean {
  return (data as { tables: { already_imported: number }[] }).tables[0]?.already_imported === 0;
}
