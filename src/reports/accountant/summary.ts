// The first two sheets of the accountant's workbook: profit by category, and tax by rate, each currency on its own.
import type { Decimal } from 'decimal.js';
import { NET, TAX, TAX_RATE } from '../../books/built-in/columns.js';
import { TEXTS as QUERY_TEXTS } from '../../books/query/texts.js';
import type { Table } from '../../books/table.js';
import { currencyDigits, isCurrency } from '../../language/format.js';
import { type Label, say } from '../../language/phrase.js';
import { TEXTS } from '../texts.js';
import type { Sheet } from '../xlsx.js';
import type { Cell } from '../xlsx-cells.js';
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

export function profitSheet(summary: Summary): Sheet {
  const { locale, tables, hasProfit } = summary;
  const rows = byCurrency(summary.shares, summary.currency).flatMap((shares) => {
    const [{ currency }] = shares;
    const sections = tables.flatMap((table) => {
      const own = shares.filter((share) => share.table === table.key);
      const lines = groupBy(own, ({ category }) => category ?? '')
        .map((group) => ({ name: categoryName(table, group[0].category), sums: addUp(group) }))
        .sort((a, b) => b.sums.net.comparedTo(a.sums.net));
      return [
        heading(locale, [`${say(locale, table.label)} (${currency})`]),
        ...lines.map(({ name, sums }) => [{ value: say(locale, name) }, ...amounts(sums, currency)]),
        total([say(locale, TEXTS.total)], addUp(own), currency),
        [],
      ];
    });
    return [
      ...sections,
      ...(hasProfit
        ? [total([`${say(locale, TEXTS.profit)} (${currency})`], balanceOf(shares), currency), [], []]
        : []),
    ];
  });
  return page(summary, TEXTS.summary, rows, [TEXTS.basisNote]);
}

export function taxSheet(summary: Summary): Sheet {
  const { locale, tables, hasProfit } = summary;
  const rows = byCurrency(summary.shares, summary.currency).flatMap((shares) => {
    const [{ currency }] = shares;
    const sections = tables.flatMap((table) => {
      const own = shares.filter((share) => share.table === table.key);
      const lines = groupBy(own, ({ rate, origin }) => `${rate} ${origin}`).sort(
        ([a], [b]) => Number(b.rate ?? -1) - Number(a.rate ?? -1) || b.origin.localeCompare(a.origin),
      );
      return [
        heading(locale, [`${say(locale, table.label)} (${currency})`, TAX_RATE.label]),
        ...lines.map((group): Cell[] => [
          { value: say(locale, remarkOn(group[0])) },
          { value: group[0].rate, format: 'percent' },
          ...amounts(addUp(group), currency),
        ]),
        total([say(locale, TEXTS.total), null], addUp(own), currency),
        [],
      ];
    });
    const name = `${say(locale, TEXTS.balance)} (${currency})`;
    const balance = [
      { value: name },
      { value: null },
      { value: null },
      money(balanceOf(shares).tax, currency),
      { value: null },
    ];
    return [...sections, ...(hasProfit ? [balance.map((cell): Cell => ({ ...cell, look: 'total' })), [], []] : [])];
  });
  const hasAssumed = summary.shares.some(({ origin }) => origin === 'assumed');
  return page(summary, TAX.label, rows, hasAssumed ? [TEXTS.assumedNote] : []);
}

export function fixed(amount: Decimal, currency: string): string {
  return amount.toFixed(Math.max(isCurrency(currency) ? currencyDigits(currency) : 2, amount.decimalPlaces()));
}

function page({ locale, period, notes }: Summary, name: Label, rows: Cell[][], more: Label[]): Sheet {
  const title: Cell = { value: `${say(locale, name)} · ${period}`, look: 'title' };
  const remarks = [...notes, ...more].map((note): Cell[] => [{ value: say(locale, note), look: 'note' }]);
  return { name: say(locale, name), rows: [[[title], ...remarks, [], ...rows]] };
}

function remarkOn({ rate, origin }: Share): Label {
  return rate === null ? TEXTS.noRate : TEXTS[origin];
}

function categoryName({ columns }: Table, category: string | null): Label {
  const options = columns.find(({ key }) => key === 'category')?.options;
  return options?.find(({ key }) => key === category)?.label ?? category ?? QUERY_TEXTS.none;
}

function heading(locale: string, names: Label[]): Cell[] {
  return [...names, NET.label, TAX.label, TEXTS.gross].map((name, index) => ({
    value: say(locale, name),
    format: index > 0 ? 'money' : 'text',
    look: 'heading',
  }));
}

function total(names: (string | null)[], sums: Sums, currency: string): Cell[] {
  return [...names.map((value) => ({ value })), ...amounts(sums, currency)].map((cell) => ({ ...cell, look: 'total' }));
}

function amounts({ net, tax, gross }: Sums, currency: string): Cell[] {
  return [net, tax, gross].map((amount) => money(amount, currency));
}

function money(amount: Decimal, currency: string): Cell {
  return { value: fixed(amount, currency), format: 'money' };
}
