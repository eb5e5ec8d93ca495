// Money in and out by month, on the console's overview: the same query and the same drawing as a chart in chat.
import { DateTime } from 'luxon';
import type { ConsoleExtension, OverviewPart } from '../../adapters/console/extension.js';
import { at, Html, html } from '../../adapters/console/html.js';
import type { PageContext } from '../../adapters/console/page.js';
import { card, empty, link, note, table } from '../../adapters/console/widgets.js';
import { readPage } from '../../core/query/pages.js';
import type { Query } from '../../core/query/schema.js';
import type { QueryContext } from '../../core/query/source.js';
import { readableTables } from '../../core/tables/access.js';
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

export default { overview } satisfies ConsoleExtension;

async function overview({ ctx, actor }: PageContext): Promise<OverviewPart> {
  const keys = readableTables(ctx.catalog, actor).map(({ key }) => key);
  // Another assistant may keep no money.
  if (!keys.includes('revenue') || !keys.includes('expense')) return {};
  const charts = await moneyByMonth(ctx);
  const figures = ['In this month', 'Out this month', 'Difference'].map((label, index) => ({
    label,
    amounts: charts.flatMap(({ series, show }) => [series[index]?.values.at(-1) ?? []].flat().map(show)),
  }));
  const noMoney = empty(html`No money has been booked in the last twelve months. Tell Kontor in chat, or
      ${link('import a bank statement', at(['books', 'expense', 'import'], { holds: 'bank' }))}.`);
  return { figures, main: charts.length > 0 ? charts.map(drawMoney) : card('Money in and out', noMoney) };
}

/** A chart for each currency, from the first month with money to this one. Its series are those of `SERIES`. */
async function moneyByMonth(ctx: QueryContext): Promise<Chart[]> {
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

function drawMoney(chart: Chart): Html {
  const { points, series, currency, show } = chart;
  const { svg, bottom } = drawPlot({ ...chart, series: series.slice(0, 2) }, -16);
  const themed = svg.replace(/fill="(#\w+)"/g, (whole, colour: string) =>
    TOKENS[colour] ? `fill="var(--${TOKENS[colour]})"` : whole,
  );
  const key = (token: string, label: string): Html =>
    html`<li><svg aria-hidden="true"><rect width="100%" height="100%" fill="var(--${token})"/></svg>${label}</li>`;
  const rows = points.map(({ label, context }, index) => [
    `${label} ${context}`,
    ...series.map(({ values }) => (values[index] ? show(values[index]) : '–')),
  ]);
  const headings = [{ label: 'Month' }, ...SERIES.map((label) => ({ label, look: 'number' as const }))];
  const title = `Money in and out, ${currency}`;
  return card(
    title,
    html`<svg class="chart" viewBox="0 0 ${WIDTH} ${bottom}" role="img" aria-label="${title}. The figures follow.">${new Html(themed)}</svg>
      ${note(`With tax, without own transfers, loans and other money outside profit. ${chart.notes.join(' · ')}`)}
      <details><summary>Figures by month</summary>${table(title, headings, rows.reverse())}</details>`,
    html`<ul class="legend muted">${key('money-in', 'In')}${key('money-out', 'Out')}</ul>`,
  );
}
