// https://platform.openai.com/docs/api-reference/audio/createTranscription

import type { Logger } from 'pino';
import { z } from 'zod';
import { ALL_LISTS } from '../../core/i18n/words/index.js';
import { storable } from '../../core/model/text.js';
import { MAX_AUDIO_BYTES, ModelError, type Transcriber, type Transcript } from '../../core/model/types.js';
import { tokenCount } from './adapter.js';
import { toAudioFile, toWavFile } from './audio.js';
import { type ConnectionOptions, connect } from './connection.js';
import { Failure, unreadableReply } from './failure.js';
import { createFallback } from './fallback.js';
import { costOfAudio } from './prices.js';

export interface TranscriberOptions extends ConnectionOptions {
  /** The fallback order. */
  models: string[];
  log: Logger;
}

const Reply = z.object({
  text: z.string(),
  usage: z
    .object({ seconds: z.number().nonnegative().nullish(), input_tokens: tokenCount, output_tokens: tokenCount })
    .nullish()
    .catch(null),
});

/** Whisper learned from subtitles, and fills silence with their closing lines. */
const INVENTIONS = ALL_LISTS.flatMap((list) => list.silencePhrases ?? []);
const INVENTION = new RegExp(`(?<= )(${INVENTIONS.join('|')})(?= )`, 'g');

export function createTranscriber(options: TranscriberOptions): Transcriber {
  const post = connect(options);
  const fallback = createFallback(options.log);

  async function ask(model: string, file: File, signal: AbortSignal | undefined): Promise<Transcript> {
    const form = new FormData();
    form.set('model', model);
    form.set('file', file);
    const reply = Reply.safeParse(await post('/audio/transcriptions', form, signal).catch(assignBlame)).data;
    if (!reply) throw unreadableReply();
    const text = storable(reply.text).trim();
    const seconds = reply.usage?.seconds;
    return {
      text: isSpeech(text) ? text : '',
      usage: {
        model,
        inputTokens: reply.usage?.input_tokens ?? 0,
        outputTokens: reply.usage?.output_tokens ?? 0,
        cost: typeof seconds === 'number' ? costOfAudio(model, seconds) : null,
      },
    };
  }

  return {
    async transcribe(audio, { signal } = {}) {
      if (audio.length > MAX_AUDIO_BYTES) throw new ModelError('too_long', 'The audio is larger than 25 MB.');
      const hear = (file: File): Promise<Transcript> =>
        fallback(options.models, signal, (model) => ask(model, file, signal));
      const file = await toAudioFile(audio, signal);
      return hear(file).catch(async (error) => {
        // Other servers take fewer formats than OpenAI, and a container may hold a codec that none takes.
        if (!(error instanceof ModelError && error.trouble === 'bad_audio') || file.type === 'audio/wav') throw error;
        return hear(await toWavFile(audio, signal));
      });
    },
  };
}

/** The request holds only a model's name and the audio, so one of them is at fault when it is turned down. */
function assignBlame(error: unknown): never {
  if (!(error instanceof Failure)) throw error;
  if (error.lasting === 'model') throw new Failure('no_transcriber', error.message, { lasting: 'model' });
  throw error.trouble === 'rejected' ? new Failure('bad_audio', error.message) : error;
}

/** False only when the text is all invented phrases and sound labels such as "[Music]", so no real word is dropped. */
function isSpeech(text: string): boolean {
  const words = text
    .toLowerCase()
    .replace(/\[[\p{L}\p{M}_ ]{1,30}\]|\([\p{L}\p{M} ]{1,30}\)|\ufe0f|[^\p{L}\p{M}\p{N}\s]/gu, '')
    .replace(/\s+/g, ' ');
  return ` ${words} `.replace(INVENTION, '').trim() !== '';
}
