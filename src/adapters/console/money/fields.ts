// The fields that forms about money have in common.

import { isCurrency } from '../../../core/i18n/format.js';
import { Refusal } from '../../../core/refusal.js';
import { today } from '../../../core/tables/context.js';
import { builtInTable, liveOptions, type Row, type Table, type Value } from '../../../core/tables/table.js';
import type { Field } from '../forms.js';
import { numberIn } from '../numbers.js';
import type { PageContext } from '../page.js';
import { editableColumns } from '../pages/columns.js';
import { fieldsFor, valuesIn } from '../pages/record-fields.js';
import { TEXTS as FRAME } from '../texts.js';
import { TEXTS } from './texts.js';

export const DEBT_PAYMENTS: Field = {
  name: 'kind',
  label: TEXTS.payments.kind,
  options: [
    ['payment', TEXTS.payments.payment],
    ['deposit', TEXTS.payments.deposit],
    ['refund', TEXTS.payments.refund],
  ],
};

export function dateField({ ctx }: PageContext): Field {
  return { name: 'date', label: TEXTS.words.date, type: 'date', value: today(ctx), required: true };
}

export function optionsOf(table: Table, key: string): NonNullable<Field['options']> {
  return liveOptions(table.columns.find((each) => each.key === key) ?? {}).map(({ key, label }) => [key, label]);
}

/** `currencies` are those that the party deals in. The business's own needs no field. */
export function paymentFields(context: PageContext, currencies: string[] = []): Field[] {
  const { catalog, business } = context.ctx;
  const revenue = builtInTable(catalog, 'revenue');
  const method = revenue.columns.find(({ key, archived }) => key === 'payment_method' && !archived);
  const currency = revenue.columns.find(({ key }) => key === 'currency');
  const codes = [...new Set([...currencies, business.currency])].map((code): [string, string] => [code, code]);
  const fields: (Field | false | undefined)[] = [
    { name: 'amount', label: TEXTS.words.amount, type: 'number', hint: TEXTS.payments.allIfEmpty },
    currency && codes.length > 1 && { name: 'currency', label: currency.label, options: codes },
    dateField(context),
    method && {
      name: method.key,
      label: method.label,
      value: 'bank_transfer',
      options: optionsOf(revenue, method.key),
    },
  ];
  return fields.flatMap((field) => field || []);
}

/** What `paymentFields` hold, as the actions take it. */
export function paymentIn(context: PageContext, currency: Value | undefined = context.form.currency): Row {
  const { date, payment_method: method } = context.form;
  return {
    amount: moneyIn(context, 'amount', currency),
    currency: currency ?? context.ctx.business.currency,
    date: date || null,
    payment_method: method || null,
  };
}

export function moneyIn(context: PageContext, name: string, currency?: Value): string | null {
  const { business } = context.ctx;
  const code = String(currency).trim().toUpperCase();
  return (
    numberIn(context, name, { locale: business.locale, currency: isCurrency(code) ? code : business.currency }) ?? null
  );
}

/** The fields of these columns, and then of any other that an admin has made required. */
export function columnFields(context: PageContext, table: Table, keys: string[], row: Row): Promise<Field[]> {
  const editable = editableColumns(table);
  const added = editable.filter((each) => each.required && !each.identity && !keys.includes(each.key));
  const columns = [...keys.flatMap((key) => editable.filter((each) => each.key === key)), ...added];
  return fieldsFor(context, table, columns, { ...row, currency: row.currency ?? context.ctx.business.currency });
}

/** What `columnFields` hold, as `add_<table>` takes it. */
export function columnsIn(context: PageContext, table: Table): Row {
  return Object.fromEntries(
    valuesIn(context, table, {}).map(([{ key, type }, text]) => [key, type === 'boolean' ? text === 'true' : text]),
  );
}

/** For a field that only some uses of its form need. */
export function requireFilled({ form, say }: PageContext, name: string): string {
  const text = form[name]?.trim();
  if (!text) throw new Refusal('invalid', say(FRAME.problems.required), name);
  return text;
}
