// What surrounds every page: the head, the menu, and a banner for what the last form did.
import type { Actor } from '../../core/auth/actor.js';
import type { Choice } from '../../core/messaging/types.js';
import type { ConsoleExtension } from './extension.js';
import { button } from './forms.js';
import { at, type Content, chatText, type Html, html } from './html.js';
import type { View } from './page.js';
import { icon } from './widgets.js';

const MENU: [section: string, label: string][][] = [
  [
    ['', 'Overview'],
    ['books', 'Books'],
    ['people', 'People'],
    ['conversations', 'Conversations'],
    ['approvals', 'Approvals'],
    ['schedules', 'Schedules'],
  ],
  [
    ['keys', 'API keys'],
    ['queues', 'Queues'],
  ],
];

const SHEETS = ['tokens', 'frame', 'forms', 'parts', 'figures'];
const LOGO = html`<img src="/console/assets/logo.svg" alt="" width="32" height="32">`;

export interface Place {
  /** Below /console. */
  path: string;
  actor: Actor;
  hasSimulator: boolean;
  extensions: ConsoleExtension[];
}

export interface Banner {
  text: string;
  isProblem?: boolean;
  undoId?: string;
  choices?: Choice[];
}

export function frame(place: Place, { title, about, back, tools, body }: View, banner?: Banner): string {
  return document(
    title,
    html`<a class="skip" href="#main">Skip to the page</a>
      <header class="side">
        <a class="brand" href="/console">${LOGO} Kontor</a>
        <button class="open-menu" type="button" popovertarget="menu">${icon('menu')} Menu</button>
        ${menu(place)}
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
        ${banner && drawBanner(banner)}
        ${typeof body === 'string' ? html`<p>${body}</p>` : body}
      </main>`,
  );
}

/** A page for someone who may not be signed in. */
export function plainPage(title: string, body: Content): string {
  return document(title, html`<main class="doorstep card">${LOGO}<h1>${title}</h1>${body}</main>`);
}

function document(title: string, body: Html): string {
  return html`<!doctype html>
<html lang="en">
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

function menu({ path, actor, hasSimulator, extensions }: Place): Html {
  const current = path.split('/')[1];
  const item = ([section, label]: [string, string]): Html =>
    html`<li><a href="${at(section ? [section] : [])}" aria-current="${section === current ? 'page' : 'false'}">
      ${icon(section || 'overview')} ${label}</a></li>`;
  const addedBefore = (section: string): Html[] =>
    extensions.flatMap(({ menu }) => (menu?.before === section ? item([menu.section, menu.label]) : []));
  return html`<nav id="menu" popover aria-label="Sections">
    ${MENU.map((group) => html`<ul>${group.map((entry) => [addedBefore(entry[0]), item(entry)])}</ul>`)}
    ${hasSimulator && html`<ul>${item(['simulator', 'Simulator'])}</ul>`}
    <form class="who" method="post" action="/console/sign-out">
      <span dir="auto">${actor.kind === 'operator' ? 'Operator' : actor.name}</span>
      <button class="quiet">Sign out</button>
    </form>
  </nav>`;
}

function drawBanner({ text, isProblem, undoId, choices = [] }: Banner): Html {
  const answers = choices.map(({ id, title, description }) =>
    button([title, description].filter(Boolean).join(' · '), { intent: 'tap', key: id }),
  );
  const buttons = undoId ? [button('Undo', { intent: 'undo', key: undoId })] : answers;
  return html`<div class="banner ${isProblem && 'bad'}" role="${isProblem ? 'alert' : 'status'}">
    ${chatText(text.replace(/^[✅❓] /u, ''))}
    ${buttons.length > 0 && html`<div class="buttons">${buttons}</div>`}
  </div>`;
}
