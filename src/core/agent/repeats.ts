// Tells a second record from a repeated call. Two equal calls in one reply are two records, as for "two coffees at 3".
// A call that a later reply or turn repeats is the same record, so it gets the same place: its index among equal
// writes.
import type { Action } from '../actions/action.js';
import { localDay } from '../i18n/region.js';
import type { UserMessage } from './assistant.js';
import type { Identity } from './surplus.js';

export interface Place {
  essence: string;
  /** Present when the call would add a record that no earlier call has. */
  newRecord?: Identity;
  /** Among the message's writes of this action and essence. Titles do not count across turns, where they vary. */
  index: number;
  /** Nothing has this place yet, and no earlier call of this reply had this essence. */
  isNewInStep: boolean;
  /** For a call that went through. One that was refused leaves its place to the next. */
  take(): void;
}

export class Repeats {
  private readonly taken = new Map<string, string[]>();

  /** Returns a function that places the calls of one reply. */
  openStep(zone: string): (action: Action, input: unknown, message: UserMessage) => Place {
    const inStep: { kind: string; title: string }[] = [];
    return (action, input, message) => {
      const parsed = action.input.safeParse(input);
      const today = localDay(new Date(message.at), zone);
      const identity = parsed.success ? action.identify?.(parsed.data, today) : undefined;
      const { essence, title } = identity ?? { essence: JSON.stringify(input), title: '' };
      const kind = `${message.id} ${action.name} ${essence}`;
      const siblings = inStep.filter((each) => each.kind === kind);
      inStep.push({ kind, title });

      const copy = `${title} ${siblings.filter((each) => each.title === title).length}`;
      const known = this.taken.get(kind) ?? [];
      const isNew = !known.includes(copy);
      return {
        essence,
        newRecord: isNew ? identity : undefined,
        index: isNew ? known.length : known.indexOf(copy),
        isNewInStep: isNew && siblings.length === 0,
        take: () => void (isNew && this.taken.set(kind, [...known, copy])),
      };
    };
  }
}
