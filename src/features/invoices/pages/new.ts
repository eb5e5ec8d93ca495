// A new invoice or quote with its lines, in one form.
import { type Field, fieldsIn, hiddenFields } from '../../../adapters/console/forms.js';
import { html } from '../../../adapters/console/html.js';
import { columnFields, columnsIn, moneyIn, requireFilled } from '../../../adapters/console/money/fields.js';
import { TEXTS as MONEY } from '../../../adapters/console/money/texts.js';
import { numberIn, percentIn } from '../../../adapters/console/numbers.js';
import { idIn, type Page, type PageContext, type View } from '../../../adapters/console/page.js';
import { formatPercent } from '../../../core/i18n/format.js';
import { DESCRIPTION } from '../../../core/tables/common-columns.js';
import { builtInTable, type Row, type Value } from '../../../core/tables/table.js';
import { draftInvoice } from '../actions/drafts.js';
import { draftQuote } from '../actions/quotes.js';
import { type DocumentKind, MAX_LINES } from '../drafts.js';
import { readInvoiceSettings } from '../issuer.js';
import { TEXTS as INVOICES } from '../texts.js';
import { backToSales, headingOf, pathOf } from './document.js';
import { TEXTS } from './texts.js';

const LINES_AT_A_TIME = 3;
const ADD = { intent: 'add' };
const HEAD = {
  invoice: ['customer', 'project', 'currency', 'due_date', 'service_from', 'service_until', 'notes'],
  quote: ['customer', 'project', 'currency', 'description'],
};

export function newDocumentPage(kind: DocumentKind): Page {
  return {
    path: `/sales/${kind}s/new`,
    show: (context) => show(context, kind),
    forms: {
      async add(context) {
        if (context.form.more) return show(context, kind);
        const head = columnsIn(context, builtInTable(context.ctx.catalog, kind));
        const typed = placesIn(context).filter((place) =>
          lineFields(context, place).some(({ name }) => context.form[name]?.trim()),
        );
        const lines = (typed.length > 0 ? typed : [0]).map((place) => lineIn(context, place, head.currency));
        const input = { ...head, lines, prices_include_tax: context.form.prices === 'gross' };
        const { text, changeId, records } = await context.perform(
          (kind === 'invoice' ? draftInvoice : draftQuote).name,
          input,
        );
        return { text: headingOf(text), changeId, to: pathOf(kind, records[0]?.id) };
      },
    },
  };
}

async function show(context: PageContext, kind: DocumentKind): Promise<View> {
  const { ctx, query, say } = context;
  const given = { customer: idIn(query.customer?.slice(1)) || null };
  const prices: Field = {
    name: 'prices',
    label: TEXTS.new.prices,
    value: (await readInvoiceSettings(ctx.tx))?.pricesIncludeTax ? 'gross' : 'net',
    options: [
      ['net', TEXTS.new.net],
      ['gross', TEXTS.new.gross],
    ],
  };
  const head = (await columnFields(context, builtInTable(ctx.catalog, kind), HEAD[kind], given)).toSpliced(
    1,
    0,
    prices,
  );
  const places = placesIn(context);
  const lines = places.map(
    (place) => html`<fieldset><legend>${say(TEXTS.new.line, { number: place + 1 })}</legend>
      <div class="fields">${fieldsIn(context, ADD, lineFields(context, place))}</div></fieldset>`,
  );
  return {
    title: say(TEXTS.new[kind]),
    back: backToSales(context),
    body: html`<form class="card rows" method="post">
      ${hiddenFields({ ...ADD, lines: places.length })}
      <div class="fields">${fieldsIn(context, ADD, head)}</div>${lines}
      <div class="buttons">
        <button class="main">${say(TEXTS.new.save)}</button>
        ${places.length < MAX_LINES && html`<button name="more" value="true" formnovalidate>${say(TEXTS.new.moreLines)}</button>`}
      </div>
    </form>`,
  };
}

function placesIn({ form }: PageContext): number[] {
  const count = (idIn(form.lines) || LINES_AT_A_TIME) + (form.more ? LINES_AT_A_TIME : 0);
  return [...Array(Math.min(count, MAX_LINES)).keys()];
}

function lineFields({ ctx, actor, say }: PageContext, place: number): Field[] {
  const { quantity, unit, unitPrice } = INVOICES.columns;
  const hint = say(TEXTS.new.usualRate, { rate: formatPercent(ctx.business.taxRate, actor.locale) });
  return [
    { name: `what${place}`, label: DESCRIPTION.label, isWide: true },
    { name: `quantity${place}`, label: quantity, type: 'number' },
    { name: `unit${place}`, label: unit },
    { name: `price${place}`, label: unitPrice, type: 'number' },
    { name: `rate${place}`, label: MONEY.words.taxRate, type: 'number', hint },
  ];
}

function lineIn(context: PageContext, place: number, currency?: Value): Row {
  const description = requireFilled(context, `what${place}`);
  requireFilled(context, `price${place}`);
  return {
    description,
    quantity: numberIn(context, `quantity${place}`, { ...context.ctx.business, isMeasure: true }) ?? null,
    unit: context.form[`unit${place}`]?.trim() || null,
    unit_price: moneyIn(context, `price${place}`, currency),
    tax_rate: percentIn(context, `rate${place}`) ?? null,
  };
}
