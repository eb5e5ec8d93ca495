// Files that a program stores, to attach to a record or to import, and fetches again.
import { z } from 'zod';
import { type ActionContext, defineAction } from '../actions/action.js';
import { ROLES } from '../auth/actor.js';
import { join, sql } from '../db/sql.js';
import { say } from '../i18n/translate.js';
import { Refusal } from '../refusal.js';
import { isUnrestricted, liveColumns, readableTables } from '../tables/access.js';
import { pageSize } from '../tables/actions/by-id.js';
import { oneLine } from '../tables/display.js';
import { readRows } from '../tables/rows.js';
import { columnName } from '../tables/sql.js';
import { TEXTS } from '../texts.js';
import { storeFile as store } from './store.js';

export const storeFile = defineAction({
  name: 'store_file',
  description: "Stores a file. Its id can then go into a record's file column, or be imported.",
  input: z.object({
    name: z.string().trim().min(1).max(200),
    media_type: z.string().regex(/^[\w.+-]{1,100}\/[\w.+-]{1,100}$/),
    base64: z.string(),
  }),
  roles: ['admin', 'member'],
  risk: 'write',
  keyNeeds: 'any_table',
  async run({ tx, actor }, input) {
    const bytes = Buffer.from(input.base64, 'base64');
    if (bytes.length === 0) throw new Refusal('invalid', 'The file is empty.');
    const name = oneLine(input.name.replace(/[/\\]/g, '_'), 200) || 'file';
    const file = await store(tx, actor.userId, { name, mimeType: input.media_type, bytes });
    const what = say(actor.locale, TEXTS.files.title);
    return {
      data: { id: file.fileId },
      files: [file],
      card: {
        done: say(actor.locale, TEXTS.cards.saved, { what }),
        proposal: say(actor.locale, TEXTS.cards.save, { what }),
        lines: [name],
      },
    };
  },
});

export const listFiles = defineAction({
  name: 'list_files',
  description: 'Lists the files that the caller stored or had made, newest first. An admin sees those of everyone.',
  input: z.object({
    cursor: z
      .string()
      .regex(/^\d{1,9}$/)
      .nullish(),
    limit: pageSize,
  }),
  roles: ROLES,
  risk: 'read',
  keyNeeds: 'any_table',
  async run({ tx, actor }, { cursor, limit }) {
    const found = await tx.file.findMany({
      where: {
        ...(!isUnrestricted(actor) && { ownerId: actor.userId }),
        ...(cursor && { id: { lt: Number(cursor) } }),
      },
      select: { id: true, name: true, mimeType: true },
      orderBy: { id: 'desc' },
      take: limit + 1,
    });
    const rows = found.slice(0, limit).map(({ id, ...file }) => ({ fileId: id, ...file }));
    return { data: { rows, next: found.length > limit ? String(rows.at(-1)?.fileId) : null }, foreignText: true };
  },
});

export const getFile = defineAction({
  name: 'get_file',
  description: 'Fetches a file that the caller stored, or that belongs to a record which they may read.',
  input: z.object({ id: z.int32() }),
  roles: ROLES,
  risk: 'read',
  keyNeeds: 'any_table',
  async run(ctx, { id }) {
    const { actor } = ctx;
    const file = await ctx.tx.file.findUnique({ where: { id }, select: { ownerId: true, name: true, mimeType: true } });
    if (!file || !(file.ownerId === actor.userId || isUnrestricted(actor) || (await isOnRecord(ctx, id))))
      throw new Refusal('not_found', `There is no file ${id}.`, 'id');
    return { data: { id }, files: [{ fileId: id, name: file.name, mimeType: file.mimeType }] };
  },
});

async function isOnRecord(ctx: ActionContext, id: number): Promise<boolean> {
  for (const table of readableTables(ctx.catalog, ctx.actor)) {
    const columns = liveColumns(table).filter(({ type }) => type === 'file');
    const tests = columns.map((column) => sql`${columnName(column, 't')} = ${id}`);
    const { files } = table.hooks ?? {};
    if (files) tests.push(sql`t.id IN (SELECT record_id FROM (${files}) held WHERE file_id = ${id})`);
    const holds = sql`(${join(tests, ' OR ')})`;
    if (tests.length > 0 && (await readRows(ctx, table, 'read', holds, sql`LIMIT 1`)).length > 0) return true;
  }
  return false;
}
