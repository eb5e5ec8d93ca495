// Gross, net and tax on a card, shown together as one amount.
import { formatPercent } from '../../core/i18n/format.js';
import { say } from '../../core/i18n/translate.js';
import type { BooksContext } from '../../core/tables/context.js';
import { displayValue } from '../../core/tables/display.js';
import type { CardHooks } from '../../core/tables/hooks.js';
import type { Row, Table } from '../../core/tables/table.js';
import { TEXTS } from './texts.js';

const TAX_COLUMNS = ['gross_amount', 'net_amount', 'tax_amount', 'tax_rate', 'tax_assumed', 'tax_parts'];

export const TAX_CARD: CardHooks = {
  amountColumns: TAX_COLUMNS,
  amountLine,
  unremarkable: (...rows) =>
    rows.some((row) => Number(row.tax_amount) !== 0) ? ['tax_assumed', 'tax_parts'] : TAX_COLUMNS.slice(1),
};

function amountLine({ actor }: BooksContext, table: Table, row: Row, lines: Row[]): string {
  const taxed = table.lines ? lines : [row];
  const { locale } = actor;
  const [gross, net, tax] = TAX_COLUMNS.map((key) => {
    const column = table.columns.find((each) => each.key === key);
    const value = column && displayValue(column, row[key] ?? null, { ...actor, currency: String(row.currency) });
    return column && { label: say(locale, column.label), value };
  });
  if (!net || !tax || Number(row.tax_amount) === 0) return `*${gross?.value}*`;
  const [rate, otherRate] = new Set(taxed.map((each) => each.tax_rate));
  const rateWords =
    row.tax_parts || otherRate ? say(locale, TEXTS.taxRates.mixed) : rate && formatPercent(String(rate), locale);
  const assumed = taxed.every((each) => each.tax_assumed) ? TEXTS.taxRates.assumed : TEXTS.taxRates.partlyAssumed;
  const remark = [rateWords, taxed.some((each) => each.tax_assumed) && say(locale, assumed)].filter(Boolean).join(' ');
  return `*${gross?.value}* (${net.label} ${net.value} + ${tax.label} ${tax.value}${remark && `, ${remark}`})`;
}
