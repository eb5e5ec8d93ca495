// Turns what WhatsApp delivered into text and action calls: a voice note is transcribed, a file goes to the assistant's
// reader, and a quoted message is looked up.
import type { Memory, UserMessage } from '../../agent/assistant.js';
import { isCommandForFile } from '../../agent/commands-and-buttons.js';
import type { Reader, ReaderContext } from '../../agent/reader.js';
import type { ReaderCalls } from '../../agent/reader-calls.js';
import { say, type Translations } from '../../i18n/translate.js';
import { sideBySide } from '../../parallel.js';
import type { RecordRef } from '../../tables/context.js';
import { oneLine } from '../../tables/display.js';
import { effectsOf } from '../../tables/history.js';
import { TEXTS } from '../../texts.js';
import { readAnswersToGuests } from '../guests/relay.js';
import type { Item } from '../inbox/chat-state.js';
import type { WorkerServices } from '../services.js';
import type { Contact, Content, IncomingMessage } from '../types.js';
import { audioOf, transcribe, withFile } from './media.js';
import type { StepLog } from './step-log.js';

const MAX_CONTACTS = 10;

export interface Understood {
  /** Missing when the message holds nothing for an agent. */
  said?: UserMessage;
  /** `said` is a command, which came as the caption of a file. */
  isCommand?: boolean;
  readerCalls?: ReaderCalls;
  /** Opens the reply: what was heard, or why nothing was. */
  remark?: string;
}

type FileContent = Extract<Content, { type: 'file' }>;

/** In the order of `items`. The files of an album are read side by side. */
export async function understand(services: WorkerServices, stepLog: StepLog, items: Item[]): Promise<Understood[]> {
  const { reader } = services.assistant;
  const forGuests = await readAnswersToGuests(services, stepLog, items);
  const files = items.flatMap((item) => {
    const { content } = item.message;
    if (forGuests.has(item)) return [];
    return reader && content.type === 'file' && content.kind !== 'video' && !audioOf(content)
      ? { item, content, reader }
      : [];
  });
  const read = await sideBySide(files, async (file, place) => {
    const { remark, ...rest } = await readFile(services, stepLog, file);
    const label = files.length > 1 ? `${oneLine(file.content.filename ?? `${place + 1}/${files.length}`, 60)}: ` : '';
    return { ...rest, remark: remark && label + remark };
  });
  const understood: Understood[] = [];
  for (const item of items) {
    understood.push(
      forGuests.get(item) ??
        read[files.findIndex((file) => file.item === item)] ??
        (await understandOne(services, stepLog, item)),
    );
  }
  return understood;
}

async function understandOne(services: WorkerServices, stepLog: StepLog, item: Item): Promise<Understood> {
  const { message } = item;
  const { content } = message;
  const { reader } = services.assistant;
  const { locale } = stepLog.actor;
  const said = async (text: string): Promise<Understood> => ({ said: await inWords(services, stepLog, message, text) });
  const remark = (text: Translations): Understood => ({ remark: say(locale, text) });

  if (content.type === 'welcome' || content.type === 'errand' || content.type === 'revoke') return {};
  if (content.type === 'text' || content.type === 'edit') return said(content.text);
  if (content.type === 'tap') return said(content.title);
  if (content.type === 'location') {
    const place = oneLine([content.name, content.address].filter(Boolean).join(', '));
    return said(`(shared a location) ${place} [${content.latitude}, ${content.longitude}]`);
  }
  if (content.type === 'contacts' && reader) return readContacts(reader, message, content.contacts, locale);
  const media = audioOf(content);
  if (!media) return remark(TEXTS.messages.unreadable);
  const heard = await transcribe(services, stepLog, item, media);
  if (typeof heard !== 'string') return remark(heard);
  if (!heard) return remark(TEXTS.media.silence);
  // A recording that comes as a file may be of anyone.
  const source = content.type === 'file' ? { ...message, forwarded: true } : message;
  return { said: await inWords(services, stepLog, source, heard), remark: `🎤 “${oneLine(heard, 600)}”` };
}

async function inWords(
  services: WorkerServices,
  stepLog: StepLog,
  message: IncomingMessage,
  text: string,
): Promise<UserMessage> {
  const { id, sentAt: at, forwarded } = message;
  return { id, at, text, forwarded, pointer: await pointerOf(services, stepLog, message) };
}

function readContacts(reader: Reader, message: IncomingMessage, contacts: Contact[], locale: string): Understood {
  const taken = contacts.slice(0, MAX_CONTACTS);
  const names = taken.map(({ name, phone }) => oneLine([name, phone].filter(Boolean).join(' '), 80));
  const text = `(shared contacts) ${message.forwarded ? '' : names.join('; ')}`;
  return {
    readerCalls: { message: { id: message.id, at: message.sentAt, text }, calls: taken.map(reader.contact) },
    remark:
      contacts.length > taken.length ? say(locale, TEXTS.messages.manyContacts, { limit: MAX_CONTACTS }) : undefined,
  };
}

async function readFile(
  services: WorkerServices,
  stepLog: StepLog,
  { item, content, reader }: { item: Item; content: FileContent; reader: Reader },
): Promise<Understood> {
  const { id, sentAt: at, forwarded } = item.message;
  const { media, filename: name, caption } = content;
  const isKeptOnly = !forwarded && isCommandForFile(services.assistant, stepLog, caption ?? '', at);
  const reading = await withFile(services, stepLog, item, media, (bytes) =>
    reader.file(readerContextFor(services, stepLog, id), { name, bytes, caption, at, isKeptOnly }),
  );
  if (typeof reading === 'string') return { remark: reading };

  const { fileId, wishes, remark, task } = reading;
  if (fileId === undefined) return { remark };
  if (isKeptOnly) return { said: { id, at, text: caption ?? '', file: { id: fileId } }, isCommand: true };
  const isTask = task && caption && services.model;
  const text = `(sent file id ${fileId}) ${isTask || forwarded ? '' : (caption ?? '')}`.trim();
  const said = isTask ? await inWords(services, stepLog, item.message, caption) : undefined;
  return {
    remark,
    readerCalls: { message: { id, at, text }, calls: wishes },
    said: said && { ...said, file: { id: fileId, ...task } },
  };
}

function readerContextFor({ db, model }: WorkerServices, stepLog: StepLog, messageId: string): ReaderContext {
  const { app, actor, transact, background, signal } = stepLog;
  const embed = model?.embed;
  return {
    app,
    office: app,
    actor,
    db,
    transact,
    signal,
    facts: background.facts,
    ask: (key, request) => stepLog.ask(`${messageId} ${key}`, request),
    embed: embed && ((key, texts) => stepLog.payFor(messageId, key, () => embed(texts, signal))),
  };
}

/** WhatsApp names a quoted or edited message by its id alone. Only this user's own chat is searched for it. */
async function pointerOf(
  { db }: WorkerServices,
  { actor, rights }: StepLog,
  { content, quotedId }: IncomingMessage,
): Promise<UserMessage['pointer']> {
  const id = content.type === 'edit' ? content.originalId : content.type === 'tap' ? undefined : quotedId;
  if (!id || actor.userId === null) return undefined;
  const [found] = await db.$queryRaw<{ records: RecordRef[] | null; memory: Memory | null }[]>`
    SELECT m.records, t.memory FROM (
      SELECT turn_id, records FROM outbox WHERE message_id = ${id} AND user_id = ${actor.userId}
      UNION ALL SELECT turn_id, NULL FROM inbox WHERE key = ${id} AND user_id = ${actor.userId}
    ) m LEFT JOIN turns t ON t.id = m.turn_id AND t.rights = ${rights}`;
  const records = found?.records ?? (await effectsOf(db, actor.userId, id)).records;
  return { kind: content.type === 'edit' ? 'edit' : 'quote', id, records, memory: found?.memory ?? undefined };
}
