// A write to an outside system cannot commit together with Kontor's own. So it is marked as sent before it is sent,
// and whoever finds the mark without a result says that the outcome is unknown, and sends nothing.
import { hash, randomUUID } from 'node:crypto';
import type { ActionContext, AsyncActionContext, Outcome, Refused } from '../../../core/actions/action.js';
import type { Tx } from '../../../core/db/database.js';
import { say } from '../../../core/i18n/translate.js';
import { Refusal } from '../../../core/refusal.js';
import { ConnectorError } from '../gateway/errors.js';
import { followJob, withCallback } from '../jobs/follow.js';
import { asAnswer, noteQuestion } from '../jobs/questions.js';
import type { Arguments } from '../operation.js';
import { TEXTS } from '../texts.js';
import { linesOf, pendingText, present, refusalOf, type Subject, wordsOf } from './results.js';

const KEPT_DAYS = 7;
/** All of a request is shown before the tap, so it has to fit in a few messages. */
const MAX_CARD_CHARACTERS = 8000;

export interface WritePlan {
  id: string;
  key: string;
  /** An earlier try of the same request has no known outcome. */
  isRepeat?: boolean;
  input: Arguments;
}

/** `broken` is a known failure that may have changed something. A retry with the same key would get the same error. */
type Ending = { state: 'done'; result: Outcome } | { state: 'failed' | 'broken' | 'unknown'; result: Refused };

export async function planWrite(
  { tx, actor, secrets }: ActionContext,
  subject: Subject,
  asked: Arguments,
): Promise<Outcome & { plan: WritePlan }> {
  const { connector, operation } = subject;
  const blanks = blanksOf(subject);
  const answer = await asAnswer(tx, secrets, { ...subject, actor }, asked);
  const input = answer ?? asked;
  const lines = requestLines(input);
  if (answer) lines.push(`_${say(actor.locale, TEXTS.calls.answersQuestion, blanks)}_`);
  if (lines.join('').length > MAX_CARD_CHARACTERS)
    throw new Refusal('invalid', 'That is too much to show for approval at once. Send it in smaller parts.');
  const given = JSON.stringify(input, (_key, value) => value ?? undefined);
  const fingerprint = hash('sha256', `${connector.id} ${operation.name} ${given}`);
  const inDoubt = await keyInDoubt(tx, fingerprint);
  // Reuses the idempotency key of the try whose outcome is unknown, so that a system that honours keys acts only once.
  const plan = { id: randomUUID(), key: inDoubt ?? randomUUID(), isRepeat: inDoubt !== undefined, input };
  await tx.connectorWrite.create({
    data: { id: plan.id, fingerprint, idempotencyKey: plan.key, userId: actor.userId },
  });
  return {
    data: null,
    plan,
    doubts: inDoubt ? [say(actor.locale, TEXTS.calls.sentBefore, blanks)] : [],
    card: {
      done: say(actor.locale, TEXTS.calls.sent, blanks),
      // A tap approves the card as it was shown, so a card from before the outcome became unknown is shown again.
      proposal: say(actor.locale, inDoubt ? TEXTS.calls.sendAgain : TEXTS.calls.send, blanks),
      lines: [...lines, `_${say(actor.locale, TEXTS.calls.final, blanks)}_`],
    },
  };
}

export async function makeWrite(
  ctx: AsyncActionContext,
  subject: Subject,
  plan: WritePlan,
): Promise<Outcome | Refused> {
  const { db, changeId } = ctx;
  const { id } = plan;
  const { count } = await ctx.transact((tx) =>
    tx.connectorWrite.updateMany({ where: { id, state: 'approved' }, data: { state: 'sent' } }),
  );
  if (count === 0) {
    await db.connectorWrite.updateMany({ where: { id, state: 'sent' }, data: { state: 'unknown' } });
    const earlier = await db.connectorWrite.findUnique({ where: { id } });
    return (earlier?.result as Outcome | Refused | null) ?? unknownOutcome(ctx, subject);
  }
  const { state, result } = await send(ctx, subject, plan);
  // Not under the lease: a worker that has lost it is still the only one that knows what happened.
  await db.$executeRaw`UPDATE connector_writes SET state = ${state}, result = ${JSON.stringify(result)}::json WHERE id = ${id}::uuid`;
  if (state === 'failed') await db.$executeRaw`DELETE FROM changes WHERE id = ${changeId ?? null}::int`;
  await db.$executeRaw`DELETE FROM connector_writes WHERE created_at < now() - ${KEPT_DAYS}::int * interval '1 day'`;
  return result;
}

async function send(ctx: AsyncActionContext, subject: Subject, { key, isRepeat, input }: WritePlan): Promise<Ending> {
  const { connector, operation } = subject;
  const { actor, db, app } = ctx;
  const { locale } = actor;
  const blanks = blanksOf(subject);
  const keepOpen = (resume?: Arguments): Promise<void> => noteQuestion(db, app.secrets, { ...subject, actor }, resume);
  const card = { done: say(locale, TEXTS.calls.sent, blanks), proposal: '', lines: requestLines(input) };
  try {
    const { input: sent, token } = await withCallback(ctx, { ...subject, input, key });
    // It gets no signal, because stopping it halfway would only make its outcome unknown.
    const answer = await app.gateway.write(connector, operation, sent, { idempotencyKey: key, secret: token });
    await keepOpen(answer.status === 'answered' ? answer.resume : undefined);
    if (answer.status === 'pending') {
      const isFollowed = await followJob(ctx, { ...subject, key, pending: answer });
      const notes = [pendingText(locale, subject, answer, isFollowed)];
      return {
        state: 'done',
        result: { data: { status: 'pending' }, card: { ...card, notes }, foreignText: !isFollowed },
      };
    }
    const { answer: shown, ...outcome } = await present(ctx, subject, answer);
    const notes = answer.data === null ? [] : [`\n${say(locale, TEXTS.calls.answered, blanks)}`, shown.text];
    return { state: 'done', result: { ...outcome, card: { ...card, notes } } };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const failure = error instanceof ConnectorError ? error : new ConnectorError('rejected', error.message);
    // A question stays open only when its answer has not got through.
    if (failure.trouble === 'rejected' || failure.trouble === 'failed') await keepOpen();
    if (failure.trouble === 'unknown') return { state: 'unknown', result: unknownOutcome(ctx, subject, failure) };
    if (failure.trouble === 'failed')
      return { state: 'broken', result: refusalOf(locale, failure, say(locale, TEXTS.calls.brokeOff, blanks)) };
    // A system may turn a repeat away just because it has carried out the first.
    return {
      state: 'failed',
      result: refusalOf(locale, failure, say(locale, isRepeat ? TEXTS.calls.sentBefore : TEXTS.calls.notDone, blanks)),
    };
  }
}

function unknownOutcome({ actor }: AsyncActionContext, subject: Subject, error?: ConnectorError): Refused {
  const cause = error ?? new ConnectorError('unknown', 'Kontor was interrupted while it waited for the answer.');
  return {
    ...refusalOf(actor.locale, cause, say(actor.locale, TEXTS.calls.unknown, blanksOf(subject))),
    isFinal: true,
  };
}

/** Present when the latest try of the same request has no known outcome. One that is merely under way does not count. */
async function keyInDoubt(tx: Tx, fingerprint: string): Promise<string | undefined> {
  const [latest] = await tx.$queryRaw<{ key: string; state: string }[]>`
    SELECT idempotency_key::text AS key, state FROM connector_writes
    WHERE fingerprint = ${fingerprint}
      AND (state IN ('done', 'unknown') OR state = 'sent' AND created_at < now() - interval '10 seconds')
    ORDER BY created_at DESC LIMIT 1`;
  return latest?.state === 'done' ? undefined : latest?.key;
}

/** The whole request, since a tap approves all of it. Fields of the body are listed like any other argument. */
function requestLines(input: Arguments): string[] {
  return linesOf(input, Infinity).map((line) => line.replace(/^• body\./, '• '));
}

function blanksOf({ connector, operation }: Subject): { name: string; what: string } {
  return { name: connector.name, what: wordsOf(operation) };
}
