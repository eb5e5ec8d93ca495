// Two people may have one form open. A form with the intent `save` carries the values that it showed, so that a save
// keeps what someone else changed meanwhile, and asks before it overwrites that.
import { Refusal } from '../../core/refusal.js';
import type { Field } from './forms.js';
import type { PageContext } from './page.js';
import { TEXTS } from './texts.js';

export function snapshotOf(fields: Field[]): string {
  const stored = fields.filter(({ type }) => type !== 'password' && type !== 'file' && type !== 'checkbox');
  return String(new URLSearchParams(stored.map((field): [string, string] => [field.name, textOf(field)])));
}

export function shownIn({ form }: PageContext): Record<string, string> {
  return Object.fromEntries(new URLSearchParams(form.shown));
}

/** Brings the posted form up to date with `fields`, which hold what is stored now. */
export function mergeEdits(context: PageContext, fields: Field[]): void {
  const { form, say } = context;
  const shown = shownIn(context);
  const moved = fields.filter((field) => field.name in shown && shown[field.name] !== textOf(field));
  for (const field of moved.filter(({ name }) => form[name] === shown[name])) form[field.name] = textOf(field);
  form.shown = snapshotOf(fields);
  const clashes = moved.filter((field) => field.name in form && form[field.name] !== textOf(field));
  if (clashes.length === 0) return;
  const values = clashes.map((field) => {
    const option = field.options?.find(([key]) => key === textOf(field));
    return `${say(field.label)}: ${say(option?.[1] ?? textOf(field)) || '–'}`;
  });
  throw new Refusal('stale', say(TEXTS.problems.changedMeanwhile, { values: values.join('; ') }), clashes[0]?.name);
}

function textOf({ value }: Field): string {
  return String(value ?? '').replaceAll('\r\n', '\n');
}
