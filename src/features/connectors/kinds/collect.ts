// Names the operations of one connector, and sets aside those that cannot be offered.
import { hash } from 'node:crypto';
import { Refusal } from '../../../core/refusal.js';
import type { Loaded, Operation, StrictSchema } from '../operation.js';
import { clean, wordsOf } from './words.js';

const NAME_LENGTH = 40;

export interface Candidate<Binding> {
  /** What the outside system calls it. */
  name: string;
  /** Throws a `Refusal` with the reason to skip it. */
  build(): Omit<Operation<Binding>, 'name'>;
}

export function collect<Binding>(candidates: Candidate<Binding>[]): Loaded<Binding> {
  const loaded: Loaded<Binding> = { operations: [], skipped: [] };
  const taken = new Set<string>();
  for (const candidate of candidates) {
    const name = freeName(candidate.name, taken);
    taken.add(name);
    try {
      const operation = candidate.build();
      const words = [candidate.name, operation.keywords, ...new Set(argumentNames(operation.input))];
      const keywords = clean(words.join(' '), 1500);
      loaded.operations.push({ name, original: clean(candidate.name), ...operation, keywords });
    } catch (error) {
      // The definition is somebody else's work, and one malformed part must not cost the rest.
      const reason = error instanceof Refusal ? error.message : `Its definition cannot be used: ${messageOf(error)}`;
      loaded.skipped.push({ name, reason: clean(reason) });
    }
  }
  return loaded;
}

/** People ask by what they want to change, such as a phone number, which only an argument names. */
function argumentNames({ properties = {}, items }: StrictSchema): string[] {
  return items
    ? argumentNames(items)
    : [...Object.keys(properties), ...Object.values(properties).flatMap(argumentNames)];
}

/** A name that is cut ends in a hash of the whole, so that it stays the same when other operations come and go. */
function freeName(original: string, taken: Set<string>): string {
  const plain = wordsOf(original.normalize('NFKD').replace(/\p{M}/gu, '')).join('_').replace(/\W/g, '');
  let name = plain;
  for (let attempt = 0; !/[a-z0-9]/.test(name) || name.length > NAME_LENGTH || taken.has(name); attempt++) {
    const stem = plain.slice(0, NAME_LENGTH - 5).replace(/_+$/, '') || 'operation';
    name = `${stem}_${hash('sha256', `${attempt} ${original}`).slice(0, 4)}`;
  }
  return name;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
