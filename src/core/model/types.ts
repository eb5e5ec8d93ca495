// What the core knows of a model. OpenAI's own field names stay in adapters/openai.
import type { ZodType } from 'zod';

export interface Tool {
  name: string;
  description: string;
  input: ZodType;
}

export interface ToolCall {
  id: string;
  name: string;
  /** As the model wrote it, so it may not be JSON. */
  arguments: string;
}

/** A JPEG, PNG, WebP or still GIF. */
export interface Image {
  mimeType: string;
  bytes: Uint8Array;
}

export type ModelMessage =
  | { role: 'user'; text: string; images?: Image[] }
  /** Facts from Kontor, such as today's date. They come after the instructions so that those can be cached. */
  | { role: 'context'; text: string }
  | { role: 'assistant'; text: string; calls?: ToolCall[]; replay?: unknown }
  | { role: 'tool'; callId: string; text: string };

/** A tool that the model's own server runs. */
export type HostedTool =
  | { type: 'web_search'; country?: string; timezone: string }
  | { type: 'code_interpreter' }
  | { type: 'file_search'; storeId: string }
  | { type: 'image_generation'; model: string };

/** A web page, or a file by its name. */
export interface Source {
  title: string;
  url?: string;
}

export interface Hosting {
  tool: HostedTool;
  /** Stores a file that the tool made. The reply holds what this returns, so the bytes stay out of the step log. */
  keep(file: { name: string; bytes: Buffer }): Promise<unknown>;
}

export interface ModelRequest {
  instructions: string;
  tools: Tool[];
  /** Takes the place of `tools`, and has to be used. Only on the Responses API. */
  hosted?: Hosting;
  messages: ModelMessage[];
  /** Replaces the configured fallback order. */
  models?: string[];
  /** An opaque, stable name for the person asking. Never a phone number. */
  askerId?: string;
  signal?: AbortSignal;
}

export interface Usage {
  model: string;
  inputTokens: number;
  outputTokens: number;
  /** In US dollars. Null when the model's price is unknown. */
  cost: number | null;
}

/** Plain JSON, because the step log stores it. */
export interface ModelReply {
  /** A reply that is `refused` or `cut` has no calls: half a call must never run. */
  stop: 'complete' | 'refused' | 'cut';
  text: string;
  calls: ToolCall[];
  /** What the API wants back with this reply on the next call, such as encrypted reasoning. */
  replay?: unknown;
  /** Present when a hosted tool ran. `lostFiles` counts those that it made and that could not be fetched. */
  hosted?: { sources: Source[]; files: unknown[]; lostFiles: number };
  usage: Usage;
}

export interface Transcript {
  /** Empty when nothing was said. */
  text: string;
  usage: Usage;
}

export interface Speech {
  /** As mono Ogg Opus. Throws `ModelError` when what was paid for cannot be made into that. */
  audio(): Promise<Buffer>;
  /** What was said, from a model that might not keep to the script. */
  transcript?: string;
  usage: Usage;
}

export interface Embeddings {
  /**
   * For each text, the signs of its vector as ones and zeros. Texts of like meaning differ in few of them,
   * which any Postgres can count without an extension.
   */
  signs: string[];
  usage: Usage;
}

export interface Model {
  /** Retries briefly and falls back by itself. Throws `ModelError` when no model answers. */
  reply(request: ModelRequest): Promise<ModelReply>;
  /** Present when an embedding model is configured. It fails as `reply` does. */
  embed?(texts: string[], signal?: AbortSignal): Promise<Embeddings>;
}

export interface Transcriber {
  /** Retries briefly and falls back by itself. Throws `ModelError` when no model answers. */
  transcribe(audio: Buffer, options?: { signal?: AbortSignal }): Promise<Transcript>;
}

export interface Speaker {
  /** Retries briefly by itself. Throws `ModelError` when the model does not answer. */
  speak(script: string, signal?: AbortSignal): Promise<Speech>;
}

export type ModelTrouble =
  /** Rate limits, 5xx, time-outs: waiting helps. */
  | 'outage'
  /** Quota, key or model name: the admin has to act. */
  | 'account'
  | 'too_long'
  | 'bad_audio'
  /** The server has no such model for speech, as most servers of chat models have not. */
  | 'no_transcriber'
  /** This request will never be accepted. */
  | 'rejected';

/** The message is safe to log: it says what to do, and holds no key and nothing a person wrote. */
export class ModelError extends Error {
  constructor(
    readonly trouble: ModelTrouble,
    message: string,
    readonly retryAfterMs?: number,
  ) {
    super(message);
  }
}

export const MAX_AUDIO_BYTES = 25_000_000;
