// All that the model has been shown and has done in one turn. Its writes and its words are judged against this.
import type { Action, Result, RiskSignals } from '../actions/action.js';
import { runAction } from '../actions/runner.js';
import { numberMarks } from '../i18n/format.js';
import type { Background, Turn, UserMessage } from './assistant.js';
import { Repeats } from './repeats.js';
import { holdsQuestion } from './reply-check/claims.js';
import type { Evidence } from './reply-check/evidence.js';
import { figuresSent, figuresStated } from './reply-check/figures.js';
import { type Grounds, type Identity, isSurplus } from './surplus.js';

export interface Entry {
  action: Action;
  input: unknown;
  message: UserMessage;
  result: Result;
}

const THOUSANDS = /(?<![\d.,])([1-9]\d{0,2})([.,])(\d{3})(?![.,]?\d)/g;
const DECIMAL = /^-?\d+(\.\d+)?$/;

/** Each proposal is a message of its own, so a model that runs wild must not get one for every call. */
const MAX_SURPLUS = 5;
const TOO_MANY: Result = {
  status: 'refused',
  code: 'invalid',
  message: 'Not saved: the message does not name so many records. Do not call it again. Ask how many were meant.',
};

export class TurnState {
  readonly entries: Entry[] = [];
  /** The model has seen tool descriptions that someone else wrote. */
  hasSeenForeignTools = false;
  private readonly repeats = new Repeats();
  /** Those that have been saved or proposed. */
  private readonly records: (Identity & { message: UserMessage; surplus: boolean })[] = [];

  constructor(
    private readonly turn: Turn,
    readonly messages: UserMessage[],
    private readonly background: Background,
  ) {}

  get results(): Result[] {
    return this.entries.map((entry) => entry.result);
  }

  get isTainted(): boolean {
    return (
      this.messages.some((message) => message.forwarded || message.shared || message.file?.shared) ||
      this.results.some((result) => result.status !== 'waiting' && result.foreignText)
    );
  }

  get evidence(): Evidence {
    const { memories, facts } = this.background;
    const quoted = this.messages.flatMap(({ pointer }) => pointer?.memory?.said ?? []);
    return {
      results: this.results.flatMap((result) => (result.status === 'done' ? [result.data] : (reasonIn(result) ?? []))),
      words: [
        ...this.messages.flatMap(({ text, shared, file }) => [text, shared ?? [], file?.shared ?? []].flat()),
        ...quoted,
        ...memories.flatMap(({ said }) => said),
        ...facts,
      ],
    };
  }

  /** Returns a function that runs the calls of one model reply. */
  openStep(): (key: string, action: Action, input: unknown, message: UserMessage) => Promise<Entry> {
    const { app, actor, act } = this.turn;
    // The calls of one reply were written before any of their results was seen.
    const tainted = this.isTainted;
    const placeOf = this.repeats.openStep(actor.timezone);
    return async (key, action, input, message) => {
      const place = placeOf(action, input, message);
      const { newRecord } = place;
      const earlier = this.records.filter((record) => record.message === message);
      const surplus = newRecord !== undefined && isSurplus(newRecord, earlier, this.groundsFor(message));
      const isTooMany = surplus && earlier.filter((record) => record.surplus).length >= MAX_SURPLUS;
      const caution: RiskSignals = {
        ...this.riskSignalsFor(message),
        tainted,
        surplus,
        mayRepeat: place.isNewInStep && this.looksRepeated(message, place.essence, place.index),
        followsItsLike: this.entries.some(
          (entry) => entry.message === message && entry.action === action && entry.result.status === 'done',
        ),
      };
      const result = await act(key, async (tx) =>
        isTooMany
          ? TOO_MANY
          : runAction(tx, app, actor, {
              action: action.name,
              input,
              at: message.at,
              messageId: message.pointer?.kind === 'edit' ? message.pointer.id : message.id,
              once:
                action.risk === 'read'
                  ? undefined
                  : { requestId: message.id, key: `${action.name} ${place.index} ${place.essence}` },
              caution,
            }),
      );
      if (result.status !== 'refused') place.take();
      if (result.status !== 'refused' && newRecord) this.records.push({ ...newRecord, message, surplus });
      const entry = { action, input, message, result };
      this.entries.push(entry);
      return entry;
    };
  }

  private groundsFor({ text, shared, file, pointer }: UserMessage): Grounds {
    // "3" may answer a question about "two coffees", which may itself have taken more than one question.
    const { memories } = this.background;
    const open = memories.slice(memories.findLastIndex(({ answered }) => !holdsQuestion(answered)) + 1);
    const quoted = pointer?.kind === 'quote' ? (pointer.memory?.said ?? []) : [];
    const words = [...new Set([...open.flatMap(({ said }) => said), ...quoted]), text, shared, file?.shared];
    const findings = this.results.flatMap((result) => (result.status === 'done' && !result.wrote ? [result.data] : []));
    return {
      words: words.filter(Boolean).join('\n'),
      findings: findings.map((data) => JSON.stringify(data)).join(),
      locale: this.turn.actor.locale,
    };
  }

  /** An amount that has been saved `times` and was not said more often is most likely a retry in other words. */
  private looksRepeated({ text }: UserMessage, amount: string, times: number): boolean {
    const isIt = (value: string): boolean => Number(value) === Number(amount);
    const { inDoubt = [] } = this.background;
    if (inDoubt.some((result) => result.status === 'done' && decimalsIn(result.data).some(isIt))) return true;
    if (times === 0) return false;
    const figures = figuresStated(text, this.turn.actor.locale);
    return figures.filter(({ readings }) => readings.some(({ value }) => isIt(value))).length <= times;
  }

  private riskSignalsFor({ pointer, text }: UserMessage): Omit<RiskSignals, 'tainted'> {
    const { results, words } = this.evidence;
    // Where "1,200" is twelve hundred, 1.2 was not sent.
    const { group } = numberMarks(this.turn.actor.locale);
    const plain = words.map((each) =>
      each.replace(THOUSANDS, (all, high, mark, low) => (mark === group ? high + low : all)),
    );
    const amounts = [...plain.flatMap(figuresSent), ...results.flatMap(decimalsIn)].map((each) =>
      each.replace('-', ''),
    );
    const meant = pointer?.records.length ? { records: pointer.records, byEdit: pointer.kind === 'edit' } : undefined;
    const inView = meant?.records ?? this.background.memories.at(-1)?.records ?? [];
    return {
      amounts: [...new Set(amounts)],
      meant,
      ...(inView.length > 1 && { inView: { records: inView, words: text } }),
    };
  }
}

/** A refusal that ends the agent's work, and whose reason the person gets from code. */
export function isWarning(result: Result): boolean {
  return result.status === 'refused' && result.isFinal === true;
}

/** Why something could not be done, in the words of code or of an outside system. Other refusals quote the model, and so prove nothing. */
export function reasonIn(result: Result): string | undefined {
  return result.status === 'refused' && ['conflict', 'limit', 'forbidden', 'unavailable'].includes(result.code)
    ? result.message
    : undefined;
}

/** Amounts travel as text. A bare number in a result is an id or a count. */
function decimalsIn(value: unknown): string[] {
  if (typeof value === 'string') return DECIMAL.test(value) ? [value] : [];
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, each]) => (/(^|_)ids?$/.test(key) ? [] : decimalsIn(each)));
}
