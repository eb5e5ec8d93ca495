// The few shapes that pages are made of.

import type { Actor } from '../../core/auth/actor.js';
import { formatMoney, formatNumber, formatTimestamp } from '../../core/i18n/format.js';
import type { Label } from '../../core/i18n/translate.js';
import { type Content, type Html, html } from './html.js';
import type { PageContext } from './page.js';

export type Tone = 'good' | 'warn' | 'bad' | 'plain';

export interface Heading {
  label: Content;
  /** A `minor` column is left out on a phone. */
  look?: 'number' | 'minor' | 'minor number';
  sorted?: 'ascending' | 'descending';
}

export interface Item {
  title: Content;
  href?: string;
  detail?: Content;
  /** Badges and buttons. */
  end?: Content;
}

export function icon(name: string): Html {
  return html`<svg class="icon" aria-hidden="true"><use href="/console/assets/sections.svg#${name}"/></svg>`;
}

export function card(title: string, body: Content, aside?: Content): Html {
  return html`<section class="card"><header><h2>${title}</h2>${aside}</header>${body}</section>`;
}

export function columns(main: Content, beside: Content): Html {
  return html`<div class="columns"><div>${main}</div><div>${beside}</div></div>`;
}

export function link(label: Content, href: string, look: 'button' | 'button main' | '' = ''): Html {
  return html`<a class="${look}" href="${href}">${label}</a>`;
}

export function badge(label: string, tone: Tone = 'plain'): Html {
  return html`<span class="badge ${tone}">${label}</span>`;
}

export function note(text: Content): Html {
  return html`<p class="muted">${text}</p>`;
}

export function empty(text: Content): Html {
  return html`<p class="empty">${text}</p>`;
}

export function table(name: string, headings: Heading[], rows: Content[][]): Html {
  const head = headings.map(
    ({ label, look, sorted }) =>
      html`<th scope="col" class="${look}" ${sorted && html`aria-sort="${sorted}"`}>${label}</th>`,
  );
  const body = rows.map(
    (cells) => html`<tr>${cells.map((cell, index) => html`<td class="${headings[index]?.look}">${cell}</td>`)}</tr>`,
  );
  return html`<div class="table" role="region" aria-label="${name}" tabindex="0">
    <table><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table>
  </div>`;
}

export function list(items: Item[], whenEmpty?: Content): Html {
  if (items.length === 0) return empty(whenEmpty);
  const rows = items.map(
    ({ title, href, detail, end }) => html`<li>
      <div>
        ${href ? html`<a class="whole" href="${href}"><bdi>${title}</bdi></a>` : html`<div class="title">${title}</div>`}
        ${detail && html`<div class="detail">${detail}</div>`}
      </div>
      ${end && html`<div class="buttons">${end}</div>`}
    </li>`,
  );
  return html`<ul class="list">${rows}</ul>`;
}

export function facts(pairs: [name: string, value: Content][]): Html {
  return html`<dl class="facts">${pairs.map(([name, value]) => html`<dt>${name}</dt><dd dir="auto">${value}</dd>`)}</dl>`;
}

/** Parts of one line, without those that are missing. Each keeps its own direction of writing. */
export function dotted(...parts: Content[]): Html {
  return html`${parts.filter(Boolean).map((part, index) => html`${index > 0 && ' · '}<bdi>${part}</bdi>`)}`;
}

export function when({ locale, timezone }: Actor, time: Date | string): string {
  return formatTimestamp(new Date(time).toISOString(), locale, timezone);
}

/** A model call costs a fraction of a cent, which must not read as nothing. */
export function dollars({ locale }: Actor, amount: number): string {
  if (amount > 0 && amount < 0.0001) return `<\u00a0${formatMoney('0.0001', 'USD', locale)}`;
  return formatMoney(amount.toFixed(amount < 0.1 ? 4 : 2), 'USD', locale);
}

/** @deprecated It speaks only English. The first release exported it. */
export function counted({ locale }: Actor, count: number, one: string, several = `${one}s`): string {
  return `${formatNumber(count, locale)} ${count === 1 ? one : several}`;
}

/** An item for each count above zero. Its text takes `count`. */
export function counts({ say }: PageContext, end: Html, all: [count: number, text: Label, href: string][]): Item[] {
  return all.flatMap(([count, text, href]) => (count > 0 ? { title: say(text, { count }), href, end } : []));
}
