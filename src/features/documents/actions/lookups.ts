// Finding what was kept: a record's original file, or an answer in the text of documents.
import { z } from 'zod';
import { defineAction, type Outcome, textInput } from '../../../core/actions/action.js';
import { ROLES } from '../../../core/auth/actor.js';
import { say } from '../../../core/i18n/translate.js';
import type { Attachment } from '../../../core/messaging/types.js';
import { Refusal } from '../../../core/refusal.js';
import { liveColumns, readableTable } from '../../../core/tables/access.js';
import { recordName, summarise } from '../../../core/tables/card.js';
import { readRow } from '../../../core/tables/rows.js';
import { TEXTS as CORE_TEXTS } from '../../../core/texts.js';
import { type Finding, findAnswer } from '../answer.js';
import { embed, findPassages } from '../passages.js';
import { TEXTS } from '../texts.js';

const MAX_PICTURE_BYTES = 5 * 2 ** 20;
const SENDABLE = /^(image\/(jpeg|png)|text\/plain|application\/(pdf|vnd\.openxmlformats.*))$/;

export const sendFile = defineAction({
  name: 'send_file',
  description: "Sends the user a record's original: a receipt, a document or another file. Find the record first.",
  input: z.object({ table: z.string(), id: textInput }),
  roles: ROLES,
  risk: 'read',
  async run(ctx, input) {
    const { locale } = ctx.actor;
    const table = readableTable(ctx.catalog, ctx.actor, input.table);
    const id = input.id.replace(/^#/, '');
    const record = recordName(locale, table, id);
    const row = await readRow(ctx, table, 'read', id);
    if (!row) throw Refusal.plain('not_found', say(locale, CORE_TEXTS.refusals.noRecord, { record }));

    const ids = liveColumns(table).flatMap(({ key, type }) => (type === 'file' && row[key] ? Number(row[key]) : []));
    const files = await ctx.tx.$queryRaw<(Attachment & { size: number })[]>`
      SELECT id AS "fileId", name, mime_type AS "mimeType", length(bytes) AS size FROM files
      WHERE id = ANY(${ids}::int[]) ORDER BY id`;
    const sendable = files.filter(
      ({ mimeType, size }) => SENDABLE.test(mimeType) && (size <= MAX_PICTURE_BYTES || !mimeType.startsWith('image/')),
    );
    const lines = [
      files.length > 0
        ? `📎 ${record}: ${await summarise(ctx, table, row)}`
        : say(locale, TEXTS.documents.noFile, { record }),
      ...files
        .filter((file) => !sendable.includes(file))
        .map(({ name }) => say(locale, TEXTS.documents.unsendable, { name })),
    ];
    return {
      data: { files_sent: sendable.length },
      answer: { text: lines.join('\n'), isFinal: true },
      records: [{ table: table.key, id }],
      files: sendable.map(({ size: _, ...file }) => file),
    };
  },
});

const Inquiry = z.object({
  question: z.string().min(1).describe("Complete in itself, in the user's language, with the names they used"),
  keywords: z.string().nullish().describe('Synonyms and translations likely to stand near the answer'),
  file_id: z.int32().nullish().describe('To search one file alone'),
});

export const askDocuments = defineAction({
  name: 'ask_documents',
  description: 'Answers one question from the text of kept documents, and shows the user the answer with its source.',
  input: Inquiry,
  roles: ROLES,
  risk: 'read',
  isForChat: true,
  run: async (_ctx, inquiry) => ({ data: {}, plan: inquiry }),
  async complete(ctx, { question, keywords, file_id: fileId }: z.infer<typeof Inquiry>) {
    const { actor, app } = ctx;
    const search = {
      words: `${keywords ?? ''} ${question}`,
      meaning: await embed(ctx, 'question', [question]),
      fileId,
    };
    const passages = await ctx.transact((tx) => findPassages({ ...app, tx, actor }, search));
    return present(actor.locale, await findAnswer(ctx, { question, passages, locale: actor.locale }));
  },
});

function present(locale: string, finding: Finding): Outcome {
  if (finding.state !== 'answered') {
    return { data: { found: false }, answer: { text: say(locale, TEXTS.notFound[finding.state]), isFinal: true } };
  }
  const { answer, quote, passage } = finding;
  const { fileName: file, page } = passage;
  const source = page ? `${file}, ${say(locale, TEXTS.documents.page, { page })}` : file;
  return {
    data: { found: true, answer, quote, file, page },
    answer: { text: `${answer}\n\n> ${quote}\n📄 ${source}`, isFinal: true },
    records: [{ table: 'document', id: passage.documentId }],
    foreignText: true,
  };
}
