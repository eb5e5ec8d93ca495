// A table's columns as the fields of a form.

import { DateTime } from 'luxon';
import { fullName, PEOPLE } from '../../../core/auth/users.js';
import { isCurrency } from '../../../core/i18n/format.js';
import { say } from '../../../core/i18n/translate.js';
import { readPage } from '../../../core/query/pages.js';
import { targetOf } from '../../../core/query/source.js';
import { liveColumns } from '../../../core/tables/access.js';
import { showValue } from '../../../core/tables/card.js';
import { isNumeric, typeOf } from '../../../core/tables/column-types.js';
import { isDerived } from '../../../core/tables/hooks.js';
import { type Column, liveOptions, type Row, type Table, type Value } from '../../../core/tables/table.js';
import type { Field } from '../forms.js';
import { type Notation, numberIn, percentIn, writeNumber, writePercent } from '../numbers.js';
import type { PageContext } from '../page.js';

/** Keeps a column apart from the form's own inputs. */
const PREFIX = 'column.';
/** With more records than this to choose from, a name is typed. */
const MAX_OPTIONS = 200;
const LONG_TEXT = 80;

export function editableColumns(table: Table): Column[] {
  return liveColumns(table).filter(({ system, type }) => !system && type !== 'file');
}

export async function fieldsFor(context: PageContext, table: Table, columns: Column[], row: Row): Promise<Field[]> {
  const fields: Field[] = [];
  for (const column of columns) {
    const value = toText(context, column, row[column.key] ?? null, row[table.currencyColumn ?? '']);
    const options = await optionsFor(context, column);
    // A choice that has been archived since, or a user who has left, stays until it is changed.
    if (options && value && !options.some(([key]) => key === value)) options.push([value, value]);
    const isLong =
      column.type === 'text' &&
      (value.length > LONG_TEXT || value.includes('\n') || /^(notes|text|address)$/.test(column.key));
    const unit = column.percent ? '%' : column.unit;
    fields.push({
      name: PREFIX + column.key,
      input: column.key,
      label: say(context.actor.locale, column.label) + (unit ? ` (${unit})` : ''),
      value,
      type: isLong ? 'lines' : typeOf(column).input,
      options: options && [['', ''], ...options],
      required: column.required && !isDerived(table, column),
      hint: column.type === 'reference' && !options ? await hintFor(context, column, row) : undefined,
      isWide: column.key === table.titleColumn,
    });
  }
  return fields;
}

/** The columns whose text in the form differs from `before`, as the actions take them. */
export function valuesIn(context: PageContext, table: Table, before: Record<string, string>): [Column, string][] {
  const { form } = context;
  return editableColumns(table).flatMap((column): [Column, string][] => {
    const [text, was = ''] = [form[PREFIX + column.key], before[PREFIX + column.key]];
    if (text === undefined || text === was.replaceAll('\r\n', '\n')) return [];
    if (!isNumeric(column) || !text.trim()) return [[column, text]];
    const read = column.percent ? percentIn : numberIn;
    const notation = notationOf(context, column, form[PREFIX + table.currencyColumn]);
    return [[column, read(context, PREFIX + column.key, notation) ?? '']];
  });
}

function notationOf({ ctx: { business } }: PageContext, { type }: Column, currency?: Value): Notation {
  const code = String(currency).trim().toUpperCase();
  return {
    locale: business.locale,
    currency: isCurrency(code) ? code : business.currency,
    isMeasure: type === 'decimal',
  };
}

async function hintFor({ ctx }: PageContext, column: Column, row: Row): Promise<string> {
  return row[column.key] ? showValue(ctx, column, row) : 'A name, or # and its number';
}

function toText(context: PageContext, column: Column, value: Value, currency?: Value): string {
  const { actor } = context;
  if (value === null) return '';
  const text = String(value);
  if (isNumeric(column))
    return (column.percent ? writePercent : writeNumber)(text, notationOf(context, column, currency));
  if (column.type === 'reference' || column.type === 'person') return `#${text}`;
  if (column.type !== 'timestamp') return text;
  return DateTime.fromISO(text, { zone: column.wallClock ? 'utc' : actor.timezone }).toFormat("yyyy-MM-dd'T'HH:mm");
}

async function optionsFor({ ctx, actor }: PageContext, column: Column): Promise<Field['options']> {
  if (column.type === 'choice') return liveOptions(column).map(({ key, label }) => [key, say(actor.locale, label)]);
  if (column.type === 'boolean') return Object.entries({ true: 'Yes', false: 'No' });
  if (column.type === 'person') {
    const users = await ctx.tx.user.findMany({ where: { ...PEOPLE, active: true }, orderBy: { firstName: 'asc' } });
    return users.map((user) => [`#${user.id}`, fullName(user)]);
  }
  const target = targetOf(ctx, column);
  if (!target?.titleColumn) return undefined;
  const select = [...new Set([...target.primaryKey, target.titleColumn])];
  const { rows, next } = await readPage(ctx, { table: target.key, select }, { size: MAX_OPTIONS });
  if (next) return undefined;
  const options = rows.map(([id, title = id]): [string, string] => [
    `#${id?.key}`,
    String(title?.value ?? `#${id?.key}`),
  ]);
  return options.sort(([, one], [, other]) => one.localeCompare(other, actor.locale));
}
