import { type ZodType, z } from 'zod';
import type { Label } from './i18n/translate.js';

export type RefusalCode =
  'invalid' | 'forbidden' | 'not_found' | 'ambiguous' | 'conflict' | 'stale' | 'limit' | 'unavailable';

/**
 * A request that cannot be met, as opposed to a fault. A model or a program reads the message, so it says how to
 * ask better and names nothing outside the asker's rights. A person in a chat never reads it: see `reasonFor`.
 */
export class Refusal extends Error {
  /** The reason in a person's words. */
  plain?: Label;

  constructor(
    readonly code: RefusalCode,
    message: string,
    /** The input or column at fault, where one is. */
    public field?: string,
  ) {
    super(message);
  }

  /** A refusal whose message is a catalogue's text, and so fit for anyone. */
  static plain(code: RefusalCode, text: string, field?: string): Refusal {
    return new Refusal(code, text, field).saying(text);
  }

  /** Adds the words for a person to a message that is written for a model. */
  saying(plain: Label): this {
    this.plain = plain;
    return this;
  }
}

/** Refuses what does not fit the schema, and names the first field that does not. */
export function parseInput<T>(schema: ZodType<T>, given: unknown): T {
  const parsed = schema.safeParse(given);
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  const path = [...(issue?.path ?? []), ...(issue?.code === 'unrecognized_keys' ? issue.keys.slice(0, 1) : [])];
  throw new Refusal('invalid', z.prettifyError(parsed.error), path.join('.') || undefined);
}

/** Also refuses what the schema would drop, at any depth. A misspelt filter would otherwise match every record. */
export function parseExactly<T>(schema: ZodType<T>, given: unknown): T {
  const parsed = parseInput(schema, given);
  const field = pathToDropped(given, parsed)?.join('.');
  if (field === undefined) return parsed;
  throw new Refusal('invalid', `There is no property "${field}". Check its name against the schema.`, field);
}

function pathToDropped(given: unknown, kept: unknown): string[] | undefined {
  if (given === kept || !(given instanceof Object && kept instanceof Object)) return undefined;
  for (const [key, value] of Object.entries(given)) {
    if (value === undefined) continue;
    const rest = Object.hasOwn(kept, key) ? pathToDropped(value, Reflect.get(kept, key)) : [];
    if (rest) return [key, ...rest];
  }
  return undefined;
}

/** Runs `work`. A refusal from it that names no field is given this one. */
export async function blaming<T>(field: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof Refusal) error.field ??= field;
    throw error;
  }
}

/** A reference names a record that `table` does not have. */
export class MissingRecord extends Refusal {
  constructor(
    readonly table: string,
    message: string,
  ) {
    super('not_found', message);
  }
}

/** The package's `Refusal`. Whoever writes another assistant writes its message for that assistant's users. */
export class PlainRefusal extends Refusal {
  override plain?: Label = this.message;

  /** It also catches the refusals of `addRecord` and the like. */
  static override [Symbol.hasInstance](value: unknown): value is Refusal {
    return value instanceof Refusal;
  }
}
