// What surrounds every page: the head, the menu, and a banner for what the last form did.

import { type Label, languageOf } from '../../core/i18n/translate.js';
import type { Choice } from '../../core/messaging/types.js';
import { button } from './forms.js';
import { at, type Content, chatText, type Html, html, withoutCommands } from './html.js';
import type { PageContext, View } from './page.js';
import { TEXTS } from './texts.js';
import { icon } from './widgets.js';

const MENU: (keyof typeof TEXTS.menu)[][] = [
  ['overview', 'books'],
  ['people', 'conversations', 'approvals', 'schedules'],
  ['keys', 'queues'],
];

const SHEETS = ['tokens', 'frame', 'forms', 'parts', 'figures', 'money'];
const LOGO = html`<img src="/console/assets/logo.svg" alt="" width="32" height="32">`;

export interface Place {
  /** Below /console. */
  path: string;
  hasSimulator: boolean;
}

export interface Banner {
  text: string;
  isProblem?: boolean;
  undoId?: string;
  choices?: Choice[];
}

export function frame(context: PageContext, place: Place, view: View, banner?: Banner): string {
  const { title, about, back, tools, body } = view;
  const { actor, say } = context;
  return document(
    actor.locale,
    title,
    html`<a class="skip" href="#main">${say(TEXTS.frame.skip)}</a>
      <header class="side">
        <a class="brand" href="/console">${LOGO} Kontor</a>
        <button class="open-menu" type="button" popovertarget="menu">${icon('menu')} ${say(TEXTS.frame.menu)}</button>
        ${menu(context, place)}
      </header>
      <main id="main">
        <div class="heading">
          <div>
            ${back && html`<a class="back" href="${back.href}">${icon('back')} ${back.label}</a>`}
            <h1 dir="auto">${title}</h1>
            ${about && html`<p class="muted">${about}</p>`}
          </div>
          ${tools && html`<div class="buttons">${tools}</div>`}
        </div>
        ${banner && drawBanner(context, banner)}
        ${typeof body === 'string' ? html`<p>${body}</p>` : body}
        <p class="unsaved">${say(TEXTS.frame.unsaved)} <a href="">${say(TEXTS.frame.discard)}</a></p>
      </main>`,
  );
}

/** A page for someone who may not be signed in. */
export function plainPage(title: string, body: Content, locale = 'en'): string {
  return document(locale, title, html`<main class="doorstep card">${LOGO}<h1>${title}</h1>${body}</main>`);
}

function document(locale: string, title: string, body: Html): string {
  return html`<!doctype html>
<html lang="${languageOf(locale)}">
  <head>
    <meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>${title} · Kontor</title>
    <link rel="icon" href="/console/assets/logo.svg">
    ${SHEETS.map((name) => html`<link rel="stylesheet" href="/console/assets/${name}.css">`)}
  </head>
  <body>${body}</body>
</html>`.markup;
}

function menu({ actor, extensions, say }: PageContext, { path, hasSimulator }: Place): Html {
  const current = path.split('/')[1] || 'overview';
  const item = (section: string, label: Label): Html =>
    html`<li><a href="${at(section === 'overview' ? [] : [section])}" aria-current="${section === current ? 'page' : 'false'}">
      ${icon(section)} ${say(label)}</a></li>`;
  const addedBefore = (section: string): Html[] =>
    extensions.flatMap(({ menu }) => (menu?.before === section ? item(menu.section, menu.label) : []));
  return html`<nav id="menu" popover aria-label="${say(TEXTS.frame.menu)}">
    ${MENU.map((group) => html`<ul>${group.map((section) => [addedBefore(section), item(section, TEXTS.menu[section])])}</ul>`)}
    ${hasSimulator && html`<ul>${item('simulator', TEXTS.menu.simulator)}</ul>`}
    <form class="who" method="post" action="/console/sign-out">
      <span dir="auto">${actor.kind === 'operator' ? say(TEXTS.frame.operator) : actor.name}</span>
      <button class="quiet">${say(TEXTS.frame.signOut)}</button>
    </form>
  </nav>`;
}

function drawBanner({ say }: PageContext, { text, isProblem, undoId, choices = [] }: Banner): Html {
  const answers = choices.map(({ id, title, description }) =>
    button([title, description].filter(Boolean).join(' · '), { intent: 'tap', key: id }),
  );
  const buttons = undoId ? [button(say(TEXTS.buttons.undo), { intent: 'undo', key: undoId })] : answers;
  return html`<div class="banner ${isProblem && 'bad'}" role="${isProblem ? 'alert' : 'status'}">
    ${chatText(withoutCommands(text.replace(/^[✅❓] /u, '')))}
    ${buttons.length > 0 && html`<div class="buttons">${buttons}</div>`}
  </div>`;
}
