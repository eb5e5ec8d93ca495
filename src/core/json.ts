// Reading JSON that someone else wrote.

export type JsonObject = Record<string, unknown>;

/** Postgres refuses NUL and half of a surrogate pair. With the `u` flag, a whole pair does not match. */
const UNSTORABLE = /[\0\p{Surrogate}]/gu;

const MAX_DEPTH = 100;
export const TOO_DEEP = `The JSON is nested too deeply: the limit is ${MAX_DEPTH} levels.`;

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

/** JSON.parse takes any depth, while what walks the value afterwards would overflow the stack. */
export function isTooDeep(value: unknown, levelsLeft = MAX_DEPTH): boolean {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return false;
  return levelsLeft === 0 || Object.values(value).some((inner) => isTooDeep(inner, levelsLeft - 1));
}

export function storableText(text: string): string {
  return text.replace(UNSTORABLE, '');
}

export function isStorable(value: unknown): boolean {
  return typeof value !== 'string' || storableText(value) === value;
}
