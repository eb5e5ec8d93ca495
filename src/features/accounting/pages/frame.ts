// What the pages under Reports share: their tabs, and the period that stays chosen from one to the next.
import { field } from '../../../adapters/console/forms.js';
import { at, type Content, type Html, html } from '../../../adapters/console/html.js';
import type { Page, PageContext } from '../../../adapters/console/page.js';
import { type CalendarUnit, calendarSpan, parsePeriod, shiftSpan, showPeriod } from '../../../core/query/period.js';
import { today } from '../../../core/tables/context.js';
import { TEXTS } from './texts.js';

type Tab = keyof typeof TEXTS.tabs;

/** How many of each are offered. Any other period can be named in the address. */
const OFFERED: [CalendarUnit, number][] = [
  ['quarter', 12],
  ['year', 10],
  ['month', 36],
];

interface Report extends Pick<Page, 'forms'> {
  /** It is about a span of days, about the end of one, or about neither. */
  time?: 'span' | 'end';
  draw(context: PageContext): Promise<Content>;
}

export function reportPage(tab: Tab, { time, draw, forms }: Report): Page {
  return {
    path: tab === 'tax' ? '/reports' : `/reports/${tab}`,
    forms,
    async show(context) {
      const { say, query } = context;
      const tabs = Object.entries(TEXTS.tabs).map(
        ([each, label]) =>
          html`<a class="button" href="${tabAt(each, query.period)}" aria-current="${each === tab ? 'page' : 'false'}">${say(label)}</a>`,
      );
      return {
        title: say(TEXTS.tabs[tab]),
        body: [
          html`<nav class="tabs" aria-label="${say(TEXTS.reports.title)}">${tabs}</nav>`,
          time && periodForm(context, tab, time),
          await draw(context),
        ],
      };
    },
  };
}

export function tabAt(tab: string, period?: string): string {
  return at(tab === 'tax' ? ['reports'] : ['reports', tab], { period });
}

/** This quarter, until another is chosen. */
export function periodIn({ ctx, query }: PageContext): string {
  return query.period || calendarSpan('quarter', shiftSpan('quarter', today(ctx), 0)).name;
}

export function namePeriod({ ctx, actor }: PageContext, period: string): string {
  return showPeriod(parsePeriod(period, ctx.at, actor.timezone), actor.locale);
}

export async function reportData<Row>({ perform }: PageContext, name: string, period?: string): Promise<Row[]> {
  return (await perform(`report_${name}`, { period: period || null })).data as Row[];
}

function periodForm(context: PageContext, tab: Tab, time: Report['time']): Html {
  const { ctx, query, say } = context;
  const offered = OFFERED.flatMap(([unit, count]) =>
    Array.from({ length: count }, (_, back) => calendarSpan(unit, shiftSpan(unit, today(ctx), -back)).name),
  );
  const options = [...new Set([...offered, periodIn(context)])].map((name): [string, string] => [
    name,
    namePeriod(context, name),
  ]);
  const period =
    time === 'span'
      ? { label: TEXTS.reports.period, value: periodIn(context), options }
      : {
          label: TEXTS.reports.asOf,
          value: query.period,
          options: [['', say(TEXTS.reports.today)] as [string, string], ...options],
        };
  return html`<form class="filters period" action="${tabAt(tab)}">
    ${field(context, 'period', { name: 'period', ...period })}<button>${say(TEXTS.reports.show)}</button></form>`;
}
