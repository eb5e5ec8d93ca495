// What invoices, quotes, their lines and their payments add to a plain record. The triggers' functions are in the migrations.
import { raw, sql } from '../../core/db/sql.js';
import { currencyDigits, formatMoney, formatNumber, formatPercent } from '../../core/i18n/format.js';
import { Exact } from '../../core/i18n/numerals.js';
import { say } from '../../core/i18n/translate.js';
import { Refusal } from '../../core/refusal.js';
import type { BooksContext } from '../../core/tables/context.js';
import { settleCurrency, withDigits } from '../../core/tables/currency.js';
import { oneLine } from '../../core/tables/display.js';
import type { Guard } from '../../core/tables/guards.js';
import type { RecordOptions, TableHooks } from '../../core/tables/hooks.js';
import { builtInColumn, type Row, type Table } from '../../core/tables/table.js';
import { addsUp, rateIsFraction, round, splitTax, TAX_CARD, usualRate } from '../money/index.js';
import { settleTaxCategory } from './tax-category.js';
import { TEXTS } from './texts.js';

const refusals = { KT002: TEXTS.issuing.unchangeable };

function trigger(name: string, event: string, run: string, condition?: string): Guard {
  const action = raw(`${condition ? `WHEN (${condition}) ` : ''}EXECUTE FUNCTION public.${run}()`);
  return { type: 'trigger', name, definition: ({ table }) => sql`${raw(event)} ON ${table} FOR EACH ROW ${action}` };
}

const DOCUMENT: TableHooks = {
  essential: ['status', 'customer', 'date', 'prices_include_tax'],
  withoutMargin: ['tax_amount'],
  card: { ...TAX_CARD, alwaysShown: ['prices_include_tax'] },
};

export const INVOICE_HOOKS: TableHooks = {
  ...DOCUMENT,
  guards: [addsUp, trigger('protect', 'BEFORE UPDATE OR DELETE', 'protect_invoice')],
  refusals,
  debt: {
    side: 'revenue',
    isIssued: sql`t.status <> 'draft'`,
    outstanding: sql`CASE t.status WHEN 'cancelled' THEN -public.paid_on_invoice(t.id) ELSE t.outstanding_amount END`,
    // As `taxes_by_rate` has it, which is too slow to call for every invoice of a year.
    taxes: sql`
      SELECT rate, CASE WHEN t.prices_include_tax THEN total ELSE total + tax END AS gross, tax, is_assumed
      FROM (
        SELECT coalesce(l.tax_rate, 0) AS rate, bool_or(l.tax_assumed) AS is_assumed,
          sum(CASE WHEN t.prices_include_tax THEN l.gross_amount ELSE l.net_amount END) AS total
        FROM books.invoice_line l WHERE l.invoice = t.id GROUP BY 1
      ) r, round(total * rate / CASE WHEN t.prices_include_tax THEN 1 + rate ELSE 1 END, scale(total)) AS tax`,
    cancels: sql`t.cancels`,
    isCancelled: ({ status }) => status === 'cancelled',
  },
  isFinal: ({ status }) => status !== 'draft',
  files: sql`SELECT invoice_id AS record_id, file_id FROM invoice_papers`,
};

export const QUOTE_HOOKS: TableHooks = {
  ...DOCUMENT,
  guards: [addsUp, trigger('total', 'BEFORE UPDATE', 'total_quote')],
  listeners: [
    {
      async beforeDelete({ actor }, table, row) {
        const number = row[builtInColumn(table, 'number').key];
        if (number)
          throw Refusal.plain('conflict', say(actor.locale, TEXTS.quotes.keepsNumber, { number: String(number) }));
      },
    },
  ],
};

export const INVOICE_LINE_HOOKS = lineHooks('invoice', 'total_invoice');
export const QUOTE_LINE_HOOKS = lineHooks('quote', 'touch_quote');

/** For revenue. */
export const PAYMENT_HOOKS: TableHooks = {
  // The conditions spare all other revenue the trigger's cost.
  guards: Object.entries({
    insert: 'NEW.invoice',
    update: 'coalesce(OLD.invoice, NEW.invoice)',
    delete: 'OLD.invoice',
  }).map(([event, invoice]) =>
    trigger(`settle_on_${event}`, `AFTER ${event}`, 'settle_invoice', `${invoice} IS NOT NULL`),
  ),
  refusals,
};

function lineHooks(parentColumn: string, totalFunction: string): TableHooks {
  return {
    settle: priceLine,
    essential: [parentColumn, 'description', 'quantity', 'unit_price', 'tax_rate', 'tax_category', 'tax_reason'],
    guards: [addsUp, rateIsFraction, trigger('total', 'AFTER INSERT OR UPDATE OR DELETE', totalFunction)],
    refusals,
    // A quantity multiplies a price, so it is an amount too, unless it is one.
    moreAmounts: ({ quantity }) => (Number(quantity) === 1 ? [] : [quantity]),
    withoutMargin: ['tax_amount'],
    card: { ...TAX_CARD, figure: pricing },
  };
}

function priceLine(ctx: BooksContext, table: Table, said: Row, options: RecordOptions): Row {
  const { before, parent } = options;
  const given = settleTaxCategory(ctx, table, said, before);
  const values = settleCurrency(ctx, table, given, options, ['unit_price']);
  const { quantity, unit_price: price } = { ...before, ...values };
  if (!quantity || typeof price !== 'string') return values;
  const currency = String(values.currency);
  const digits = currencyDigits(currency);
  // A price per unit may be finer than a cent.
  const unitPrice = new Exact(price).decimalPlaces() > digits ? price : withDigits(ctx, 'unit_price', price, currency);
  const total = round(new Exact(String(quantity)).times(price), digits).toFixed();
  const known = { [parent?.prices_include_tax ? 'gross' : 'net']: total, rate: values.tax_rate?.toString() };
  const { tax_parts: _, ...split } = splitTax(known, usualRate(ctx, given, before), digits);
  return { ...values, unit_price: unitPrice, ...split };
}

function pricing({ actor: { locale } }: BooksContext, line: Row): string {
  const howMany = oneLine(`${formatNumber(String(line.quantity), locale)} ${line.unit ?? ''}`);
  const priced = `${howMany} × ${formatMoney(String(line.unit_price), String(line.currency), locale)}`;
  return Number(line.tax_rate) ? `${priced} · ${formatPercent(String(line.tax_rate), locale)}` : priced;
}
