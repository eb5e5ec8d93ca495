import { storableText } from '../json.js';

/** The most of a model's words that a person is sent, in characters: what fits one WhatsApp message. */
export const MAX_REPLY_LENGTH = 4000;

/** A copy of a JSON value without NUL and half surrogate pairs, which Postgres refuses. */
export function storable<T>(value: T): T {
  if (typeof value === 'string') return storableText(value) as T;
  if (Array.isArray(value)) return value.map(storable) as T;
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [storable(key), storable(inner)])) as T;
}

/** The same for JSON text, where those characters hide in escapes until it is parsed. */
export function storableOnceParsed(json: string): string {
  return json.replace(/(\\\\|\\ud[89ab]\w\w\\ud[c-f]\w\w)|\\u0000|\\ud[89a-f]\w\w/gi, '$1');
}

/** Open models think aloud before they answer. The opening tag may be in their prompt, and the closing one cut off. */
export function withoutThinking(text: string): string {
  const end = text.lastIndexOf('</think>');
  const answer = end < 0 ? text : text.slice(end + '</think>'.length);
  return answer.replace(/<think>.*/s, '').trim();
}
