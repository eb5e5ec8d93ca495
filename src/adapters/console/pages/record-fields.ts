// A table's columns as the fields of a form.

import { DateTime } from 'luxon';
import type { Done, Refused } from '../../../core/actions/action.js';
import { fullName, PEOPLE } from '../../../core/auth/users.js';
import { isCurrency } from '../../../core/i18n/format.js';
import { type Label, say } from '../../../core/i18n/translate.js';
import { readPage } from '../../../core/query/pages.js';
import { isLink, targetOf } from '../../../core/query/source.js';
import { Refusal } from '../../../core/refusal.js';
import { showValue } from '../../../core/tables/card.js';
import { isNumeric, typeOf } from '../../../core/tables/column-types.js';
import { isDerived } from '../../../core/tables/hooks.js';
import { type Column, liveOptions, type Row, type Table, type Value } from '../../../core/tables/table.js';
import { TEXTS as CORE_TEXTS } from '../../../core/texts.js';
import type { Field } from '../forms.js';
import { type Notation, numberIn, percentIn, writeNumber, writePercent } from '../numbers.js';
import { NotDone, type PageContext } from '../page.js';
import { TEXTS } from '../texts.js';
import { editableColumns } from './columns.js';

/** Keeps a column apart from the form's own inputs. */
const PREFIX = 'column.';
/** With more records than this to choose from, a name is typed. */
const MAX_OPTIONS = 200;
const LONG_TEXT = 80;

const EXPECTED: Partial<Record<Column['type'], Label>> = {
  integer: TEXTS.problems.notWhole,
  date: TEXTS.problems.notADate,
  timestamp: TEXTS.problems.notADate,
  phone: TEXTS.problems.notAPhone,
  email: TEXTS.problems.notAnEmail,
};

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
    if (text === undefined || text === was) return [];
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

async function hintFor({ ctx }: PageContext, column: Column, row: Row): Promise<Label> {
  return row[column.key] ? showValue(ctx, column, row) : TEXTS.record.nameHint;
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

export async function optionsFor({ ctx, actor }: PageContext, column: Column): Promise<Field['options']> {
  if (column.type === 'choice') return liveOptions(column).map(({ key, label }) => [key, say(actor.locale, label)]);
  if (column.type === 'boolean') return Object.entries({ true: CORE_TEXTS.values.yes, false: CORE_TEXTS.values.no });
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

/** Performs a write. The tables word their refusals for a model, with column keys, so those are said again. */
export function writeRecords(context: PageContext, table: Table, action: string, input: object): Promise<Done> {
  return context.perform(action, input).catch((error) => {
    const refused = error instanceof NotDone && error.result.status === 'refused' ? error.result : undefined;
    const column = table.columns.find(({ key }) => key === refused?.field);
    const text = refused && column && plainReason(context, table, column, refused);
    if (!column || !text) throw error;
    throw new Refusal('invalid', context.say(text, { name: context.form[PREFIX + column.key] ?? '' }), column.key);
  });
}

function plainReason(
  { form }: PageContext,
  table: Table,
  column: Column,
  { code, message }: Refused,
): Label | undefined {
  const { key, type } = column;
  if (code === 'not_found' && isLink(column)) return TEXTS.problems.unknownName;
  if (code !== 'invalid') return undefined;
  if (key === table.currencyColumn && message.startsWith('currency must')) return TEXTS.problems.notACurrency;
  if (message.startsWith(`${key} must be`)) return EXPECTED[type] ?? TEXTS.problems.unfit;
  if (message.startsWith(`${key} cannot be changed`)) return TEXTS.problems.fixed;
  if (key.startsWith('tax_') && table.hooks?.derived) return TEXTS.problems.amountsDisagree;
  return form[PREFIX + key]?.trim() || !/\b[Nn]eeded\b/.test(message) ? undefined : TEXTS.problems.required;
}
