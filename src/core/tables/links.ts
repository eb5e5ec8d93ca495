// From a name to the row it means. Nothing is linked on a guess: a doubtful name becomes a list to pick from.

import { fullName, PEOPLE } from '../auth/users.js';
import { fold } from '../i18n/fold.js';
import { findNamed } from '../query/search.js';
import { type Candidate, pick } from '../question.js';
import { MissingRecord, Refusal } from '../refusal.js';
import { isUnrestricted, liveColumns, readableTable } from './access.js';
import { holdsWords } from './column-types.js';
import type { WriteContext } from './context.js';
import { oneLine } from './display.js';
import { keyOf, readRow } from './rows.js';
import type { Column, Table, Value } from './table.js';

export function resolvePointer(ctx: WriteContext, column: Column, given: string): Promise<Value> {
  if (column.type === 'reference') return resolveReference(ctx, column, given);
  return column.type === 'person' ? resolvePerson(ctx, given) : resolveFile(ctx, given);
}

export async function resolveReference(ctx: WriteContext, column: Column, name: string): Promise<Value> {
  const table = readableTable(ctx.catalog, ctx.actor, column.references ?? '');
  const found = await findNamed({ ...ctx, forModel: false }, table, name, ['whole', 'words', 'typos']).catch(
    (error) => {
      if (!(error instanceof Refusal && error.code === 'not_found')) throw error;
      const way = column.required ? '' : `, or leave ${column.key} null`;
      throw new MissingRecord(table.key, `There is no ${table.key} "${name}". Add it first${way}.`);
    },
  );
  const candidates = found.map(({ id, title }) => ({ id, title: title ?? `#${id}`, description: `#${id}` }));
  for (const candidate of candidates) {
    const hasNamesake = candidates.some((other) => other !== candidate && other.title === candidate.title);
    if (hasNamesake) candidate.description = await tellApart(ctx, table, candidate.id);
  }
  const id = choose(ctx, name, candidates);
  return keyOf(table).type === 'integer' && id.length < 16 ? Number(id) : id;
}

/** The id and the other texts of a record, such as a customer's city. */
async function tellApart(ctx: WriteContext, table: Table, id: string): Promise<string> {
  const row = await readRow(ctx, table, 'read', id);
  const texts = liveColumns(table).filter((column) => column.key !== table.titleColumn && holdsWords(column));
  return oneLine([`#${id}`, ...texts.flatMap(({ key }) => row?.[key] ?? [])].join(' · '));
}

/** The id of the active user that a name, an id or "me" stands for. */
export async function resolvePerson(ctx: WriteContext, name: string): Promise<number> {
  if (fold(name) === 'me' && ctx.actor.userId !== null) return ctx.actor.userId;
  const users = await ctx.tx.user.findMany({ where: { ...PEOPLE, active: true }, orderBy: { id: 'asc' } });
  const everyone = users.map((user) => ({ id: String(user.id), title: fullName(user), description: `#${user.id}` }));
  const exact = everyone.filter(({ id, title }) => id === name.replace(/^#/, '') || fold(title) === fold(name));
  // A number is never part of a name, or a wrong id would find some other person.
  const candidates =
    exact.length > 0 || /^#?\d+$/.test(name) ? exact : everyone.filter(({ title }) => startsWords(name, title));
  if (candidates.length === 0) throw new Refusal('not_found', `No user is called "${name}".`);
  return Number(choose(ctx, name, candidates));
}

export async function resolveFile(ctx: WriteContext, given: string): Promise<number> {
  const id = /^#?(\d{1,9})$/.exec(given)?.[1];
  const owner = isUnrestricted(ctx.actor) ? {} : { ownerId: ctx.actor.userId };
  const file = id && (await ctx.tx.file.findFirst({ where: { id: Number(id), ...owner }, select: { id: true } }));
  if (!file) throw new Refusal('not_found', `You have sent no file with the id "${given}".`);
  return file.id;
}

function choose(ctx: WriteContext, name: string, candidates: Candidate[]): string {
  const [only, other] = candidates;
  if (only && !other && (only.id === name.replace(/^#/, '') || startsWords(name, only.title))) return only.id;
  return pick(ctx, { key: `name:${name}`, label: `“${name}”` }, candidates);
}

/** "Acme" and "acm" fit "Acme GmbH". "Al" does not fit "Walmart". */
function startsWords(name: string, title: string): boolean {
  const words = (text: string): string[] => fold(text).match(/[\p{L}\p{M}\p{N}]+/gu) ?? [fold(text)];
  return words(name).every((start) => words(title).some((word) => word.startsWith(start)));
}
