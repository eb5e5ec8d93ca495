// The search and the filters above a table.
import type { Label } from '../../../core/i18n/translate.js';
import { readPage } from '../../../core/query/pages.js';
import { calendarSpan, showPeriod } from '../../../core/query/period.js';
import type { Column, Table } from '../../../core/tables/table.js';
import { type Field, field } from '../forms.js';
import { at, type Html, html } from '../html.js';
import type { PageContext } from '../page.js';
import { TEXTS } from '../texts.js';
import { link } from '../widgets.js';
import { filterableColumns, filterIn, IS, listingOf, NONE } from './filter.js';
import { optionsFor } from './record-fields.js';

const MAX_MONTHS = 600;
const PERIODS = {
  this_month: TEXTS.periods.thisMonth,
  last_month: TEXTS.periods.lastMonth,
  this_quarter: TEXTS.periods.thisQuarter,
  last_quarter: TEXTS.periods.lastQuarter,
  this_year: TEXTS.periods.thisYear,
  last_year: TEXTS.periods.lastYear,
};

export async function filterForm(context: PageContext, table: Table): Promise<Html> {
  const { say } = context;
  const { sort, order, ...filter } = filterIn(context);
  const choices: Field[] = [];
  for (const column of filterableColumns(table)) choices.push(await choiceOf(context, column));
  const main: Field[] = [{ name: 'q', label: TEXTS.records.search, type: 'search' }];
  const more = choices.slice(1);
  if (table.dateColumn) {
    main.push({ name: 'period', label: TEXTS.records.period, options: await periodsOf(context, table) });
    more.unshift(
      { name: 'from', label: TEXTS.records.from, type: 'date' },
      { name: 'to', label: TEXTS.records.to, type: 'date' },
    );
  }
  const draw = (each: Field): Html => {
    const value = filter[each.name];
    // A filter that came by a link stays in view, even if its list does not offer it.
    const isOdd = value && each.options?.every(([key]) => key !== value);
    return field(context, each.name, {
      ...each,
      value,
      options: isOdd ? [...(each.options ?? []), [value, value]] : each.options,
    });
  };
  const search = html`<button>${say(TEXTS.records.search)}</button>`;
  return html`<form class="filters" role="search">
    ${hiddenInputs({ sort, order })}${[...main, ...choices.slice(0, 1)].map(draw)}
    ${search}
    ${Object.keys(filter).length > 0 && link(say(TEXTS.records.clear), at(['books', table.key]), 'button')}
    ${
      more.length > 0 &&
      html`<details ${more.some(({ name }) => filter[name]) && 'open'}>
        <summary>${say(TEXTS.records.moreFilters)}</summary><div class="filters">${more.map(draw)}${search}</div>
      </details>`
    }
  </form>`;
}

export function hiddenInputs(values: Record<string, string | undefined>): Html[] {
  return Object.entries(values).flatMap(([name, value]) =>
    value ? html`<input type="hidden" name="${name}" value="${value}">` : [],
  );
}

async function choiceOf(context: PageContext, column: Column): Promise<Field> {
  const present: Field['options'] = column.type === 'file' ? [['true', TEXTS.records.present]] : undefined;
  const archived = (column.options ?? []).filter((option) => option.archived);
  const options: Field['options'] = [
    ['', TEXTS.records.any],
    [NONE, TEXTS.records.none],
    ...(present ?? (await optionsFor(context, column)) ?? []),
    ...archived.map(({ key, label }): [string, Label] => [key, label]),
  ];
  return { name: IS + column.key, label: column.label, options };
}

/** The usual ones, and then each month that has a record. */
async function periodsOf(context: PageContext, table: Table): Promise<Field['options']> {
  const month = `month(${table.dateColumn})`;
  const query = { table: table.key, group_by: [month], order_by: [`${month} desc`] };
  const { rows } = await readPage(listingOf(context), query, { size: MAX_MONTHS });
  const months = rows.flatMap(([first]) => (first?.key ? calendarSpan('month', first.key) : []));
  return [
    ['', TEXTS.records.anyTime],
    ...Object.entries(PERIODS),
    ...months.map((span): [string, Label] => [span.name, showPeriod(span, context.actor.locale)]),
  ];
}
