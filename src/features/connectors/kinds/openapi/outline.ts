// What a spec says of an operation's reply. It gives hints only, so a part that cannot be read costs no operation.

import { asObject, type JsonObject } from '../../../../core/json.js';
import { Refusal } from '../../../../core/refusal.js';
import { resolved } from '../json.js';
import type { ReadShape } from '../schema/shape.js';
import { isJson } from './request.js';

const LEVELS = 2;
const ANY_TYPE = 'application/json, */*;q=0.5';

export interface ReplyField {
  /** Empty for the reply itself. */
  path: string[];
  isList: boolean;
  isInList: boolean;
}

/** The media types to ask for, and the reply's fields, outermost first. */
export function outlineReply(
  document: JsonObject,
  operation: JsonObject,
  read: ReadShape,
): { accept: string; fields: ReplyField[] } {
  try {
    const [, success] = Object.entries(asObject(operation.responses)).find(([status]) => status.startsWith('2')) ?? [];
    const content = asObject(resolved(document, success).content);
    const types = Object.keys(content).filter((type) => /^[ -~]+$/.test(type));
    const json = types.find(isJson);
    if (json) return { accept: json, fields: fieldsOf(asObject(content[json]).schema, read) };
    return { accept: types.join(', ') || ANY_TYPE, fields: [] };
  } catch (error) {
    if (error instanceof Refusal) return { accept: ANY_TYPE, fields: [] };
    throw error;
  }
}

function fieldsOf(reply: unknown, read: ReadShape): ReplyField[] {
  const queue = [{ schema: reply, path: [] as string[], isInList: false }];
  const fields: ReplyField[] = [];
  for (const { schema, path, isInList } of queue) {
    const shape = read(schema);
    const isList = shape.types?.includes('array') ?? false;
    fields.push({ path, isList, isInList });
    if (path.length === LEVELS) continue;
    for (const [name, inner] of (isList ? read(shape.items) : shape).properties) {
      queue.push({ schema: inner, path: [...path, name], isInList: isInList || isList });
    }
  }
  return fields;
}
