// The first sheets of the accountant's workbook. They lay out the reports on profit and tax, and work out nothing else.
import type { Sheet } from '../../../core/export/xlsx.js';
import type { Cell } from '../../../core/export/xlsx-cells.js';
import { formatPercent } from '../../../core/i18n/format.js';
import { Exact } from '../../../core/i18n/numerals.js';
import { type Label, say } from '../../../core/i18n/translate.js';
import type { Catalog, Table } from '../../../core/tables/table.js';
import { NET, TAX, TAX_RATE } from '../../money/index.js';
import { currenciesOf, fixed, total } from '../reports/common.js';
import { type CategorySum, categoryLabel } from '../reports/profit.js';
import type { TaxReport, TaxShare } from '../reports/tax.js';
import { TEXTS } from './texts.js';

export interface Figures {
  /** Profit by the money that moved, and with invoices and bills on their date. */
  byPayments: CategorySum[];
  byInvoices: CategorySum[];
  tax: TaxReport;
}

export interface Summary extends Figures {
  locale: string;
  catalog: Catalog;
  currency: string;
  period: string;
  /** Revenue and expense, as far as the asker may read them. */
  tables: Table[];
  /** Whether revenue less expenses means anything: both are there, and for the same people. */
  hasProfit: boolean;
  notes: string[];
}

type Amounts = Record<'side' | 'currency' | 'net' | 'tax', string>;

/** How a sheet lists one side's money in one currency, and sums up that currency. */
interface Layout<Line> {
  lines(lines: Line[]): Cell[][];
  result: Label;
  figures(balance: Amounts[], currency: string): Cell[];
}

export function summarySheets(summary: Summary): Sheet[] {
  const byInvoices = profitSheet(
    summary,
    summary.byInvoices,
    TEXTS.accountant.byInvoices,
    TEXTS.accountant.byInvoicesNote,
  );
  return [
    profitSheet(summary, summary.byPayments, TEXTS.accountant.summary, TEXTS.accountant.basisNote),
    ...(differsByInvoices(summary) ? [byInvoices] : []),
    taxSheet(summary),
  ];
}

export function differsByInvoices({ byPayments, byInvoices }: Figures): boolean {
  return JSON.stringify(byPayments) !== JSON.stringify(byInvoices);
}

/** Revenue less expenses without tax, for each currency. */
export function profitsOf(sums: CategorySum[], own: string): { currency: string; net_profit: string }[] {
  return currenciesOf(sums, own).map((currency) => {
    const profit = total(signed(sums.filter((sum) => sum.currency === currency)), 'net');
    return { currency, net_profit: fixed(profit, currency) };
  });
}

function profitSheet(summary: Summary, sums: CategorySum[], title: Label, note: Label): Sheet {
  const { locale, catalog } = summary;
  const lines = (own: CategorySum[]): Cell[][] =>
    own.map((sum) =>
      row('plain', say(locale, categoryLabel(catalog, sum.side, sum.category)), amounts([sum], sum.currency)),
    );
  return page(summary, title, sections(summary, sums, { lines, result: TEXTS.accountant.profit, figures: amounts }), [
    note,
  ]);
}

function taxSheet(summary: Summary): Sheet {
  const { locale, tax } = summary;
  const shares = tax.shares.map((share) => ({ ...share, net: Exact.sub(share.gross, share.tax).toFixed() }));
  const rows = sections(summary, shares, {
    lines: (own) => [...new Set(own.map(({ rate }) => rate))].flatMap((rate) => rateLines(own, rate, locale)),
    result: TEXTS.accountant.balance,
    figures: (_, currency) => {
      const due = tax.rows.find((each) => each.currency === currency)?.due ?? null;
      return [{ value: null }, { value: due, format: 'money' }, { value: null }];
    },
  });
  const hasAssumed = shares.some(({ origin }) => origin === 'assumed');
  return page(summary, TAX.label, rows, [...tax.notes, ...(hasAssumed ? [TEXTS.accountant.assumedNote] : [])]);
}

function sections<Line extends Amounts>(
  summary: Summary,
  all: Line[],
  { lines, result, figures }: Layout<Line>,
): Cell[][] {
  const { locale, tables, hasProfit } = summary;
  return currenciesOf(all, summary.currency).flatMap((currency) => {
    const inCurrency = all.filter((line) => line.currency === currency);
    const named = (label: Label): string => `${say(locale, label)} (${currency})`;
    const lists = tables.flatMap((table) => {
      const own = inCurrency.filter(({ side }) => side === table.key);
      const sum = row('total', say(locale, TEXTS.accountant.total), amounts(own, currency));
      return [heading(locale, named(table.label)), ...lines(own), sum, []];
    });
    return hasProfit ? [...lists, row('total', named(result), figures(signed(inCurrency), currency)), [], []] : lists;
  });
}

/** A rate's whole, which is what a tax return asks for, and below it the parts that deserve a second look. */
function rateLines(all: (TaxShare & Amounts)[], rate: string | null, locale: string): Cell[][] {
  const shares = all.filter((share) => share.rate === rate);
  const currency = shares[0]?.currency ?? '';
  const name =
    rate === null
      ? say(locale, TEXTS.accountant.noRate)
      : `${say(locale, TAX_RATE.label)} ${formatPercent(rate, locale)}`;
  const parts = (['assumed', 'mixed'] as const).flatMap((origin) => {
    const part = shares.filter((share) => share.origin === origin);
    return part.length > 0 ? [row('aside', say(locale, TEXTS.accountant[origin]), amounts(part, currency))] : [];
  });
  return [row('plain', name, amounts(shares, currency)), ...parts];
}

/** With expenses below zero. */
function signed(lines: Amounts[]): Amounts[] {
  const negated = (amount: string): string => new Exact(amount).negated().toFixed();
  return lines.map((line) =>
    line.side === 'expense' ? { ...line, net: negated(line.net), tax: negated(line.tax) } : line,
  );
}

function page({ locale, period, notes }: Summary, name: Label, rows: Cell[][], more: Label[]): Sheet {
  const title: Cell = { value: `${say(locale, name)} · ${period}`, look: 'title' };
  const remarks = [...notes, ...more].map((note): Cell[] => [{ value: say(locale, note), look: 'note' }]);
  return { name: say(locale, name), rows: [[[title], ...remarks, [], ...rows]] };
}

function heading(locale: string, name: string): Cell[] {
  const labels = [NET.label, TAX.label, TEXTS.accountant.gross].map(
    (label): Cell => ({ value: say(locale, label), format: 'money' }),
  );
  return row('heading', name, labels);
}

function row(look: Cell['look'], name: string, figures: Cell[]): Cell[] {
  return [{ value: name }, ...figures].map((cell) => ({ ...cell, look }));
}

function amounts(lines: Amounts[], currency: string): Cell[] {
  const [net, tax] = [total(lines, 'net'), total(lines, 'tax')];
  return [net, tax, net.plus(tax)].map((amount) => ({ value: fixed(amount, currency), format: 'money' }));
}
