// Forms and buttons. Each posts to the page that it is on, with a token that lets it act once (once.ts).
import { randomUUID } from 'node:crypto';
import { type Content, type Html, html } from './html.js';
import type { PageContext } from './page.js';

export interface Target {
  /** Names the page's form. */
  intent: string;
  /** What it is about, where a page has one such form for each row. */
  key?: string | number;
}

export interface Field {
  name: string;
  label: string;
  value?: string | number | null;
  /** An input's type, or `lines` for longer text. A `number` is typed as text: write and read it with numbers.ts. */
  type?: string;
  /** Makes it a list to pick from. */
  options?: [value: string, label: string][];
  hint?: string;
  required?: boolean;
  accept?: string;
  /** It has a line to itself. */
  isWide?: boolean;
}

export interface Form extends Target {
  fields: Field[];
  submit: string;
  hidden?: Record<string, string>;
}

export const ROLE_OPTIONS: [string, string][] = [
  ['member', 'Member: adds records'],
  ['viewer', 'Viewer: only reads'],
  ['admin', 'Admin: may do everything'],
];

export function button(label: Content, target: Target, look: 'main' | 'danger' | 'quiet' | '' = ''): Html {
  return html`<form method="post">${hiddenFields({ ...target })}<button class="${look}">${label}</button></form>`;
}

/** A button that first says what it will do, for what no undo takes back. */
export function carefulButton(label: string, target: Target, warning: string): Html {
  const id = idOf(target, 'confirm');
  return html`<button class="danger" type="button" popovertarget="${id}">${label}</button>
    <div id="${id}" class="card confirm" popover role="dialog" aria-label="${label}">
      <p>${warning}</p>
      <div class="buttons">
        <button type="button" popovertarget="${id}" popovertargetaction="hide" autofocus>Cancel</button>
        ${button(`Yes, ${label.toLowerCase()}`, target, 'danger')}
      </div>
    </div>`;
}

/** After a refusal it holds what was typed, short of passwords. */
export function form({ form: posted }: PageContext, { fields, submit, hidden, ...target }: Form): Html {
  const typed = posted.intent === target.intent && posted.key === target.key?.toString() ? posted : {};
  const hasFile = fields.some(({ type }) => type === 'file');
  const kept = Object.entries(hidden ?? {}).map(([name, value]) => [name, typed[name] ?? value]);
  const drawn = fields.map((each) =>
    field(
      idOf(target, each.name),
      each.type === 'password' ? each : { ...each, value: typed[each.name] ?? each.value },
    ),
  );
  return html`<form class="fields" method="post" ${hasFile && html`enctype="multipart/form-data"`}>
    ${hiddenFields({ ...Object.fromEntries(kept), ...target })}${drawn}
    <div class="buttons"><button class="main">${submit}</button></div>
  </form>`;
}

export function field(
  id: string,
  { name, label, value, type = 'text', options, hint, required, accept, isWide }: Field,
): Html {
  const shared = html`id="${id}" name="${name}" ${required && 'required'} ${hint && html`aria-describedby="${id}-hint"`}`;
  const option = ([key, text]: [string, string]): Html =>
    html`<option value="${key}" ${key === String(value ?? '') && 'selected'}>${text}</option>`;
  const control = options
    ? html`<select ${shared}>${options.map(option)}</select>`
    : type === 'lines'
      ? html`<textarea ${shared} rows="3" dir="auto">\n${value}</textarea>`
      : html`<input ${shared} type="${type === 'number' ? 'text' : type}" value="${value}" dir="auto" autocomplete="off"
          ${accept && html`accept="${accept}"`}>`;
  return html`<div class="field ${(isWide || type === 'lines') && 'wide'}">
    <label for="${id}">${label}</label>${control}${hint && html`<small id="${id}-hint">${hint}</small>`}
  </div>`;
}

function hiddenFields(values: Record<string, string | number | undefined>): Html[] {
  return Object.entries({ ...values, once: randomUUID() }).flatMap(([name, value]) =>
    value === undefined ? [] : html`<input type="hidden" name="${name}" value="${value}">`,
  );
}

function idOf({ intent, key = '' }: Target, name: string): string {
  return encodeURIComponent(`${intent}-${key}-${name}`);
}
