// Fetches a message's file or recording. An error worth retrying is thrown, and any other becomes a reply.

import { say, type Translations } from '../../i18n/translate.js';
import { MAX_AUDIO_BYTES, ModelError } from '../../model/types.js';
import { TEXTS } from '../../texts.js';
import { GraphError, MediaError } from '../graph.js';
import type { Item } from '../inbox/chat-state.js';
import type { WorkerServices } from '../services.js';
import type { Media } from '../types.js';
import { isWorthWaitingFor } from './errors.js';
import type { StepLog } from './step-log.js';

const MAX_FILE_MB = 20;

/** The bytes, or what to tell the sender. */
export function fetchFile(
  { graph, log }: WorkerServices,
  { actor }: StepLog,
  item: Item,
  media: Media,
): Promise<Buffer | string> {
  return graph.download(media, MAX_FILE_MB * 1e6).catch((err) => {
    const text = explainDownload(err, item, TEXTS.media.fileTooLarge);
    if (!text) throw err;
    log.warn({ err, user: actor.userId }, 'A file could not be fetched.');
    return say(actor.locale, text, { limit: MAX_FILE_MB });
  });
}

/** The words, or what to tell the sender. */
export async function transcribe(
  { graph, transcriber, log }: WorkerServices,
  stepLog: StepLog,
  item: Item,
  media: Media,
): Promise<string | Translations> {
  if (!transcriber) return TEXTS.media.noVoice;
  try {
    const transcript = await stepLog.payFor(item.message.id, 'transcript', async () =>
      transcriber.transcribe(await graph.download(media, MAX_AUDIO_BYTES), { signal: stepLog.signal }),
    );
    return transcript.text;
  } catch (err) {
    const text = explain(err, item);
    if (!text) throw err;
    log.warn({ err, user: stepLog.actor.userId }, 'A voice message could not be heard.');
    return text;
  }
}

function explain(error: unknown, item: Item): Translations | undefined {
  if (!(error instanceof ModelError)) return explainDownload(error, item, TEXTS.media.audioTooLarge);
  if (error.trouble === 'too_long') return TEXTS.media.audioTooLarge;
  return error.trouble === 'bad_audio' ? TEXTS.media.badAudio : undefined;
}

function explainDownload(error: unknown, { attempts }: Item, tooLarge: Translations): Translations | undefined {
  if (error instanceof MediaError) return error.problem === 'too_large' ? tooLarge : TEXTS.media.noDownload;
  // Sending it again is little trouble, so a download is tried only twice.
  return error instanceof GraphError && !isWorthWaitingFor(error) && attempts > 0 ? TEXTS.media.noDownload : undefined;
}
