// The one way to ask the user. Code throws a question, and the request runs again with the answer that was tapped.
import { say } from './i18n/translate.js';
import { Refusal } from './refusal.js';
import type { Picks, WriteContext } from './tables/context.js';
import { TEXTS } from './texts.js';

export interface Answer<Options = Picks> {
  title: string;
  description?: string;
  /** How a program names it. */
  id?: string;
  /** What the answer settles. A list is stored until its tap, so the keys never change, with the language or the code. */
  options: Options;
}

/**
 * The action runner adds the answer's `options` to the request's `picks`. An import, which asks after the commit, adds
 * them to its own options. Where nobody can be asked, it is a refusal with this `message`.
 */
export class Question<Options = Picks> extends Refusal {
  constructor(
    readonly text: string,
    readonly answers: Answer<Options>[],
    message = text,
  ) {
    super('ambiguous', message);
    this.plain = text;
  }
}

export interface Candidate {
  id: string;
  title: string;
  description?: string;
}

/** What is being chosen: the `key` that its answer is stored under, and its `label` in the person's language. */
export interface Subject {
  key: string;
  label: string;
}

/** The id that was picked, if one was. Lists that the first release left open hold it under the label. */
export function pickedFor({ picks }: WriteContext, { key, label }: Subject): string | undefined {
  const stored = [key, label].find((name) => Object.hasOwn(picks, name));
  return stored && picks[stored];
}

/** The id of the candidate that the person picked. Throws the question when they have not been asked. */
export function pick(ctx: WriteContext, subject: Subject, candidates: Candidate[]): string {
  const picked = candidates.find(({ id }) => id === pickedFor(ctx, subject));
  if (picked) return picked.id;
  throw new Question(
    say(ctx.actor.locale, TEXTS.questions.whichOne, { what: subject.label }),
    candidates.map((candidate) => ({ ...candidate, options: { [subject.key]: candidate.id } })),
    `Several records fit ${subject.label}. Name one by its id.`,
  );
}
