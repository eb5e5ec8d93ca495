// From what WhatsApp delivered to words and wishes: a voice note is transcribed, a file goes to the assistant's
// reader, and a quoted message is looked up.
import type { Memory, Reader, ReadingRoom, Said } from '../agent/assistant.js';
import { sideBySide } from '../agent/parallel.js';
import type { Wishes } from '../agent/wishes.js';
import type { RecordRef } from '../books/context.js';
import { oneLine } from '../books/display.js';
import { effectsOf } from '../books/history.js';
import { type Phrase, phrase, say } from '../language/phrase.js';
import { MAX_AUDIO_BYTES } from '../model/transcriber.js';
import { ModelError } from '../model/types.js';
import { GraphError, MediaError } from '../whatsapp/errors.js';
import type { Contact, Content, IncomingMessage, Media } from '../whatsapp/types.js';
import type { Item } from './desk.js';
import type { Journal } from './journal.js';
import type { Services } from './services.js';
import { TEXTS } from './texts.js';
import { isWorthWaitingFor } from './trouble.js';

const MAX_FILE_MB = 20;
const MAX_CONTACTS = 10;
const FILE_TOO_LARGE = phrase(
  'That file is too large: the limit is {limit} MB.',
  'Ese archivo es demasiado grande: el límite es {limit} MB.',
  'Esse arquivo é grande demais: o limite é {limit} MB.',
  'Die Datei ist zu groß: Die Grenze sind {limit} MB.',
);
const MANY_CONTACTS = phrase(
  'I take {limit} contacts at a time. Please send the rest again.',
  'Acepto {limit} contactos a la vez. Envía el resto de nuevo.',
  'Aceito {limit} contatos por vez. Envie o restante de novo.',
  'Ich nehme {limit} Kontakte auf einmal. Sende den Rest bitte noch einmal.',
);

export interface Understood {
  /** Missing when the message holds nothing for an agent. */
  said?: Said;
  wished?: Wishes;
  /** Opens the reply: what was heard, or why nothing was. */
  remark?: string;
}

type FileContent = Extract<Content, { type: 'file' }>;

/** In the order of `items`. The files of an album are read side by side. */
export async function understand(
  services: Services,
  journal: Journal,
  items: Item[],
  signal: AbortSignal,
): Promise<Understood[]> {
  const { reader } = services.assistant;
  const files = items.flatMap((item) => {
    const { content } = item.message;
    return reader && content.type === 'file' && content.kind !== 'video' && !audioOf(content)
      ? { item, content, reader }
      : [];
  });
  const read = await sideBySide(files, async (file, place) => {
    const { remark, ...rest } = await readFile(services, journal, file, signal);
    const label = files.length > 1 ? `${oneLine(file.content.filename ?? `${place + 1}/${files.length}`, 60)}: ` : '';
    return { ...rest, remark: remark && label + remark };
  });
  const understood: Understood[] = [];
  for (const item of items) {
    understood.push(
      read[files.findIndex((file) => file.item === item)] ?? (await understandOne(services, journal, item)),
    );
  }
  return understood;
}

async function understandOne(services: Services, journal: Journal, item: Item): Promise<Understood> {
  const { message } = item;
  const { content } = message;
  const { reader } = services.assistant;
  const { locale } = journal.actor;
  const said = async (text: string): Promise<Understood> => ({ said: await inWords(services, journal, message, text) });
  const remark = (text: Phrase): Understood => ({ remark: say(locale, text) });

  if (content.type === 'text' || content.type === 'edit') return said(content.text);
  if (content.type === 'tap') return said(content.title);
  if (content.type === 'location') {
    const place = oneLine([content.name, content.address].filter(Boolean).join(', '));
    return said(`(shared a location) ${place} [${content.latitude}, ${content.longitude}]`);
  }
  if (content.type === 'contacts' && reader) return readContacts(reader, message, content.contacts, locale);
  const media = audioOf(content);
  if (!media) return remark(TEXTS.unreadable);
  const heard = await transcribe(services, journal, item, media);
  if (typeof heard !== 'string') return remark(heard);
  if (!heard) return remark(TEXTS.silence);
  // A recording that comes as a file may be of anyone.
  const source = content.type === 'file' ? { ...message, forwarded: true } : message;
  return { said: await inWords(services, journal, source, heard), remark: `🎤 “${oneLine(heard, 600)}”` };
}

function audioOf(content: Content): Media | undefined {
  const isAudio = content.type === 'audio' || (content.type === 'file' && content.media.mimeType?.startsWith('audio/'));
  return isAudio ? content.media : undefined;
}

async function inWords(services: Services, journal: Journal, message: IncomingMessage, text: string): Promise<Said> {
  const { id, sentAt: at, forwarded } = message;
  return { id, at, text, forwarded, pointer: await pointerOf(services, journal, message) };
}

function readContacts(reader: Reader, message: IncomingMessage, contacts: Contact[], locale: string): Understood {
  const taken = contacts.slice(0, MAX_CONTACTS);
  const names = taken.map(({ name, phone }) => oneLine([name, phone].filter(Boolean).join(' '), 80));
  const text = `(shared contacts) ${message.forwarded ? '' : names.join('; ')}`;
  return {
    wished: { message: { id: message.id, at: message.sentAt, text }, wishes: taken.map(reader.contact) },
    remark: contacts.length > taken.length ? say(locale, MANY_CONTACTS, { limit: MAX_CONTACTS }) : undefined,
  };
}

async function readFile(
  services: Services,
  journal: Journal,
  { item, content, reader }: { item: Item; content: FileContent; reader: Reader },
  signal: AbortSignal,
): Promise<Understood> {
  const { id, sentAt: at, forwarded } = item.message;
  const { media, filename: name, caption } = content;
  const bytes = await services.graph.download(media, MAX_FILE_MB * 1e6).catch((err) => {
    const text = explainDownload(err, item, FILE_TOO_LARGE);
    if (!text) throw err;
    services.log.warn({ err, user: journal.actor.userId }, 'A file could not be fetched.');
    return say(journal.actor.locale, text, { limit: MAX_FILE_MB });
  });
  if (typeof bytes === 'string') return { remark: bytes };

  const { fileId, wishes, remark, task } = await reader.file(roomFor(services, journal, id, signal), {
    name,
    bytes,
    caption,
    at,
  });
  if (fileId === undefined) return { remark };
  const isTask = task && caption && services.model;
  const text = `(sent file id ${fileId}) ${isTask || forwarded ? '' : (caption ?? '')}`.trim();
  const said = isTask ? await inWords(services, journal, item.message, caption) : undefined;
  return {
    remark,
    wished: { message: { id, at, text }, wishes },
    said: said && { ...said, file: { id: fileId, ...task } },
  };
}

function roomFor({ db, model }: Services, journal: Journal, messageId: string, signal: AbortSignal): ReadingRoom {
  const { office, actor, transact, background } = journal;
  const embed = model?.embed;
  return {
    office,
    actor,
    db,
    transact,
    signal,
    facts: background.facts,
    ask: (key, request) => journal.ask(`${messageId} ${key}`, request),
    embed: embed && ((key, texts) => journal.payFor(messageId, key, () => embed(texts, signal))),
  };
}

/** The words, or what to tell the sender. Trouble that waiting can mend is thrown. */
async function transcribe(
  { graph, transcriber, log }: Services,
  journal: Journal,
  item: Item,
  media: Media,
): Promise<string | Phrase> {
  if (!transcriber) return TEXTS.noVoice;
  try {
    const transcript = await journal.payFor(item.message.id, 'transcript', async () =>
      transcriber.transcribe(await graph.download(media, MAX_AUDIO_BYTES)),
    );
    return transcript.text;
  } catch (err) {
    const text = explain(err, item);
    if (!text) throw err;
    log.warn({ err, user: journal.actor.userId }, 'A voice message could not be heard.');
    return text;
  }
}

function explain(error: unknown, item: Item): Phrase | undefined {
  if (!(error instanceof ModelError)) return explainDownload(error, item, TEXTS.audioTooLarge);
  if (error.trouble === 'too_long') return TEXTS.audioTooLarge;
  return error.trouble === 'bad_audio' ? TEXTS.badAudio : undefined;
}

function explainDownload(error: unknown, { attempts }: Item, tooLarge: Phrase): Phrase | undefined {
  if (error instanceof MediaError) return error.problem === 'too_large' ? tooLarge : TEXTS.noDownload;
  // Sending it again is little trouble, so a download is tried only twice.
  return error instanceof GraphError && !isWorthWaitingFor(error) && attempts > 0 ? TEXTS.noDownload : undefined;
}

/** WhatsApp names a quoted or edited message by its id alone. Only this user's own chat is searched for it. */
async function pointerOf(
  { db }: Services,
  { actor, rights }: Journal,
  { content, quotedId }: IncomingMessage,
): Promise<Said['pointer']> {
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
