// A conversation turn: the router, then each agent it names, then the reply.
import type { Reply } from '../actions/action.js';
import { fold } from '../i18n/fold.js';
import { pattern } from '../i18n/pattern.js';
import { say } from '../i18n/translate.js';
import { word } from '../i18n/words/index.js';
import { ModelError } from '../model/types.js';
import { oneLine } from '../tables/display.js';
import { TEXTS } from '../texts.js';
import type { Assistant, Background, Memory, Turn, UserMessage } from './assistant.js';
import { alreadyHandled, remember } from './memory.js';
import { openingMessages } from './prompt.js';
import { toReplies, toWords } from './reply.js';
import { route } from './router.js';
import { type Report, runTask } from './task.js';
import { TurnState } from './turn-state.js';

const MAX_QUOTED = 60;
const GREETING = pattern`^\P{L}*${word('greetings')}\P{L}*$`;

export interface Answer {
  replies: Reply[];
  memory?: Memory;
  /** The model refused or did not finish, which may be the fault of one message among several. */
  isStuck?: boolean;
}

export async function converse(
  assistant: Assistant,
  turn: Turn,
  messages: UserMessage[],
  background: Background,
): Promise<Answer> {
  const { locale } = turn.actor;
  const state = new TurnState(turn, messages, background);
  const opening = openingMessages(turn, messages, background);
  const { settled = [] } = background;
  const reports: Report[] = [];
  try {
    const { handoffs, finish } = await route(assistant, turn, state, opening);
    const briefed = [...opening, ...alreadyHandled(state)];
    for (const handoff of handoffs) {
      const colleagues = handoffs.filter((other) => other !== handoff).map(({ agent }) => agent.name);
      reports.push(await runTask(turn, state, handoff, briefed, colleagues));
    }
    const own = await finish();
    if (handoffs.length === 0 || own.entries.length > 0 || own.hasFailedWrite) reports.push(own);
  } catch (error) {
    if (!(error instanceof ModelError && error.trouble === 'too_long')) throw error;
    // The steps that have finished are replayed, so starting over repeats nothing.
    if (background.memories.length > 0) return converse(assistant, turn, messages, { ...background, memories: [] });
    if (messages.length > 1) throw error;
    return { replies: toReplies(locale, [...settled, ...state.results], [say(locale, TEXTS.replies.tooLong)]) };
  }
  // A greeting asks for nothing, so its answer needs no line that nothing was done.
  const isGreeted = state.entries.length === 0 && messages.every(({ text }) => GREETING.test(fold(text)));
  const words = toWords(turn.actor, reports, settled).slice(0, isGreeted && reports.length === 1 ? 1 : undefined);
  const skipped = messages.filter(
    (message) => state.entries.length > 0 && !state.entries.some((entry) => entry.message === message),
  );
  const notes = skipped.map(({ text }) => say(locale, TEXTS.replies.skipped, { text: oneLine(text, MAX_QUOTED) }));
  return {
    replies: toReplies(locale, [...settled, ...state.results], [...notes, ...words]),
    memory: remember(state, reports),
    isStuck: messages.length > 1 && reports.some(({ trouble }) => trouble === 'declined' || trouble === 'unfinished'),
  };
}
