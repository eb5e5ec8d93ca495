// Commands and buttons. They go through the action runner as an agent's calls do, and need no model.

import type { ActionCall, Request, Result } from '../actions/action.js';
import { offer } from '../actions/proposals.js';
import { refused } from '../actions/results.js';
import { runAction } from '../actions/runner.js';
import { decide } from '../actions/taps.js';
import type { Actor } from '../auth/actor.js';
import { fold } from '../i18n/fold.js';
import { say } from '../i18n/translate.js';
import { Refusal } from '../refusal.js';
import { type Effects, hasChangedSince } from '../tables/history.js';
import { TEXTS } from '../texts.js';
import type { Assistant, Command, Intent, Offer, Turn, UserMessage } from './assistant.js';
import type { Answer } from './converse.js';
import { recount } from './memory.js';
import { shorten } from './prompt.js';
import { toReplies, undoButton, wordsFor } from './reply.js';
import { isForTheseBooks, readUndoButton } from './undo-buttons.js';

const COMMAND = /^[\s\p{Cf}]*\/ ?(\p{L}[\p{L}\p{M}]*):?(.*)$/su;
/** Each may be a card, or a question in a message of its own. */
const MAX_INTENTS = 20;
const PROPOSAL_BUTTON = /^(approve|cancel):/;

export function isCommand(text: string): boolean {
  return COMMAND.test(text);
}

/** Whether Kontor made the button. A tap on any other, such as a template's, is read as a message with its title. */
export function isOwnButton(id: string): boolean {
  return readUndoButton(id) !== undefined || PROPOSAL_BUTTON.test(id);
}

/** Undefined when no command has the name. `earlier` is what the message did before it was edited. */
export async function runCommand(
  assistant: Assistant,
  turn: Turn,
  message: UserMessage,
  earlier?: Effects,
): Promise<Answer | undefined> {
  const { actor } = turn;
  const intents = readCommands(assistant, turn, message);
  if (intents.length === 0) return undefined;
  const replies = intents.flatMap((intent) => ('reply' in intent ? intent.reply : []));
  const asked = intents.flatMap((intent) => ('reply' in intent ? [] : intent));
  if (asked.length === 0) return { replies };
  const wanted = asked.flatMap((intent) => asCorrection(intent, earlier) ?? []);
  if (earlier?.records.length && (asked.length > 1 || wanted.length === 0))
    return offerUndo(actor.locale, earlier, 'editIgnored');

  const results: Result[] = [];
  for (const [place, intent] of wanted.entries()) results.push(await runIntent(turn, message, intent, place));
  const answer = toAnswer(turn, message, ...results);
  return { ...answer, replies: [...answer.replies, ...replies] };
}

/** Whether the caption is a command that says all that the file could, so that no model need read it. */
export function isCommandForFile(assistant: Assistant, { actor, app }: Turn, caption: string, at: number): boolean {
  const { command, text } = parse(assistant, caption);
  return Boolean(command?.takesFile && command.read(text, actor, app, { at }));
}

function parse({ commands }: Assistant, typed: string): { command?: Command; text: string } {
  const [, name = '', text = ''] = COMMAND.exec(typed) ?? [];
  return { command: commands.find(({ names }) => names.includes(fold(name))), text: text.trim() };
}

/** A line that starts with a command's name starts another command. */
function readCommands(assistant: Assistant, { actor, app }: Turn, message: UserMessage): Intent[] {
  const parts: string[] = [];
  for (const line of message.text.trim().split('\n'))
    parts.push(parts.length === 0 || parse(assistant, line).command ? line : `${parts.pop()}\n${line}`);
  const commands = parts.map((part) => parse(assistant, part));
  if (!commands[0]?.command) return [];
  const intents = commands.flatMap(({ command, text }) => {
    if (!command) return [];
    const usage = `${say(actor.locale, TEXTS.help.usage)}\n${say(actor.locale, command.help)}`;
    return command.read(text, actor, app, message) ?? { reply: { text: usage } };
  });
  const tooMany = { reply: { text: `⚠️ ${say(actor.locale, TEXTS.help.tooMany, { limit: MAX_INTENTS })}` } };
  return intents.length > MAX_INTENTS ? [tooMany] : intents;
}

/** `place` tells it from the message's others. */
export function runIntent(turn: Turn, message: UserMessage, intent: ActionCall | Offer, place = 0): Promise<Result> {
  const { actor, app } = turn;
  return turn.act(numbered('command', place), async (tx) => {
    if ('options' in intent) {
      const alternatives = intent.options.map(({ title, ...call }) => ({
        title,
        request: toRequest(call, message, actor),
      }));
      return offer(tx, actor, intent.question, alternatives);
    }
    const { passed } = message;
    const isUndoAhead = intent.action === 'undo' && passed && !(await hasChangedSince(tx, actor, passed));
    const doubt = isUndoAhead ? say(actor.locale, TEXTS.undo.takesEarlier) : undefined;
    return runAction(tx, app, actor, { ...toRequest(intent, message, actor, place), doubt });
  });
}

function numbered(key: string, place: number): string {
  return place > 0 ? `${key} ${place}` : key;
}

export async function runCall(turn: Turn, message: UserMessage, call: ActionCall): Promise<Answer> {
  const request = { ...toRequest(call, message, turn.actor), explicit: false };
  // `wish` is the step's stored key.
  return toAnswer(turn, message, await turn.act('wish', (tx) => runAction(tx, turn.app, turn.actor, request)));
}

export async function runButton(turn: Turn, message: UserMessage, id: string): Promise<Answer> {
  const { actor, app } = turn;
  const undo = readUndoButton(id);
  const result = await turn.act('button', async (tx) => {
    if (!undo) return decide(tx, app, actor, id);
    if (!(await isForTheseBooks(tx, undo)))
      return refused(Refusal.plain('conflict', say(actor.locale, TEXTS.undo.otherBooks)));
    const call = { action: 'undo', input: { change_ids: undo.changeIds } };
    return runAction(tx, app, actor, toRequest(call, message, actor));
  });
  // A list row's title may be a name that someone else wrote.
  const verb = undo ? 'Undo' : id.startsWith('cancel') ? 'Cancel' : 'a choice';
  return toAnswer(turn, { ...message, text: `(tapped ${verb})` }, result);
}

/** Says nothing when the message changed nothing. */
export function offerUndo(locale: string, effects: Effects | undefined, reason: 'stillSaved' | 'editIgnored'): Answer {
  const choices = undoButton(locale, effects?.changeIds ?? []);
  return { replies: choices.length > 0 ? [{ text: say(locale, TEXTS.undo[reason]), choices }] : [] };
}

/** An edited command changes the record that it added. Undefined when the edit asks for something else. */
function asCorrection(intent: ActionCall | Offer, earlier: Effects | undefined): ActionCall | Offer | undefined {
  if (!('options' in intent)) return correcting(intent, earlier);
  const options = intent.options.flatMap(({ title, ...call }) => {
    const corrected = correcting(call, earlier);
    return corrected ? { ...corrected, title } : [];
  });
  return options.length > 0 ? { ...intent, options } : undefined;
}

function correcting({ action, input }: ActionCall, earlier: Effects | undefined): ActionCall | undefined {
  const [record, other] = earlier?.records ?? [];
  if (!record) return { action, input };
  if (other || action !== `add_${record.table}`) return undefined;
  const set = Object.entries(input as object).map(([column, value]) => ({ column, value }));
  return { action: 'change_records', input: { table: record.table, ids: [record.id], set } };
}

function toRequest(call: ActionCall, { id, at, pointer }: UserMessage, { kind }: Actor, place = 0): Request {
  const messageId = pointer?.kind === 'edit' ? pointer.id : id;
  return {
    ...call,
    at,
    messageId,
    explicit: true,
    forModel: kind === 'key',
    once: { requestId: id, key: numbered(call.action, place) },
  };
}

export function toAnswer({ actor }: Turn, { text }: UserMessage, ...results: Result[]): Answer {
  // A card's heading holds labels and ids, and no one's free text.
  const headingOf = (result: Result): string =>
    result.status === 'done' && result.wrote ? (result.text.split('\n')[0] ?? '') : '';
  return {
    replies: toReplies(
      actor.locale,
      results,
      results.flatMap((result) => wordsFor(actor, result)),
    ),
    memory: {
      said: [shorten(text)],
      did: results.map((result) => `${headingOf(result)} ${recount(result)}`),
      answered: '',
    },
  };
}
