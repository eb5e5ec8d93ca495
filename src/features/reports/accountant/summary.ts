// The first two sheets of the accountant's workbook: profit by category, and tax by rate, each currency on its own.
import type { Decimal } from 'decimal.js';
import type { Sheet } from '../../../core/export/xlsx.js';
import type { Cell } from '../../../core/export/xlsx-cells.js';
import { currencyDigits, formatPercent, isCurrency } from '../../../core/i18n/format.js';
import { type Label, say } from '../../../core/i18n/translate.js';
import type { Table } from '../../../core/tables/table.js';
import { TEXTS as CORE_TEXTS } from '../../../core/texts.js';
import { NET, TAX, TAX_RATE } from '../../money/index.js';
import { TEXTS } from '../texts.js';
import { addUp, balanceOf, byCurrency, groupBy, type Share, type Sums } from './totals.js';

export interface Summary {
  locale: string;
  currency: string;
  period: string;
  /** Revenue and expense, as far as the asker may read them. */
  tables: Table[];
  shares: Share[];
  /** Whether revenue less expenses means anything: both are there, and for the same people. */
  hasProfit: boolean;
  notes: string[];
}

/** How a sheet lists one table's money in one currency, and sums up that currency. */
interface Layout {
  lines(shares: Share[], table: Table, currency: string): Cell[][];
  result: Label;
  figures(balance: Sums, currency: string): Cell[];
}

export function profitSheet(summary: Summary): Sheet {
  const lines: Layout['lines'] = (shares, table, currency) =>
    groupBy(shares, ({ category }) => category ?? '')
      .map((group) => ({ name: categoryName(table, group[0].category), sums: addUp(group) }))
      .sort((a, b) => b.sums.net.comparedTo(a.sums.net))
      .map(({ name, sums }) => [{ value: say(summary.locale, name) }, ...amounts(sums, currency)]);
  const rows = sections(summary, { lines, result: TEXTS.accountant.profit, figures: amounts });
  return page(summary, TEXTS.accountant.summary, rows, [TEXTS.accountant.basisNote]);
}

export function taxSheet(summary: Summary): Sheet {
  const lines: Layout['lines'] = (shares, _, currency) =>
    groupBy(shares, ({ rate }) => rate ?? '')
      .sort(([a], [b]) => Number(b.rate ?? -1) - Number(a.rate ?? -1))
      .flatMap((group) => rateLines(group, currency, summary.locale));
  const figures: Layout['figures'] = ({ tax }, currency) => [{ value: null }, money(tax, currency), { value: null }];
  const rows = sections(summary, { lines, result: TEXTS.accountant.balance, figures });
  const hasAssumed = summary.shares.some(({ origin }) => origin === 'assumed');
  return page(summary, TAX.label, rows, hasAssumed ? [TEXTS.accountant.assumedNote] : []);
}

function sections(summary: Summary, { lines, result, figures }: Layout): Cell[][] {
  const { locale, tables, hasProfit } = summary;
  return byCurrency(summary.shares, summary.currency).flatMap((shares) => {
    const [{ currency }] = shares;
    const named = (label: Label): string => `${say(locale, label)} (${currency})`;
    const lists = tables.flatMap((table) => {
      const own = shares.filter((share) => share.table === table.key);
      const sum = row('total', say(locale, TEXTS.accountant.total), amounts(addUp(own), currency));
      return [heading(locale, named(table.label)), ...lines(own, table, currency), sum, []];
    });
    return hasProfit ? [...lists, row('total', named(result), figures(balanceOf(shares), currency)), [], []] : lists;
  });
}

/** A rate's whole, which is what a tax return asks for, and below it the parts that deserve a second look. */
function rateLines(shares: [Share, ...Share[]], currency: string, locale: string): Cell[][] {
  const [{ rate }] = shares;
  const name =
    rate === null
      ? say(locale, TEXTS.accountant.noRate)
      : `${say(locale, TAX_RATE.label)} ${formatPercent(rate, locale)}`;
  const parts = (['assumed', 'mixed'] as const).flatMap((origin) => {
    const part = shares.filter((share) => share.origin === origin);
    return part.length > 0 ? [row('aside', say(locale, TEXTS.accountant[origin]), amounts(addUp(part), currency))] : [];
  });
  return [row('plain', name, amounts(addUp(shares), currency)), ...parts];
}

export function fixed(amount: Decimal, currency: string): string {
  return amount.toFixed(Math.max(isCurrency(currency) ? currencyDigits(currency) : 2, amount.decimalPlaces()));
}

function page({ locale, period, notes }: Summary, name: Label, rows: Cell[][], more: Label[]): Sheet {
  const title: Cell = { value: `${say(locale, name)} · ${period}`, look: 'title' };
  const remarks = [...notes, ...more].map((note): Cell[] => [{ value: say(locale, note), look: 'note' }]);
  return { name: say(locale, name), rows: [[[title], ...remarks, [], ...rows]] };
}

function categoryName({ columns }: Table, category: string | null): Label {
  const options = columns.find(({ key }) => key === 'category')?.options;
  return options?.find(({ key }) => key === category)?.label ?? category ?? CORE_TEXTS.answers.none;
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

function amounts({ net, tax, gross }: Sums, currency: string): Cell[] {
  return [net, tax, gross].map((amount) => money(amount, currency));
}

function money(amount: Decimal, currency: string): Cell {
  return { value: fixed(amount, currency), format: 'money' };
}
