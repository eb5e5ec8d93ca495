// The review list in chat: one question at a time, and each tap brings the next.
import { z } from 'zod';
import {
  type AsyncActionContext,
  booksOf,
  defineAction,
  type Outcome,
  type Result,
} from '../../../core/actions/action.js';
import { type Alternative, MAX_ALTERNATIVES, offer } from '../../../core/actions/proposals.js';
import { say } from '../../../core/i18n/translate.js';
import type { BooksContext } from '../../../core/tables/context.js';
import { oneLine } from '../../../core/tables/display.js';
import { readAccounts } from '../accounts/account.js';
import { latestAgreement } from '../statements/agreement.js';
import { describeAgreement } from '../statements/describe.js';
import { TEXTS } from '../texts.js';
import { readItems } from './items.js';
import { type Choice, questionFor } from './questions.js';

const MAX_LISTED = 100;
const MAX_CAUSES = 8;

/** How many items have been skipped, and how many categories have been paged past. Buttons carry it as picks. */
export interface Place {
  skipped: number;
  shown?: number;
}

export const listReview = defineAction({
  name: 'list_review',
  description: 'What is left to check after bank statements, and whether each account agrees with the bank.',
  input: z.object({}),
  roles: ['admin'],
  risk: 'read',
  run: async ({ picks }) => ({
    data: {},
    plan: { skipped: Number(picks.skipped ?? 0), shown: Number(picks.shown ?? 0) },
  }),
  async complete(services, place: Place) {
    const next = services.actor.kind === 'user' && (await askNext(services, place));
    return next || listing(booksOf(services));
  },
});

/** Undefined when nothing is left. `heading` says what the last tap did. */
export async function askNext(services: AsyncActionContext, place: Place, heading = ''): Promise<Result | undefined> {
  const ctx = booksOf(services);
  const { locale } = ctx.actor;
  const { skipped, shown = 0 } = place;
  const items = (await readItems(ctx)).slice(skipped);
  const [item] = items;
  if (!item) return undefined;
  const { subject, question, choices, categories } = await questionFor(ctx, item);
  const again = (title: string, picks: Record<string, string>): Choice => ({
    title,
    call: { action: listReview.name, input: {}, picks },
  });
  const first = shown === 0 ? choices : [];
  const room = MAX_ALTERNATIVES - first.length - 2;
  const offered = [
    ...first,
    ...categories.slice(shown, shown + room),
    ...(categories.length > shown + room
      ? [again(say(locale, TEXTS.review.more), { shown: String(shown + room) })]
      : []),
    ...(items.length > 1 ? [again(say(locale, TEXTS.review.skip), { skipped: String(skipped + 1) })] : []),
  ];
  const alternatives = offered.map(
    ({ title, call }): Alternative => ({
      title,
      request: { ...call, picks: { skipped: String(skipped), ...call.picks }, at: Date.now(), explicit: true },
    }),
  );
  const text = [`*${say(locale, TEXTS.review.left, { count: items.length })}*`, subject, question].join('\n');
  const result = await services.transact((tx) => offer(tx, ctx.actor, text, alternatives));
  if (result.status !== 'waiting') return result;
  const records = item.kind === 'category' ? item.records.map(({ side, id }) => ({ table: side, id })) : [];
  return {
    ...result,
    reply: { ...result.reply, text: [heading, result.reply.text].filter(Boolean).join('\n\n'), records },
  };
}

/** For each account that has a statement with a balance. */
export async function agreementLines(ctx: BooksContext): Promise<{ lines: string[]; data: object[] }> {
  const [lines, data]: [string[], object[]] = [[], []];
  for (const account of await readAccounts(ctx)) {
    const agreement = await latestAgreement(ctx, account);
    if (!agreement) continue;
    lines.push(`🏦 ${oneLine(account.name, 60)}`, ...describeAgreement(ctx, account, agreement, MAX_CAUSES));
    const { day, bank, difference, causes } = agreement;
    const behind = causes.slice(0, MAX_LISTED).map(({ lineId, ...cause }) => ({ ...cause, bank_line: lineId }));
    data.push({ account: account.name, currency: account.currency, day, balance: bank, difference, causes: behind });
  }
  return { lines, data };
}

async function listing(ctx: BooksContext): Promise<Outcome> {
  const { locale } = ctx.actor;
  const items = await readItems(ctx);
  const questions = [];
  for (const item of items.slice(0, MAX_LISTED)) questions.push(await questionFor(ctx, item));
  const agreements = await agreementLines(ctx);
  const text = [`*${say(locale, TEXTS.review.left, { count: items.length })}*`, ...agreements.lines].join('\n');
  return {
    data: {
      count: items.length,
      items: questions.map(({ data, subject, question }) => ({ ...data, question: `${subject}: ${question}` })),
      accounts: agreements.data,
    },
    answer: { text, isFinal: true },
    foreignText: true,
  };
}
