// JSON that somebody else wrote, so nothing about its shape is taken for granted.

import { asObject, type JsonObject } from '../../../core/json.js';
import { Refusal } from '../../../core/refusal.js';

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

export function asList(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

/** The parsed text, or the text itself when it is not JSON. An integer too long for a float keeps its digits, as text. */
export function jsonOrText(text: string): unknown {
  try {
    const value: unknown = JSON.parse(text);
    if (!/\d{16}/.test(text)) return value;
    const isTooLong = (token: string): boolean => /^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token));
    return JSON.parse(text.replace(TOKEN, (token) => (isTooLong(token) ? `"${token}"` : token)));
  } catch {
    return text;
  }
}

/** What a `$ref` points at. It is only ever looked up in the document: no other file or host is read. */
export function lookUp(document: unknown, ref: string): unknown {
  if (!/^#(\/|$)/.test(ref)) {
    throw new Refusal('invalid', `It refers to ${ref}, which is not followed. Bundle the description into one file.`);
  }
  let node = document;
  for (const step of ref.split('/').slice(1)) {
    const key = decodeURIComponent(step).replaceAll('~1', '/').replaceAll('~0', '~');
    if (typeof node !== 'object' || node === null || !Object.hasOwn(node, key)) {
      throw new Refusal('invalid', `It refers to ${ref}, which does not exist.`);
    }
    node = (node as JsonObject)[key];
  }
  return node;
}

/** An object that may stand behind a chain of `$ref`. */
export function resolved(document: unknown, node: unknown): JsonObject {
  const seen = new Set<string>();
  let object = asObject(node);
  while (typeof object.$ref === 'string') {
    if (seen.has(object.$ref)) throw new Refusal('invalid', `${object.$ref} refers to itself.`);
    seen.add(object.$ref);
    object = asObject(lookUp(document, object.$ref));
  }
  return object;
}
