// Money in and out by month: the same query and the same drawing as a chart in chat.
import { DateTime } from 'luxon';
import { Html, html } from '../../adapters/console/html.js';
import { card, note, table } from '../../adapters/console/widgets.js';
import { readPage } from '../../core/query/pages.js';
import type { Query } from '../../core/query/schema.js';
import type { QueryContext } from '../../core/query/source.js';
import type { Chart } from './chart/chart.js';
import { drawPlot } from './chart/plot.js';
import { shapeCharts } from './chart/shape.js';
import { colourOf, GRID, INK, MUTED, WIDTH } from './chart/svg.js';

const MONTHS = 12;
const MAX_GROUPS = 1000;
const SERIES = ['In', 'Out', 'Difference'];
/** A picture for WhatsApp has fixed colours. On a page they follow light and dark. */
const TOKENS = {
  [INK]: 'text-muted',
  [MUTED]: 'text-muted',
  [GRID]: 'line',
  [colourOf(0, {})]: 'money-in',
  [colourOf(1, {})]: 'money-out',
};

/** A chart for each currency, from the first month with money to this one. Its series are those of `SERIES`. */
export async function moneyByMonth(ctx: QueryContext): Promise<Chart[]> {
  const now = DateTime.fromJSDate(ctx.at, { zone: ctx.actor.timezone });
  const since = (first?: string | null): Query => ({
    table: 'revenue',
    select: ['sum(gross_amount)'],
    group_by: ['month(date)'],
    period: `${first}..${now.endOf('month').toISODate()}`,
    compare: { table: 'expense' },
  });
  const page = await readPage(
    ctx,
    since(
      now
        .startOf('month')
        .minus({ months: MONTHS - 1 })
        .toISODate(),
    ),
    { size: MAX_GROUPS },
  );
  const monthAt = page.terms.findIndex(({ bucket }) => bucket);
  const [first] = page.rows.flatMap((row) => row[monthAt]?.key ?? []).sort();
  return first ? shapeCharts(ctx, since(first), page, 'bar') : [];
}

export function drawMoney(chart: Chart): Html {
  const { points, series, currency, show } = chart;
  const { svg, bottom } = drawPlot({ ...chart, series: series.slice(0, 2) }, -16);
  const themed = svg.replace(/fill="(#\w+)"/g, (whole, colour: string) =>
    TOKENS[colour] ? `fill="var(--${TOKENS[colour]})"` : whole,
  );
  const key = (token: string, label: string): Html =>
    html`<li><svg aria-hidden="true"><rect width="100%" height="100%" fill="var(--${token})"/></svg>${label}</li>`;
  const rows = points.map(({ label, context }, at) => [
    `${label} ${context}`,
    ...series.map(({ values }) => (values[at] ? show(values[at]) : '–')),
  ]);
  const headings = [{ label: 'Month' }, ...SERIES.map((label) => ({ label, look: 'number' as const }))];
  const title = `Money in and out, ${currency}`;
  return card(
    title,
    html`<svg class="chart" viewBox="0 0 ${WIDTH} ${bottom}" role="img" aria-label="${title}. The figures follow.">${new Html(themed)}</svg>
      ${note(`With tax, without own transfers and private money. ${chart.notes.join(' · ')}`)}
      <details><summary>Figures by month</summary>${table(title, headings, rows.reverse())}</details>`,
    html`<ul class="legend muted">${key('money-in', 'In')}${key('money-out', 'Out')}</ul>`,
  );
}
