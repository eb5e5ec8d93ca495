// Forms and buttons. Each posts to the page that it is on, with a token that lets it act once (once.ts).

import { randomUUID } from 'node:crypto';
import type { Label } from '../../core/i18n/translate.js';
import { snapshotOf } from './edits.js';
import { type Content, type Html, html } from './html.js';
import type { PageContext } from './page.js';
import { TEXTS } from './texts.js';

export interface Target {
  /** Names the page's form. `save` is for one that edits what is stored: see edits.ts. */
  intent: string;
  /** What it is about, where a page has one such form for each row. */
  key?: string | number;
}

export interface Field {
  name: string;
  /** What the action calls it, if not `name`. A refusal that names it is shown at this field. */
  input?: string;
  label: Label;
  value?: string | number | null;
  /** An input's type, or `lines` for longer text. A `number` is typed as text: write and read it with numbers.ts. */
  type?: string;
  /** Makes it a list to pick from. */
  options?: [value: string, label: Label][];
  hint?: Label;
  required?: boolean;
  accept?: string;
  /** It has a line to itself. */
  isWide?: boolean;
}

export interface Form extends Target {
  fields: Field[];
  submit: Label;
  hidden?: Record<string, string>;
}

export const ROLE_OPTIONS: [string, Label][] = Object.entries(TEXTS.roleChoices);

export function button(label: Content, target: Target, look: 'main' | 'danger' | 'quiet' | '' = ''): Html {
  return html`<form method="post">${hiddenFields({ ...target })}<button class="${look}">${label}</button></form>`;
}

/** A button that first says what it will do, for what no undo takes back. */
export function carefulButton({ say }: PageContext, label: string, target: Target, warning: string): Html {
  const id = idOf(target, 'confirm');
  return html`<button class="danger" type="button" popovertarget="${id}">${label}</button>
    <div id="${id}" class="card confirm" popover role="dialog" aria-label="${label}">
      <p>${warning}</p>
      <div class="buttons">
        <button type="button" popovertarget="${id}" popovertargetaction="hide" autofocus>${say(TEXTS.buttons.cancel)}</button>
        ${button(say(TEXTS.buttons.confirm, { action: label.charAt(0).toLowerCase() + label.slice(1) }), target, 'danger')}
      </div>
    </div>`;
}

/** After a refusal it holds what was typed, short of passwords, and the reason at its field. */
export function form(context: PageContext, { fields, submit, hidden, ...target }: Form): Html {
  const { form: posted, problem, say } = context;
  const wasSent = isPosted(context, target);
  const typed = wasSent ? posted : {};
  const hasFile = fields.some(({ type }) => type === 'file');
  if (wasSent) context.storedFields = fields;
  // A form that was refused as out of date starts from what the page shows now.
  const kept = Object.entries(hidden ?? {}).map(([name, value]) => [
    name,
    problem?.code === 'stale' ? value : (typed[name] ?? value),
  ]);
  const isEditor = target.intent === 'save';
  if (isEditor) kept.push(['shown', typed.shown ?? snapshotOf(fields)]);
  return html`<form class="fields ${isEditor && 'editor'}" method="post" ${hasFile && html`enctype="multipart/form-data"`}>
    ${hiddenFields({ ...Object.fromEntries(kept), ...target })}${fieldsIn(context, target, fields)}
    <div class="buttons"><button class="main">${say(submit)}</button></div>
  </form>`;
}

/** Some of a form's fields, for a page that lays them out by itself. */
export function fieldsIn(context: PageContext, target: Target, fields: Field[]): Html[] {
  const { problem, say } = context;
  const wasSent = isPosted(context, target);
  const typed = wasSent ? context.form : {};
  const blamed =
    wasSent &&
    fields.find(({ name, input = name }) => problem?.field === name || `.${problem?.field}`.endsWith(`.${input}`));
  if (problem && blamed) problem.shownAt = say(blamed.label);
  return fields.map((each) =>
    field(
      context,
      idOf(target, each.name),
      each.type === 'password' ? each : { ...each, value: typed[each.name] ?? each.value },
      each === blamed ? problem?.message : undefined,
    ),
  );
}

function isPosted({ form }: PageContext, { intent, key }: Target): boolean {
  return form.intent === intent && form.key === key?.toString();
}

export function field(
  { say }: PageContext,
  id: string,
  { name, label, value, type = 'text', options, hint, required, accept, isWide }: Field,
  error?: string,
): Html {
  const described = [error && `${id}-error`, hint && `${id}-hint`].filter(Boolean).join(' ');
  const shared = html`id="${id}" name="${name}" ${required && 'required'} ${error && html`aria-invalid="true" autofocus`}
    ${described && html`aria-describedby="${described}"`}`;
  const option = ([key, text]: [string, Label]): Html =>
    html`<option value="${key}" ${key === String(value ?? '') && 'selected'}>${say(text)}</option>`;
  const control = options
    ? html`<select ${shared}>${options.map(option)}</select>`
    : type === 'lines'
      ? html`<textarea ${shared} rows="3" dir="auto">\n${value}</textarea>`
      : html`<input ${shared} type="${type === 'number' ? 'text' : type}" value="${value}" dir="auto" autocomplete="off"
          ${accept && html`accept="${accept}"`}>`;
  return html`<div class="field ${(isWide || type === 'lines') && 'wide'}">
    <label for="${id}">${say(label)}</label>${control}
    ${error && html`<p class="error" id="${id}-error">${error}</p>`}
    ${hint && html`<small id="${id}-hint">${say(hint)}</small>`}
  </div>`;
}

export function hiddenFields(values: Record<string, string | number | undefined>): Html[] {
  return Object.entries({ ...values, once: randomUUID() }).flatMap(([name, value]) =>
    value === undefined ? [] : html`<input type="hidden" name="${name}" value="${value}">`,
  );
}

function idOf({ intent, key = '' }: Target, name: string): string {
  return encodeURIComponent(`${intent}-${key}-${name}`);
}
