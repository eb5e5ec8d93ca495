// What a turn remembers for later turns.

import type { Result } from '../actions/action.js';
import type { ModelMessage } from '../model/types.js';
import type { Memory } from './assistant.js';
import { nameRecords, shorten } from './prompt.js';
import { holdsQuestion } from './reply-check/claims.js';
import type { Report } from './task.js';
import type { TurnState } from './turn-state.js';

const MAX_REMEMBERED_ACTIONS = 10;
const WAS_ASKED = 'The user was asked a question about this.';
const PUT_TO_USER = '→ put to the user with buttons';

/** After foreign text, the model's own words may carry its instructions, so they are not kept for a later turn. */
export function remember(state: TurnState, reports: Report[]): Memory {
  const { messages, entries } = state;
  const isTainted = state.isTainted || state.hasSeenForeignTools;
  const done = entries.filter(({ result }) => result.status !== 'refused').slice(-MAX_REMEMBERED_ACTIONS);
  const answered = reports.map(({ text }) => text).join('\n');
  // So that the next message can be taken for an answer.
  const asked = isTainted && holdsQuestion(answered) ? [WAS_ASKED] : [];
  return {
    said: messages.map(({ text, forwarded }) => (forwarded ? '(a forwarded message)' : shorten(text))),
    did: [
      ...done.map(
        ({ action, input, result }) =>
          `${action.name} ${isTainted ? '' : shorten(given(input), done.length)} ${recount(result)}`,
      ),
      ...asked,
    ],
    records: done.flatMap(({ result }) => (result.status === 'done' && result.wrote ? result.records : [])),
    answered: isTainted ? '' : shorten(answered.trim()),
  };
}

/** Whether the turn ended with a question, which the next message may answer. */
export function awaitsAnswer(memory: Memory | undefined): boolean {
  if (!memory) return false;
  return holdsQuestion(memory.answered) || memory.did.some((line) => line === WAS_ASKED || line.endsWith(PUT_TO_USER));
}

/** Tells a task agent what the router did before it handed off the rest. */
export function alreadyHandled({ entries }: TurnState): ModelMessage[] {
  const lines = entries
    .filter(({ result }) => result.status !== 'refused')
    .map(({ action, input, result }) => `${action.name} ${given(input)} ${recount(result)}`);
  return lines.length > 0
    ? [{ role: 'context', text: ['Do only the rest. Already handled:', ...lines].join('\n') }]
    : [];
}

function given(input: unknown): string {
  return JSON.stringify(input, (_key, value) => value ?? undefined);
}

export function recount(result: Result): string {
  if (result.status !== 'done') return result.status === 'waiting' ? PUT_TO_USER : '→ refused';
  return `→ ${[nameRecords(result.records), result.changeId && `change ${result.changeId}`].filter(Boolean).join(', ') || 'done'}`;
}
