// Questions that wait for a tap. Each button is a row in Postgres, so it survives a restart.
import { randomUUID } from 'node:crypto';
import type { Actor } from '../auth/actor.js';
import { findAdmins } from '../auth/users.js';
import type { Tx } from '../db/database.js';
import { say } from '../i18n/translate.js';
import type { Choice } from '../messaging/types.js';
import type { Answer, Question } from '../question.js';
import { TEXTS } from '../texts.js';
import type { AppContext, Card, Request, Result } from './action.js';
import type { Wait } from './waits.js';

const APPROVAL_HOURS = 24;
/** A script in a loop must not bury the admins in buttons. */
const MAX_OPEN_FOR_KEY = 20;
/** WhatsApp's lists have ten rows, and one is Cancel. */
export const MAX_ALTERNATIVES = 9;

export interface Alternative extends Omit<Answer, 'options'> {
  request: Request;
}

export async function propose(
  tx: Tx,
  app: AppContext,
  asker: Actor,
  request: Request,
  { card, doubts, needsAdmin, fingerprint }: Wait & { card?: Card },
): Promise<Result> {
  const summary = [`❓ *${card?.proposal ?? request.action}*`, ...(card?.lines ?? [])].join('\n');
  const text = [summary, ...doubts.map((doubt) => `_${doubt}_`)].join('\n');
  if (asker.userId === null) {
    // A model reads the refusals that it gets, and a card's lines may show private columns.
    const message =
      request.caution || request.forModel ? [card?.proposal ?? request.action, ...doubts].join('\n') : text;
    return { status: 'refused', code: 'forbidden', message };
  }

  const open = { askerId: asker.userId, needsAdmin, state: 'open', expiresAt: { gt: new Date() } };
  if (asker.kind === 'key' && (await tx.approval.count({ where: open })) >= MAX_OPEN_FOR_KEY) {
    const message = `${MAX_OPEN_FOR_KEY} requests of this key wait for an admin already. Let them be decided first.`;
    return { status: 'refused', code: 'limit', message };
  }

  const id = randomUUID();
  await store(tx, asker.userId, [{ id, request }], { needsAdmin, fingerprint, summary });
  const buttons = ({ locale }: Actor): Choice[] => [
    { id: `approve:${id}`, title: say(locale, TEXTS.approvals.approve) },
    cancel(locale, id),
  ];
  if (!needsAdmin) return { status: 'waiting', approvalId: id, reply: { text, choices: buttons(asker) } };
  const admins = await findAdmins(tx, app.business);
  for (const admin of admins) {
    const asks = say(admin.locale, TEXTS.approvals.asksAdmin, { name: asker.name });
    await app.notify(tx, { to: admin, reply: { text: `${asks}\n${text}`, choices: buttons(admin) } });
  }
  const remark = say(asker.locale, admins.length > 0 ? TEXTS.approvals.sentToAdmin : TEXTS.approvals.sentToConsole);
  return { status: 'waiting', approvalId: id, reply: { text: `${text}\n_${remark}_` } };
}

/** Picking one runs its request as if it had been the first, so a pick approves nothing. */
export async function offer(tx: Tx, asker: Actor, question: string, alternatives: Alternative[]): Promise<Result> {
  const rows = alternatives.slice(0, MAX_ALTERNATIVES).map((alternative) => ({ ...alternative, id: randomUUID() }));
  const [first] = rows;
  if (asker.userId === null || (asker.kind === 'key' && !asker.isInChat) || !first) {
    const listed = alternatives.map(({ id, title, description, request }) => {
      if (id === undefined) return title;
      return request.caution || request.forModel
        ? `#${id}`
        : [title, description, !title.includes(`#${id}`) && `(#${id})`].filter(Boolean).join(' ');
    });
    const unanswered = asker.kind === 'operator' && { unanswered: { question, answers: alternatives } };
    return { status: 'refused', code: 'ambiguous', message: `${question} ${listed.join('; ')}`, ...unanswered };
  }
  await store(tx, asker.userId, rows, { needsAdmin: false, fingerprint: null });
  const choices = rows.map(({ id, title, description }) => ({ id: `approve:${id}`, title, description }));
  const hint = alternatives.length > rows.length ? `\n${say(asker.locale, TEXTS.questions.notListed)}` : '';
  return {
    status: 'waiting',
    reply: { text: `❓ ${question}${hint}`, choices: [...choices, cancel(asker.locale, first.id)] },
  };
}

/** Offers the request again, once with each answer. */
export async function ask(tx: Tx, asker: Actor, request: Request, { text, answers, field }: Question): Promise<Result> {
  const alternatives = answers.map(({ options, ...shown }) => ({
    ...shown,
    request: { ...request, picks: { ...request.picks, ...options } },
  }));
  const result = await offer(tx, asker, text, alternatives);
  return result.status === 'refused' && field ? { ...result, field } : result;
}

function cancel(locale: string, id: string): Choice {
  return { id: `cancel:${id}`, title: say(locale, TEXTS.approvals.cancel) };
}

async function store(
  tx: Tx,
  askerId: number,
  rows: { id: string; request: Request }[],
  terms: { needsAdmin: boolean; fingerprint: string | null; summary?: string },
): Promise<void> {
  const shared = {
    ...terms,
    askerId,
    groupId: randomUUID(),
    expiresAt: new Date(Date.now() + APPROVAL_HOURS * 3_600_000),
  };
  // The idempotency key was used by the question, so it is dropped. The row's state stops a second tap.
  const data = rows.map(({ id, request }) => ({
    ...shared,
    id,
    request: JSON.parse(JSON.stringify({ ...request, once: undefined })),
  }));
  await tx.approval.createMany({ data });
}
