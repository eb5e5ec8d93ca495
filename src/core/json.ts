// Reading JSON that someone else wrote.

export type JsonObject = Record<string, unknown>;

/** Postgres refuses NUL and half of a surrogate pair. With the `u` flag, a whole pair does not match. */
const UNSTORABLE = /[\0\p{Surrogate}]/gu;

/** Undefined for a text that is not JSON. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function asObject(value: unknown): JsonObject {
  return isObject(value) ? value : {};
}

export function storableText(text: string): string {
  return text.replace(UNSTORABLE, '');
}

export function isStorable(value: unknown): boolean {
  return typeof value !== 'string' || storableText(value) === value;
}
