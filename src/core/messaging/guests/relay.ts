// A user answers a guest by replying to the message that showed the guest's words. Code passes it on, and no model reads it.
import { isCommand } from '../../agent/commands-and-buttons.js';
import type { Tx } from '../../db/database.js';
import { storeGenerated } from '../../files/store.js';
import { say } from '../../i18n/translate.js';
import { TEXTS } from '../../texts.js';
import type { Item } from '../inbox/chat-state.js';
import type { WorkerServices } from '../services.js';
import { audioOf, transcribe, withFile } from '../turn/media.js';
import type { StepLog } from '../turn/step-log.js';
import type { Understood } from '../turn/understand.js';
import type { IncomingMessage } from '../types.js';
import { passableFile } from './files.js';
import { chatOf } from './guest.js';
import type { StaffAnswer } from './host.js';

const DONE_BUTTON = /^done:(\d{1,9})$/;

/** The id of the button with which a user gives a guest's chat back to the assistant. */
export function doneButton(guestId: number): string {
  return `done:${guestId}`;
}

/** Those of a turn's messages that are for a guest, each as the host's action call. */
export async function readAnswersToGuests(
  services: WorkerServices,
  stepLog: StepLog,
  items: Item[],
): Promise<Map<Item, Understood>> {
  const { db, guestHost } = services;
  const answers = new Map<Item, Understood>();
  for (const item of items) {
    const { id, sentAt: at, content } = item.message;
    const guestId = await guestMeant(db, stepLog.actor.userId, item.message);
    if (!guestId || !guestHost) continue;
    const answer = content.type === 'tap' ? 'done' : await readAnswer(services, stepLog, item, guestId);
    const message = { id, at, text: '(dealt with a message from outside)' };
    const isProblem = answer !== 'done' && 'remark' in answer;
    answers.set(item, isProblem ? answer : { readerCalls: { message, calls: [guestHost.relay(guestId, answer)] } });
  }
  return answers;
}

/** An edit of an answer is an answer too. Only the user's own chat is searched for what they quoted. */
async function guestMeant(
  db: Tx,
  userId: number | null,
  { content, quotedId }: IncomingMessage,
): Promise<number | undefined> {
  if (content.type === 'tap') return Number(DONE_BUTTON.exec(content.id)?.[1]) || undefined;
  const editedId = content.type === 'edit' ? content.originalId : undefined;
  if (!quotedId && !editedId) return undefined;
  if (content.type === 'revoke' || ('text' in content && isCommand(content.text ?? ''))) return undefined;
  const [found] = await db.$queryRaw<{ id: number }[]>`
    SELECT (message->'guest'->>'id')::int AS id FROM outbox
    WHERE user_id = ${userId} AND message->'guest'->>'isAnswerable' = 'true' AND message_id = coalesce(
      (SELECT payload->>'quotedId' FROM inbox WHERE key = ${editedId ?? null} AND user_id = ${userId}), ${quotedId ?? null})`;
  return found?.id;
}

async function readAnswer(
  services: WorkerServices,
  stepLog: StepLog,
  item: Item,
  guestId: number,
): Promise<StaffAnswer | { remark: string }> {
  const { content } = item.message;
  if (content.type === 'text' || content.type === 'edit') return { text: content.text };
  const audio = audioOf(content);
  if (audio) {
    const heard = await transcribe(services, stepLog, item, audio);
    if (heard && typeof heard === 'string') return { text: heard, isHeard: true };
    return { remark: say(stepLog.actor.locale, heard || TEXTS.media.silence) };
  }
  if (content.type !== 'file') return {};
  const answer = await withFile(services, stepLog, item, content.media, async (bytes): Promise<StaffAnswer> => {
    const file = passableFile(bytes, content.filename?.replace(/\.\w+$/, '') || content.kind);
    if (!file) return {};
    return { text: content.caption, file: await stepLog.transact((tx) => storeGenerated(tx, chatOf(guestId), file)) };
  });
  return typeof answer === 'string' ? { remark: answer } : answer;
}
