// Fetches a message's file or recording. An error worth retrying is thrown, and any other becomes a reply.

import { say, type Translations } from '../../i18n/translate.js';
import { MAX_AUDIO_BYTES, ModelError } from '../../model/types.js';
import { createLimiter } from '../../parallel.js';
import { TEXTS } from '../../texts.js';
import { type Graph, GraphError, MediaError } from '../graph.js';
import type { Item } from '../inbox/chat-state.js';
import type { WorkerServices } from '../services.js';
import type { Content, Media } from '../types.js';
import { isWorthWaitingFor } from './errors.js';
import type { StepLog } from './step-log.js';

const MAX_FILE_MB = 20;

/**
 * A file takes some ten times its size while it is read and stored, so all chats of a process share a few slots.
 * Each class of sizes has its own, so that a photo never waits behind a large scan.
 */
const SIZE_CLASSES = [
  { maxBytes: 1e6, limit: createLimiter(32) },
  { maxBytes: 5e6, limit: createLimiter(4) },
  { maxBytes: Infinity, limit: createLimiter(1) },
];

/** Holds a slot until `use` ends. Meta names a file's size before its download, so a class too small costs one call. */
async function withDownload<T>(
  graph: Graph,
  { media, maxBytes, signal }: { media: Media; maxBytes: number; signal: AbortSignal },
  use: (bytes: Buffer) => Promise<T>,
): Promise<T> {
  for (const sizeClass of SIZE_CLASSES) {
    const used = await sizeClass.limit(async () => {
      signal.throwIfAborted();
      const bytes = await graph.download(media, Math.min(sizeClass.maxBytes, maxBytes)).catch((error) => {
        if (!(error instanceof MediaError && error.problem === 'too_large')) throw error;
      });
      return bytes && { result: await use(bytes) };
    });
    if (used) return used.result;
  }
  throw new MediaError(`The file is over ${maxBytes} bytes.`, 'too_large');
}

/** Returns what `read` makes of the file's bytes, or the text to send if they cannot be had. */
export function withFile<T extends object>(
  { graph, log }: WorkerServices,
  { actor, signal }: StepLog,
  item: Item,
  media: Media,
  read: (bytes: Buffer) => Promise<T>,
): Promise<T | string> {
  return withDownload(graph, { media, maxBytes: MAX_FILE_MB * 1e6, signal }, read).catch((err) => {
    const text = explainDownload(err, item, TEXTS.media.fileTooLarge);
    if (!text) throw err;
    log.warn({ err, user: actor.userId }, 'A file could not be fetched.');
    return say(actor.locale, text, { limit: MAX_FILE_MB });
  });
}

export function audioOf(content: Content): Media | undefined {
  const isAudio = content.type === 'audio' || (content.type === 'file' && content.media.mimeType?.startsWith('audio/'));
  return isAudio ? content.media : undefined;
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
    const { signal } = stepLog;
    const transcript = await stepLog.payFor(item.message.id, 'transcript', () =>
      withDownload(graph, { media, maxBytes: MAX_AUDIO_BYTES, signal }, (audio) =>
        transcriber.transcribe(audio, { signal }),
      ),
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
  if (error.trouble === 'no_transcriber') return TEXTS.media.noVoice;
  return error.trouble === 'bad_audio' ? TEXTS.media.badAudio : undefined;
}

function explainDownload(error: unknown, { attempts }: Item, tooLarge: Translations): Translations | undefined {
  if (error instanceof MediaError) return error.problem === 'too_large' ? tooLarge : TEXTS.media.noDownload;
  // Sending it again is little trouble, so a download is tried only twice.
  return error instanceof GraphError && !isWorthWaitingFor(error) && attempts > 0 ? TEXTS.media.noDownload : undefined;
}
