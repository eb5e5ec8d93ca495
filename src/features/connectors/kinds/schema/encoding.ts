// The way back from what a strict schema made the model write to what the outside system expects.

import { isObject } from '../../../../core/json.js';
import { Refusal } from '../../../../core/refusal.js';
import type { Arguments } from '../../operation.js';

/** Paths into the arguments. */
export interface Encoding {
  /** Asked for as text that holds JSON. */
  jsonText: string[];
  /** The properties for which null is a value that the system requires. For any other it means "left out". */
  keptNulls: { path: string; name: string }[];
}

/** The path of a property, or without a name, of a list's items. */
export function pathTo(parent: string, name?: string): string {
  if (name === undefined) return `${parent}[]`;
  const step = /^[\w-]+$/.test(name) ? name : JSON.stringify(name);
  return parent ? `${parent}.${step}` : step;
}

export function decode(input: Arguments, encoding: Encoding, path = ''): Arguments {
  const nulls = encoding.keptNulls.filter((kept) => kept.path === path).map(({ name }) => [name, null]);
  const given = Object.entries(input)
    .filter(([, value]) => value !== null && value !== undefined)
    .map(([name, value]) => [name, decodeValue(value, encoding, pathTo(path, name))]);
  return Object.fromEntries([...nulls, ...given]);
}

function decodeValue(value: unknown, encoding: Encoding, path: string): unknown {
  if (Array.isArray(value)) return value.map((item) => decodeValue(item, encoding, pathTo(path)));
  if (isObject(value)) return decode(value, encoding, path);
  if (typeof value !== 'string' || !encoding.jsonText.includes(path)) return value;
  try {
    return JSON.parse(value);
  } catch {
    // Where a string is among the things allowed, a model leaves off its quotes.
    if (!/^\s*[[{]/.test(value)) return value;
    throw new Refusal('invalid', `${path} must be valid JSON.`);
  }
}
