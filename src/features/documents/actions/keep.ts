// Actions that store the files and contacts that people send.
import { z } from 'zod';
import { defineAction } from '../../../core/actions/action.js';
import { ROLES } from '../../../core/auth/actor.js';
import { parsePhone } from '../../../core/auth/phone.js';
import { sql } from '../../../core/db/sql.js';
import { isSameFile } from '../../../core/files/store.js';
import { say } from '../../../core/i18n/translate.js';
import { Refusal } from '../../../core/refusal.js';
import { liveColumns, writableTable } from '../../../core/tables/access.js';
import { addAction } from '../../../core/tables/actions/add.js';
import { recordName } from '../../../core/tables/card.js';
import { oneLine } from '../../../core/tables/display.js';
import { resolveFile } from '../../../core/tables/links.js';
import { addRecord } from '../../../core/tables/records.js';
import { idOf, readRows } from '../../../core/tables/rows.js';
import { TEXTS as CORE_TEXTS } from '../../../core/texts.js';
import { Booking } from './booking.js';
import { book } from './receipts.js';
import { alreadyIn } from './save-receipt.js';

const MAX_TITLE_LENGTH = 60;
const MAX_SUMMARY_LENGTH = 900;
const MAX_MENTIONS_LENGTH = 400;

export const bookReceipt = defineAction({
  name: 'book_receipt',
  description: 'Saves what was read from a receipt, with the file attached, unless the books already have it.',
  input: Booking,
  roles: ROLES,
  risk: 'write',
  savesForeignText: true,
  run: book,
});

export const keepDocument = defineAction({
  name: 'keep_document',
  description: 'Files a document that was sent.',
  input: z.object({
    file_id: z.int32(),
    title: z.string(),
    summary: z.string().nullish(),
    mentions: z.array(z.string()).nullish(),
  }),
  roles: ROLES,
  risk: 'write',
  savesForeignText: true,
  async run(ctx, input) {
    const { locale } = ctx.actor;
    const table = writableTable(ctx.catalog, ctx.actor, 'document');
    const file = await resolveFile(ctx, String(input.file_id));
    const [twin] = await readRows(ctx, table, 'read', isSameFile(sql`t.file`, file), sql`LIMIT 1`);
    if (twin) throw await alreadyIn(ctx, table, twin);
    const title = oneLine(input.title, MAX_TITLE_LENGTH) || say(locale, table.label);
    const summary = oneLine(input.summary ?? '', MAX_SUMMARY_LENGTH) || null;
    const mentions = oneLine([...new Set(input.mentions)].join(' · '), MAX_MENTIONS_LENGTH) || null;
    const row = await addRecord(ctx, table, { values: { title }, system: { summary, mentions, file } });
    const id = idOf(table, row);
    const details = table.columns.filter(({ key }) => ['summary', 'mentions'].includes(key) && row[key]);
    return {
      data: { id },
      records: [{ table: table.key, id }],
      card: {
        done: say(locale, CORE_TEXTS.cards.saved, { what: recordName(locale, table, id) }),
        proposal: say(locale, CORE_TEXTS.cards.save, { what: say(locale, table.label) }),
        lines: [title, ...details.map(({ key, label }) => `${say(locale, label)}: ${row[key]}`)],
      },
    };
  },
});

export const saveContact = defineAction({
  name: 'save_contact',
  description: 'Offers to save a contact card as a customer.',
  input: z.object({
    name: z.string(),
    ...Object.fromEntries(
      ['firm', 'phone', 'email', 'address', 'postal_code', 'city', 'country'].map((key) => [key, z.string().nullish()]),
    ),
  }),
  roles: ROLES,
  risk: 'approval',
  async run(ctx, card: Record<string, string | null | undefined>) {
    const table = writableTable(ctx.catalog, ctx.actor, 'customer');
    const add = addAction(ctx.catalog, ctx.actor, table);
    if (!add) throw Refusal.plain('forbidden', say(ctx.actor.locale, CORE_TEXTS.refusals.notForRole));
    // One malformed field must not cost the whole card.
    const phone = parsePhone(card.phone ?? '', ctx.actor.locale);
    const email = z.email().safeParse(card.email).data;
    const values: typeof card = { ...card, phone, email, notes: card.firm === card.name ? null : card.firm };
    const columns = liveColumns(table).filter(({ key }) => values[key]);
    return add.run(ctx, Object.fromEntries(columns.map(({ key }) => [key, values[key]])));
  },
});
