// Lenient readers for Meta's JSON, whose shape shifts between versions. A value of the wrong kind reads as absent.
import { asObject, type JsonObject, parseJson, storableText } from '../../core/json.js';

const ID = /^[!-~]{1,512}$/;
const LABEL = /^[\w.-]{1,64}$/;

export function readObject(bytes: Buffer): JsonObject {
  return asObject(parseJson(bytes.toString()));
}

export function asList(value: unknown): JsonObject[] {
  return Array.isArray(value) ? value.map(asObject) : [];
}

export function asText(value: unknown): string | undefined {
  return typeof value === 'string' ? storableText(value) || undefined : undefined;
}

export function asInteger(value: unknown): number | undefined {
  const number = typeof value === 'string' && value !== '' ? Number(value) : value;
  return Number.isSafeInteger(number) ? (number as number) : undefined;
}

/** Printable ASCII, short enough for a database index. */
export function asId(value: unknown): string | undefined {
  return matching(ID, value);
}

/** One of Meta's own names for something, safe to log. */
export function asLabel(value: unknown): string | undefined {
  return matching(LABEL, value);
}

export function matching(pattern: RegExp, value: unknown): string | undefined {
  const text = Number.isSafeInteger(value) ? String(value) : value;
  return typeof text === 'string' && pattern.test(text) ? text : undefined;
}
