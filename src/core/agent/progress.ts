// How far a task agent has got: what it has run, what it still owes, and whether the model need be asked again.
import type { Action } from '../actions/action.js';
import { fold } from '../i18n/fold.js';
import { pattern } from '../i18n/pattern.js';
import { word } from '../i18n/words/index.js';
import type { Table } from '../tables/table.js';
import type { UserMessage } from './assistant.js';
import type { Step } from './loop.js';
import { holdsQuestion } from './reply-check/claims.js';
import { figuresSent, figuresStated } from './reply-check/figures.js';
import { type Entry, isWarning, type TurnState } from './turn-state.js';

/** The answer that the reminder asks for. It is meant for code, not for the user. */
export const NOTHING_LEFT = /^ok\.?$/i;

const CONJUNCTION = pattern`[;+&\n]|\s${word('and', 'also')}\s`;
const PAUSE = /[,.]\s/;

const CLAUSE_END = pattern`[;&\n]|[,.]\s|(?<=[?？؟])|\s${word('and', 'also')}\s`;
/** "Paid in cash" only describes an entry, and "remind me on Friday" asks for more. */
const MIN_REQUEST_WORDS = 3;

interface Task {
  tables: Table[];
  locale: string;
  isAlone: boolean;
  /** Nobody else has read the message, so a request without a figure in it must not be dropped either. */
  answersForAll?: boolean;
}

export class Progress {
  readonly entries: Entry[] = [];
  hasFailedWrite = false;
  /** For each action, the refused writes that have not been made again. */
  private readonly owed = new Map<Action, number>();
  /** Work that seems left over earns one reminder. None when other agents share the turn's only message. */
  private mayRemind: boolean;

  constructor(
    private readonly state: TurnState,
    private readonly task: Task,
  ) {
    this.mayRemind = task.isAlone || state.messages.length > 1;
  }

  /** A refusal has ended the agent's work. */
  get isStopped(): boolean {
    return this.entries.some(({ result }) => isWarning(result));
  }

  /** Notes a step, in which these of the model's calls ran, and says how to go on. */
  after(ran: Entry[], callCount: number): Omit<Step, 'results'> {
    this.settle(ran);
    this.entries.push(...ran);
    const hasBrokenCall = ran.length < callCount;
    this.hasFailedWrite = hasBrokenCall || this.owed.size > 0;
    if (this.isStopped) return { isLast: true };
    if (hasBrokenCall || ran.some(needsModel)) return { isLast: false };

    const { messages, entries } = this.state;
    const unused = leftOver(messages, entries, this.task.locale);
    const isOpen = (message: UserMessage): boolean =>
      unused.includes(message) || (this.task.answersForAll === true && asksForMore(message, entries));
    const open = this.mayRemind ? messages.filter(isOpen) : [];
    const seemsUnfinished = open.length > 0 || (this.mayRemind && this.hasUnusedTable());
    if (seemsUnfinished) this.mayRemind = false;
    return { isLast: !seemsUnfinished && !this.hasFailedWrite, reminder: reminderOf(open, messages) };
  }

  /** Repeating a write that was done makes up for no refused one. */
  private settle(step: Entry[]): void {
    const seen = new Set(this.entries.map(({ result }) => JSON.stringify(result)));
    for (const action of new Set(step.map((entry) => entry.action).filter(({ risk }) => risk !== 'read'))) {
      const results = step.filter((entry) => entry.action === action).map(({ result }) => result);
      const refused = results.filter(({ status }) => status === 'refused').length;
      const made = results.filter((result) => result.status !== 'refused' && !seen.has(JSON.stringify(result))).length;
      const left = Math.max(refused, (this.owed.get(action) ?? 0) - made);
      if (left > 0) this.owed.set(action, left);
      else this.owed.delete(action);
    }
  }

  /** "Taxi 21 and add customer Acme" has no second figure, but the router named a second table. */
  private hasUnusedTable(): boolean {
    const { tables } = this.task;
    // A table that the router named may be one that a record only refers to.
    const refersToOne = ({ input }: Entry): boolean =>
      tables.some(({ key }) => (input as Record<string, unknown>)[key]);
    return (
      this.state.messages.some(namesSeveral) &&
      tables.length > Math.max(this.entries.length, 1) &&
      !this.entries.some(refersToOne)
    );
  }
}

/** A refusal is for the model to mend, and a finding for it to put into words. */
function needsModel({ action, result }: Entry): boolean {
  return result.status === 'refused' || (action.risk === 'read' && !('isFinal' in result && result.isFinal));
}

function reminderOf(open: UserMessage[], messages: UserMessage[]): string {
  const numbers = open.map((each) => messages.indexOf(each) + 1).join(', ');
  const where = messages.length > 1 && numbers ? ` in message ${numbers}` : '';
  return `If anything${where} is left for you, do it or ask about it. Otherwise write "ok".`;
}

/** The messages that no call named, or in which a figure went unused. */
function leftOver(messages: UserMessage[], entries: Entry[], locale: string): UserMessage[] {
  return messages.filter((message) => {
    // A call that was repeated gave its first result again, and counts once.
    const calls = new Map(
      entries.filter((entry) => entry.message === message).map((entry) => [JSON.stringify(entry.result), entry.input]),
    );
    if (calls.size === 0) return true;
    if (!namesSeveral(message) && !PAUSE.test(message.text)) return false;
    const used = [...calls.values()].flatMap(textsIn).flatMap(numbersIn);
    return figuresStated(message.text, locale).some(({ kind, isSpelled, readings }) => {
      if (kind === 'percent' || (isSpelled && kind !== 'money')) return false;
      const [place] = readings.map(({ value }) => used.indexOf(Number(value))).filter((index) => index !== -1);
      if (place !== undefined) used.splice(place, 1);
      return place === undefined;
    });
  });
}

/** Whether more of its clauses have left no trace in any call than reports were shown, which may each answer one. */
function asksForMore(message: UserMessage, entries: Entry[]): boolean {
  const own = entries.filter((entry) => entry.message === message);
  const reads = own.filter(({ action }) => action.risk === 'read');
  const given = new Set(own.flatMap(({ input }) => textsIn(input)).flatMap(tokensOf));
  const clauses = message.text.split(CLAUSE_END).filter((clause) => clause.trim());
  const untraced = clauses.filter((clause) => {
    if (numbersIn(clause).some((number) => given.has(number)) && reads.length < own.length) return false;
    const words = tokensOf(clause).filter((token) => !given.has(token));
    return holdsQuestion(clause) || words.length >= MIN_REQUEST_WORDS;
  });
  return clauses.length > 1 && untraced.length > reads.length;
}

function namesSeveral({ text }: UserMessage): boolean {
  return CONJUNCTION.test(text);
}

/** For a call that does not say: the message that shares most with it, and of equals the first with no call yet. */
export function likeliestSource(messages: UserMessage[], input: unknown, entries: Entry[]): UserMessage | undefined {
  const given = new Set(textsIn(input).flatMap(tokensOf));
  const score = (message: UserMessage): number =>
    2 * new Set(tokensOf(message.text).filter((token) => given.has(token))).size +
    (entries.some((entry) => entry.message === message) ? 0 : 1);
  return messages.toSorted((a, b) => score(b) - score(a))[0];
}

function tokensOf(text: string): (string | number)[] {
  return [...numbersIn(text), ...(fold(text).match(/[\p{L}\p{M}]{3,}/gu) ?? [])];
}

function numbersIn(text: string): number[] {
  return [...new Set([...figuresSent(text), ...(text.match(/\d+(\.\d+)?/g) ?? [])].map(Number))];
}

function textsIn(value: unknown): string[] {
  if (value === null || value === undefined) return [];
  return typeof value === 'object' ? Object.values(value).flatMap(textsIn) : [String(value)];
}
