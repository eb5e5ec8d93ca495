// From what WhatsApp delivered to words: a voice note is transcribed, and a quoted message is looked up.
import type { Memory, Said } from '../agent/assistant.js';
import type { RecordRef } from '../books/context.js';
import { oneLine } from '../books/display.js';
import { effectsOf } from '../books/history.js';
import { type Phrase, say } from '../language/phrase.js';
import { MAX_AUDIO_BYTES } from '../model/transcriber.js';
import { ModelError } from '../model/types.js';
import { GraphError, MediaError } from '../whatsapp/errors.js';
import type { IncomingMessage, Media } from '../whatsapp/types.js';
import type { Item } from './desk.js';
import type { Journal } from './journal.js';
import type { Services } from './services.js';
import { TEXTS } from './texts.js';

export interface Understood {
  /** Missing when the message holds nothing for an agent. */
  said?: Said;
  /** Opens the reply: what was heard, or why nothing was. */
  remark?: string;
}

export async function understand(services: Services, journal: Journal, item: Item): Promise<Understood> {
  const { message } = item;
  const { content } = message;
  const inWords = async (text: string): Promise<Said> => ({
    id: message.id,
    at: message.sentAt,
    text,
    forwarded: message.forwarded,
    pointer: await pointerOf(services, journal, message),
  });
  const remark = (text: Phrase): Understood => ({ remark: say(journal.actor.locale, text) });

  if (content.type === 'text' || content.type === 'edit') return { said: await inWords(content.text) };
  if (content.type === 'tap') return { said: await inWords(content.title) };
  if (content.type !== 'audio') return remark(TEXTS.unreadable);
  const heard = await transcribe(services, journal, item, content.media);
  if (typeof heard !== 'string') return remark(heard);
  return heard ? { said: await inWords(heard), remark: `🎤 “${oneLine(heard, 600)}”` } : remark(TEXTS.silence);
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

function explain(error: unknown, { attempts }: Item): Phrase | undefined {
  if (error instanceof MediaError) return error.problem === 'too_large' ? TEXTS.audioTooLarge : TEXTS.noDownload;
  // Sending a voice note again is little trouble, so its download is tried only twice.
  if (error instanceof GraphError) return error.remedy !== 'fix_account' && attempts > 0 ? TEXTS.noDownload : undefined;
  if (!(error instanceof ModelError)) return undefined;
  return error.trouble === 'too_long'
    ? TEXTS.audioTooLarge
    : error.trouble === 'bad_audio'
      ? TEXTS.badAudio
      : undefined;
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
