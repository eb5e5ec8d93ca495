// The stand-in's two ways of speaking, with what OpenAI refuses in each. Written from the types of its SDK.
import { refuse } from './model-rules.js';

export interface SeenSpeech {
  api: 'speech' | 'chat';
  model: string;
  script: string;
  authorization?: string;
}

export interface Spoken {
  audio?: Buffer;
  transcript?: string;
  finishReason?: string;
}

const VOICES = 'alloy ash ballad coral echo fable onyx nova sage shimmer verse marin cedar'.split(' ');
const FIELDS = {
  speech: 'model input voice instructions response_format speed stream_format'.split(' '),
  chat: 'model messages modalities audio max_completion_tokens store temperature safety_identifier'.split(' '),
};
const FORMATS = { speech: 'mp3 opus aac flac wav pcm'.split(' '), chat: 'wav aac mp3 flac opus pcm16'.split(' ') };

/** The first page of an Ogg Opus file, which is all that tells its format. */
export function opus(channels = 1): Buffer {
  return Buffer.from(
    `${'OggS\0\x02'.padEnd(26, '\0')}\x01\x13OpusHead\x01${String.fromCharCode(channels)}`.padEnd(47, '\0'),
  );
}

export function readSpeech(api: SeenSpeech['api'], body): SeenSpeech {
  const { model } = body;
  const isChat = api === 'chat';
  const unknown = Object.keys(body).find((field) => !FIELDS[api].includes(field));
  if (unknown) refuse(unknown, `Unknown parameter: '${unknown}'.`, 'unknown_parameter');
  if (/^gpt-.*audio/.test(model) !== isChat) refuse('model', `${model} is not supported on this endpoint.`);
  if (isChat && String(body.modalities) !== 'text,audio') refuse('modalities', 'Audio comes only with text.');
  const { voice, format } = isChat ? (body.audio ?? {}) : { voice: body.voice, format: body.response_format ?? 'mp3' };
  if (!VOICES.includes(voice)) refuse('voice', `Invalid voice '${voice}'.`, 'invalid_value');
  if (!FORMATS[api].includes(format)) refuse('format', `Invalid format '${format}'.`, 'invalid_value');
  const script = isChat ? body.messages?.at(-1)?.content : body.input;
  if (!script || (!isChat && script.length > 4096)) refuse('input', 'From 1 to 4096 characters.', 'invalid_value');
  return { api, model, script };
}

export function writeSpeech({ api, model, script }: SeenSpeech, spoken: Spoken): object {
  const { audio = opus(), transcript = script, finishReason = 'stop' } = spoken;
  if (api === 'speech') return audio;
  const message = {
    role: 'assistant',
    content: null,
    audio: { id: 'audio_1', expires_at: 0, data: audio.toString('base64'), transcript },
  };
  return {
    object: 'chat.completion',
    model,
    choices: [{ index: 0, message, finish_reason: finishReason }],
    usage: { prompt_tokens: 100, completion_tokens: 500, total_tokens: 600 },
  };
}
