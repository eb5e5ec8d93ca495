// Tools that the model's server runs. Their output cannot be checked, so it goes to the user with a label and no agent
// reads it: its figures cannot pass the reply check or be saved without a tap, and it cannot instruct a model.
import { extname } from 'node:path';
import { z } from 'zod';
import { type AsyncActionContext, defineAction, type Outcome, type Refused } from '../../../core/actions/action.js';
import { ROLES } from '../../../core/auth/actor.js';
import { storeGenerated } from '../../../core/files/store.js';
import { localDay } from '../../../core/i18n/region.js';
import { say } from '../../../core/i18n/translate.js';
import { storableText } from '../../../core/json.js';
import { toWhatsAppMarkup } from '../../../core/messaging/format/markup.js';
import type { Attachment } from '../../../core/messaging/types.js';
import { MAX_REPLY_LENGTH } from '../../../core/model/text.js';
import { type HostedTool, ModelError, type Source } from '../../../core/model/types.js';
import { runQuery } from '../../../core/query/run.js';
import { queryInput } from '../../../core/query/schema.js';
import { Refusal } from '../../../core/refusal.js';
import { oneLine } from '../../../core/tables/display.js';
import { TEXTS } from '../texts.js';
import { providerFor } from './rates.js';

const IMAGE_MODEL = 'gpt-image-2.6-flare';
const MAX_SOURCES = 5;
const MAX_NAME = 80;
const MAX_ROWS = 100;
/** Links to files in the tool's container, and the symbols with which Kontor's own lines start. */
const NOT_FOR_CHAT = /\[([^\]]*)\]\(sandbox:[^)]*\)|[✅❓🔎📌📄📎]\uFE0F? ?/gu;
const MIME_TYPES: Record<string, string> = {
  '.jpg': 'image/jpeg',
  '.jpeg': 'image/jpeg',
  '.png': 'image/png',
  '.pdf': 'application/pdf',
  '.xlsx': 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
  '.docx': 'application/vnd.openxmlformats-officedocument.wordprocessingml.document',
};

const words = z.string().trim().min(1).max(4000);

export const searchWeb = defineAction({
  name: 'search_web',
  description: 'Answers a question from the web. Code shows the answer to the user.',
  input: z.object({ question: words.describe("Complete, in the user's language, with nothing private") }),
  roles: ROLES,
  risk: 'read',
  run: async (_ctx, { question }) => ({ data: null, plan: question }),
  complete(ctx, question: string) {
    const { locale, timezone } = ctx.actor;
    const country = /^[A-Z]{2}$/.exec(new Intl.Locale(locale).region ?? '')?.[0];
    return runHosted(ctx, { type: 'web_search', country, timezone }, question);
  },
});

export const searchFiles = defineAction({
  name: 'search_library',
  description: "Answers a question from the business's uploaded library. Code shows the answer to the user.",
  input: z.object({ question: words.describe("Complete, in the user's language") }),
  roles: ROLES,
  risk: 'read',
  run: async (_ctx, { question }) => ({ data: null, plan: question }),
  complete(ctx, question: string) {
    const storeId = providerFor(ctx, 'file_search').connector.source.vectorStore;
    if (!storeId) throw new Refusal('conflict', 'An admin must add file_search again, with --vector-store.');
    return runHosted(ctx, { type: 'file_search', storeId }, question);
  },
});

export const runCode = defineAction({
  name: 'run_code',
  description: 'Has Python written and run, for statistics and forecasts. Code shows the answer to the user.',
  input: z.object({
    task: words.describe("Complete, in the user's language"),
    data: queryInput
      .pick({ table: true, select: true, period: true, group_by: true })
      .nullish()
      .describe('Records to work on'),
  }),
  roles: ROLES,
  risk: 'read',
  async run(ctx, { task, data }) {
    const found = data && (await runQuery(ctx, { ...data, limit: MAX_ROWS }, { forModel: true }));
    if (found?.data.cut)
      throw new Refusal('invalid', `That is more than ${MAX_ROWS} rows. Group them, or shorten the period.`);
    return {
      data: null,
      plan: { task: found ? `${task}\n\n${JSON.stringify(found.data)}` : task, basis: found?.basis },
    };
  },
  complete: (ctx, { task, basis }: { task: string; basis?: string }) =>
    runHosted(ctx, { type: 'code_interpreter' }, task, basis),
});

export const drawImage = defineAction({
  name: 'draw_image',
  description: 'Draws a picture, such as a flyer, and sends it to the user. Not for charts.',
  input: z.object({ description: words }),
  roles: ROLES,
  risk: 'read',
  run: async (_ctx, { description }) => ({ data: null, plan: description }),
  complete: (ctx, description: string) => runHosted(ctx, { type: 'image_generation', model: IMAGE_MODEL }, description),
});

async function runHosted(
  ctx: AsyncActionContext,
  tool: HostedTool,
  task: string,
  basis?: string,
): Promise<Outcome | Refused> {
  const { locale, timezone } = ctx.actor;
  const reply = await ctx
    .ask('hosted', {
      instructions: `Do this with your tool. Answer in a few sentences, in the language of the request, and do not guess. \
Today is ${localDay(new Date(ctx.request.at), timezone)}.`,
      tools: [],
      hosted: { tool, keep: (file) => keep(ctx, file) },
      messages: [{ role: 'user', text: task }],
    })
    .catch((error) => {
      // The same model has just answered, so waiting would not mend these.
      if (!(error instanceof ModelError) || error.trouble === 'outage') throw error;
    });
  // A server that lacks the tool may ignore it, and answer from memory.
  if (!reply?.hosted) {
    const message = say(locale, TEXTS.hostedResults.notHosted, { tool: tool.type });
    return { status: 'refused', code: 'unavailable', message, plain: message, isFinal: true };
  }
  const { sources, files, lostFiles } = reply.hosted;
  const text = storableText(reply.text.slice(0, MAX_REPLY_LENGTH));
  const isShort =
    reply.stop !== 'complete' || text !== reply.text || lostFiles > 0 || (!reply.text && files.length === 0);
  const parts = [
    `⚠️ _${say(locale, TEXTS.hostedTools[tool.type])}_`,
    toWhatsAppMarkup(withoutCitations(text, sources).replace(NOT_FOR_CHAT, '$1')),
    isShort && `_${say(locale, TEXTS.hostedResults.incomplete)}_`,
    (tool.type === 'web_search' || tool.type === 'file_search') && listSources(locale, sources),
    basis && `🔎 ${basis}`,
  ];
  return {
    data: { note: 'Code has shown the answer to the user.' },
    answer: { text: parts.filter(Boolean).join('\n\n'), isFinal: true },
    files: files as Attachment[],
  };
}

function keep(
  { transact, actor }: AsyncActionContext,
  { name, bytes }: { name: string; bytes: Buffer },
): Promise<Attachment> {
  const mimeType = MIME_TYPES[extname(name).toLowerCase()] ?? 'text/plain';
  return transact((tx) => storeGenerated(tx, actor.userId, { name: oneLine(name, MAX_NAME), mimeType, bytes }));
}

/** Drops the inline citations of sources that are listed below the text. */
function withoutCitations(text: string, sources: Source[]): string {
  const isListed = (url: string): boolean => sources.slice(0, MAX_SOURCES).some((source) => source.url === url);
  return text.replace(/ ?\(\[[^\]]*\]\(([^\s)]+)\)\)/g, (citation, url: string) => (isListed(url) ? '' : citation));
}

function listSources(locale: string, sources: Source[]): string {
  if (sources.length === 0) return `_${say(locale, TEXTS.hostedResults.noSource)}_`;
  const lines = sources
    .slice(0, MAX_SOURCES)
    .map(({ title, url }) => `• ${oneLine(title, MAX_NAME)} ${oneLine(url ?? '', Infinity)}`.trim());
  return [say(locale, TEXTS.hostedResults.sources), ...lines].join('\n');
}
