// What a person has laid out or driven for the business, entered for them.
import { type Field, form } from '../../../adapters/console/forms.js';
import { at, html } from '../../../adapters/console/html.js';
import { columnFields, columnsIn, dateField, requireFilled } from '../../../adapters/console/money/fields.js';
import { numberIn } from '../../../adapters/console/numbers.js';
import type { Page, PageContext, View } from '../../../adapters/console/page.js';
import { TEXTS as FRAME } from '../../../adapters/console/texts.js';
import { empty, link } from '../../../adapters/console/widgets.js';
import { fullName, PEOPLE } from '../../../core/auth/users.js';
import type { Label } from '../../../core/i18n/translate.js';
import { defaultsOf } from '../../../core/tables/records.js';
import { builtInTable } from '../../../core/tables/table.js';
import { STAFF_OUTLAY } from '../../money/index.js';
import { describeRate, recordMileage, usualMileage } from '../accounts/mileage.js';
import { TEXTS } from './texts.js';

const ASKED = ['description', 'gross_amount', 'currency', 'date', 'category', 'tax_rate', 'vendor'];

export const outlayPage: Page = {
  path: '/bills/outlay',
  async show(context) {
    const table = builtInTable(context.ctx.catalog, 'expense');
    return forPerson(
      context,
      TEXTS.staff.outlay,
      await columnFields(context, table, ASKED, defaultsOf(context.ctx, table)),
    );
  },
  forms: {
    add: (context) =>
      context.perform('add_expense', {
        on_behalf_of: requireFilled(context, 'person'),
        ...columnsIn(context, builtInTable(context.ctx.catalog, 'expense')),
        payment_method: STAFF_OUTLAY.key,
      }),
  },
};

export const mileagePage: Page = {
  path: '/bills/mileage',
  show(context) {
    const { ctx, actor, say } = context;
    const usual = usualMileage(ctx.catalog);
    const hint = usual && say(TEXTS.staff.usualRate, { rate: describeRate(actor.locale, usual) });
    return forPerson(context, TEXTS.staff.mileage, [
      { name: 'distance', label: TEXTS.staff.distance, type: 'number', required: true },
      { name: 'unit', label: TEXTS.staff.unit, value: usual?.unit, options: ['km', 'mi'].map((unit) => [unit, unit]) },
      { name: 'rate', label: TEXTS.staff.rate, type: 'number', required: !usual, hint },
      dateField(context),
      { name: 'purpose', label: TEXTS.staff.purpose },
    ]);
  },
  forms: {
    add(context) {
      const { unit, date, purpose } = context.form;
      return context.perform(recordMileage.name, {
        driver: requireFilled(context, 'person'),
        distance: numberIn(context, 'distance'),
        rate: numberIn(context, 'rate', { ...context.ctx.business, isMeasure: true }),
        ...{ unit, date, purpose },
      });
    },
  },
};

async function forPerson(context: PageContext, title: Label, fields: Field[]): Promise<View> {
  const { ctx, say } = context;
  const people = await ctx.tx.user.findMany({ where: { ...PEOPLE, active: true }, orderBy: { firstName: 'asc' } });
  const options = people.map((user): [string, string] => [`#${user.id}`, fullName(user)]);
  const person: Field = { name: 'person', label: TEXTS.staff.person, options: [['', ''], ...options], required: true };
  const body =
    people.length > 0
      ? form(context, { intent: 'add', fields: [person, ...fields], submit: FRAME.buttons.save })
      : empty(link(say(TEXTS.staff.nobody), at(['people'])));
  return {
    title: say(title),
    about: say(TEXTS.staff.about),
    back: { label: say(TEXTS.staff.bills), href: at(['bills']) },
    body: html`<div class="card">${body}</div>`,
  };
}
