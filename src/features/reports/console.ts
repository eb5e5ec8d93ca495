// Money in and out by month, on the console's overview: the same query and the same drawing as a chart in chat.
import { DateTime } from 'luxon';
import type { ConsoleExtension, OverviewPart } from '../../adapters/console/extension.js';
import { at, Html, html } from '../../adapters/console/html.js';
import { ledger } from '../../adapters/console/money/widgets.js';
import type { PageContext } from '../../adapters/console/page.js';
import { card, empty, link, note } from '../../adapters/console/widgets.js';
import { readPage } from '../../core/query/pages.js';
import type { Query } from '../../core/query/schema.js';
import type { QueryContext } from '../../core/query/source.js';
import { readableTables } from '../../core/tables/access.js';
import type { Chart } from './chart/chart.js';
import { drawPlot } from './chart/plot.js';
import { shapeCharts } from './chart/shape.js';
import { colourOf, GRID, INK, MUTED, WIDTH } from './chart/svg.js';
import { TEXTS } from './texts.js';

const MONTHS = 12;
const MAX_GROUPS = 1000;
const SERIES = [TEXTS.overview.in, TEXTS.overview.out, TEXTS.overview.difference];
/** A picture for WhatsApp has fixed colours. On a page they follow light and dark. */
const TOKENS = {
  [INK]: 'text-muted',
  [MUTED]: 'text-muted',
  [GRID]: 'line',
  [colourOf(0, {})]: 'money-in',
  [colourOf(1, {})]: 'money-out',
};

export default { overview } satisfies ConsoleExtension;

async function overview(context: PageContext): Promise<OverviewPart> {
  const { ctx, actor, say } = context;
  const keys = readableTables(ctx.catalog, actor).map(({ key }) => key);
  // Another assistant may keep no money.
  if (!keys.includes('revenue') || !keys.includes('expense')) return {};
  const charts = await moneyByMonth(ctx);
  const { title, none, import: importing } = TEXTS.overview;
  const noMoney = empty([say(none), ' ', link(say(importing), at(['books', 'expense', 'import']))]);
  return { main: charts.length > 0 ? charts.map((chart) => drawMoney(context, chart)) : card(say(title), noMoney) };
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

function drawMoney(context: PageContext, chart: Chart): Html {
  const { say } = context;
  const { points, series, currency, show } = chart;
  const { svg, bottom } = drawPlot({ ...chart, series: series.slice(0, 2) }, -16);
  const themed = svg.replace(/fill="(#\w+)"/g, (whole, colour: string) =>
    TOKENS[colour] ? `fill="var(--${TOKENS[colour]})"` : whole,
  );
  const key = (token: string, label: string): Html =>
    html`<li><svg aria-hidden="true"><rect width="100%" height="100%" fill="var(--${token})"/></svg>${label}</li>`;
  const rows = points.map((point, index) => [
    `${point.label} ${point.context}`,
    ...series.map(({ values }) => (values[index] ? show(values[index]) : '–')),
  ]);
  const title = `${say(TEXTS.overview.title)}, ${currency}`;
  return card(
    title,
    html`<svg class="chart" viewBox="0 0 ${WIDTH} ${bottom}" role="img" aria-label="${title}. ${say(TEXTS.overview.follow)}">${new Html(themed)}</svg>
      ${note(`${say(TEXTS.overview.basis)} ${chart.notes.join(' · ')}`)}
      <details><summary>${say(TEXTS.overview.byMonth)}</summary>${ledger(context, [TEXTS.overview.month], SERIES, rows.reverse())}</details>`,
    html`<ul class="legend muted">${key('money-in', say(TEXTS.overview.in))}${key('money-out', say(TEXTS.overview.out))}</ul>`,
  );
}
