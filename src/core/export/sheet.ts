// A query's rows as a person reads them in a spreadsheet.

import { capitalise } from '../i18n/format.js';
import { say } from '../i18n/translate.js';
import type { Entry, QueryPage } from '../query/pages.js';
import { isKey, type Term } from '../query/term.js';
import { isNumeric } from '../tables/column-types.js';
import { displayValue } from '../tables/display.js';
import type { Column } from '../tables/table.js';
import type { Cell, Format } from './xlsx-cells.js';

export function formatOfColumn(column: Column): Format {
  const { type, percent } = column;
  if (percent) return 'percent';
  if (type === 'money' || type === 'date' || type === 'timestamp') return type;
  return isNumeric(column) ? 'number' : 'text';
}

/** A month or a quarter goes by its name, such as 2026-Q1. */
export function formatOf({ bucket, column }: Term): Format {
  return bucket && bucket !== 'day' ? 'text' : formatOfColumn(column);
}

function headingOf(term: Term): Cell {
  const label = capitalise(term.label);
  const unit = !term.field && term.name.includes('_percent') && term.column.key === '' ? '%' : term.column.unit;
  return { value: unit && !isKey(term) ? `${label} (${unit})` : label, format: formatOf(term), look: 'heading' };
}

function cellOf(term: Term, { value }: Entry, locale: string): Cell {
  const { column } = term;
  if (value === null) return { value };
  if (column.type === 'boolean') return { value: displayValue(column, value, { locale, timezone: 'UTC' }) };
  const option = column.options?.find(({ key }) => key === value);
  return option ? { value: say(locale, option.label) } : { value, format: formatOf(term) };
}

export async function* sheetRows(pages: AsyncIterable<QueryPage>, locale: string): AsyncGenerator<Cell[][]> {
  let isFirst = true;
  for await (const { terms, rows } of pages) {
    const cells = rows.map((row) => terms.map((term, index) => cellOf(term, row[index] as Entry, locale)));
    yield isFirst ? [terms.map(headingOf), ...cells] : cells;
    isFirst = false;
  }
}
