// Commands and buttons. They go through the action runner as an agent's calls do, and need no model.
import type { ActionCall, Request, Result } from '../actions/action.js';
import { offer } from '../actions/proposals.js';
import { runAction } from '../actions/runner.js';
import { decide } from '../actions/taps.js';
import type { Actor } from '../auth/actor.js';
import { fold } from '../i18n/fold.js';
import { say } from '../i18n/translate.js';
import { type Effects, hasChangedSince } from '../tables/history.js';
import { TEXTS } from '../texts.js';
import type { Assistant, Turn, UserMessage } from './assistant.js';
import type { Answer } from './converse.js';
import { recount } from './memory.js';
import { shorten } from './prompt.js';
import { toReplies, undoButton, wordsFor } from './reply.js';
import { isForTheseBooks, readUndoButton } from './undo-buttons.js';

const COMMAND = /^\s*\/(\p{L}+)(.*)$/su;
const PROPOSAL_BUTTON = /^(approve|cancel):/;

export function isCommand(text: string): boolean {
  return COMMAND.test(text);
}

/** Whether Kontor made the button. A tap on any other, such as a template's, is read as a message with its title. */
export function isOwnButton(id: string): boolean {
  return readUndoButton(id) !== undefined || PROPOSAL_BUTTON.test(id);
}

export function help({ greeting, commands }: Assistant, locale: string, hasModel: boolean): Answer {
  if (hasModel && commands.length === 0) return { replies: [{ text: say(locale, greeting) }] };
  const opening = hasModel
    ? `${say(locale, greeting)}\n\n${say(locale, TEXTS.help.commands)}`
    : say(locale, TEXTS.help.noModel);
  return { replies: [{ text: [opening, ...commands.map((command) => say(locale, command.help))].join('\n') }] };
}

/** Undefined when no command has the name. `earlier` is what the message did before it was edited. */
export async function runCommand(
  assistant: Assistant,
  turn: Turn,
  message: UserMessage,
  earlier?: Effects,
): Promise<Answer | undefined> {
  const { actor, app } = turn;
  const [, name = '', rest = ''] = COMMAND.exec(message.text) ?? [];
  const command = assistant.commands.find(({ names }) => names.includes(fold(name)));
  if (!command) return undefined;
  const read = command.read(rest.trim(), actor, app);
  if (!read)
    return { replies: [{ text: `${say(actor.locale, TEXTS.help.usage)}\n${say(actor.locale, command.help)}` }] };
  if ('reply' in read) return { replies: [read.reply] };

  const calls = ('options' in read ? read.options : [read]).flatMap((call) => asCorrection(call, earlier) ?? []);
  const [call] = calls;
  if (!call) return offerUndo(actor.locale, earlier, 'editIgnored');
  const result = await turn.act('command', async (tx) => {
    const isUndoAhead = call.action === 'undo' && message.passed && !(await hasChangedSince(tx, actor, message.passed));
    const doubt = isUndoAhead ? say(actor.locale, TEXTS.undo.takesEarlier) : undefined;
    if (!('options' in read)) return runAction(tx, app, actor, { ...toRequest(call, message, actor), doubt });
    const alternatives = calls.map((each, index) => ({
      title: read.options[index]?.title ?? '',
      request: toRequest(each, message, actor),
    }));
    return offer(tx, actor, read.question, alternatives);
  });
  return toAnswer(turn, message, result);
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
      return { status: 'refused', code: 'conflict', message: say(actor.locale, TEXTS.undo.otherBooks) };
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
function asCorrection({ action, input }: ActionCall, earlier: Effects | undefined): ActionCall | undefined {
  const [record, other] = earlier?.records ?? [];
  if (!record) return { action, input };
  if (other || action !== `add_${record.table}`) return undefined;
  const set = Object.entries(input as object).map(([column, value]) => ({ column, value }));
  return { action: 'change_records', input: { table: record.table, ids: [record.id], set } };
}

function toRequest(call: ActionCall, { id, at, pointer }: UserMessage, { kind }: Actor): Request {
  const messageId = pointer?.kind === 'edit' ? pointer.id : id;
  return {
    ...call,
    at,
    messageId,
    explicit: true,
    forModel: kind === 'key',
    once: { requestId: id, key: call.action },
  };
}

function toAnswer({ actor }: Turn, { text }: UserMessage, result: Result): Answer {
  // A card's heading holds labels and ids, and no one's free text.
  const heading = result.status === 'done' && result.wrote ? result.text.split('\n')[0] : '';
  return {
    replies: toReplies(actor.locale, [result], wordsFor(result)),
    memory: { said: [shorten(text)], did: [`${heading} ${recount(result)}`], answered: '' },
  };
}
