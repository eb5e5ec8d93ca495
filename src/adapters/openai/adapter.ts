// What the Chat Completions and Responses APIs have in common.

import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { isObject, parseJson } from '../../core/json.js';
import type { Image, ModelMessage, ModelReply, ModelRequest, Tool, ToolCall } from '../../core/model/types.js';
import type { HostedWork } from './hosted.js';
import type { Tokens } from './prices.js';
import { toLooseSchema, toStrictSchema } from './schema.js';

/** What a server has shown about one model by turning a request down. */
export interface Quirks {
  refusedFields: Set<string>;
  oneSystemMessage: boolean;
  toolsForbidReasoning: boolean;
  takesStrictTools: boolean;
}

export interface Attempt {
  model: string;
  isOpenAi: boolean;
  request: ModelRequest;
  cacheKey: string;
  outputCap: number;
  reasoningEffort: string | undefined;
  quirks: Quirks;
  /** What the API gave as `Answer.replay` for this message, when it may be sent to this model. */
  replayOf(message: ModelMessage): unknown;
}

export interface Answer extends Omit<ModelReply, 'usage' | 'hosted'> {
  work?: HostedWork;
  /** Missing when the server does not count. */
  tokens: Tokens | undefined;
}

export interface Adapter {
  path: string;
  /** A request does its job without these, so a server may refuse them. */
  optionalFields: string[];
  toBody(attempt: Attempt): Record<string, unknown>;
  /** Throws a `Failure` when the body is no reply. */
  toAnswer(body: unknown): Answer;
}

export const tokenCount = z.number().nonnegative().catch(0);
export const inputDetails = z
  .object({ cached_tokens: tokenCount, cache_write_tokens: tokenCount })
  .catch({ cached_tokens: 0, cache_write_tokens: 0 });

export function toFunction({ name, description, input }: Tool, { takesStrictTools }: Quirks): object {
  return takesStrictTools
    ? { name, description, parameters: toStrictSchema(input), strict: true }
    : { name, description, parameters: toLooseSchema(input) };
}

export function toDataUrl({ mimeType, bytes }: Image): string {
  return `data:${mimeType};base64,${Buffer.from(bytes).toString('base64')}`;
}

/** Other servers leave out or repeat ids, and give arguments as an object or not at all. */
export function toCalls(written: { id?: unknown; name: string; arguments?: unknown }[]): ToolCall[] {
  return written.map(({ id, name, arguments: input }, index) => ({
    id: typeof id === 'string' && id && written.findIndex((call) => call.id === id) === index ? id : newCallId(),
    name,
    arguments: typeof input === 'string' ? input.trim() || '{}' : JSON.stringify(input ?? {}),
  }));
}

function newCallId(): string {
  return `call_${randomUUID().replaceAll('-', '')}`;
}

/** Servers refuse a history that holds a malformed call, even one that their own model wrote. */
export function toPastCall(call: ToolCall): { name: string; arguments: string } {
  return {
    name: call.name.replace(/[^\w-]/g, '_').slice(0, 64) || 'unnamed',
    arguments: isObject(parseJson(call.arguments)) ? call.arguments : '{}',
  };
}

/**
 * Many chat templates take one system message, at the start, and then strictly alternating turns. So context
 * travels in the user's turn, inside a tag that the user cannot write.
 */
export function foldContext(messages: ModelMessage[]): ModelMessage[] {
  const folded: ModelMessage[] = [];
  for (const message of messages) {
    if (message.role === 'assistant' || message.role === 'tool') {
      folded.push(message);
      continue;
    }
    const plain = message.text.replace(/<(?=\s*\/?\s*context\b)/gi, '‹');
    const text = message.role === 'context' ? `<context>\n${plain}\n</context>` : plain;
    const last = folded.at(-1);
    const images = (message.role === 'user' && message.images) || [];
    if (last?.role !== 'user') folded.push({ role: 'user', text, images });
    else Object.assign(last, { text: `${last.text}\n\n${text}`, images: [...(last.images ?? []), ...images] });
  }
  return folded;
}
