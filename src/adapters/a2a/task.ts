// From what is stored of a task to how A2A shows it. Parts are written in the protocol's JSON.

import { Task } from '@a2a-js/sdk';
import type { ApprovalStatus } from '../../core/actions/approvals.js';
import { holdsQuestion } from '../../core/agent/reply-check/claims.js';
import { say } from '../../core/i18n/translate.js';
import { parkNotice } from '../../core/messaging/turn/errors.js';
import { type Audience, redact } from '../../core/messaging/turn/redaction.js';
import type { Choice } from '../../core/messaging/types.js';
import { TEXTS as CORE_TEXTS } from '../../core/texts.js';
import type { Exchange } from './exchanges.js';

const LIST_ROW = /^(approve|cancel):/;

type State =
  'SUBMITTED' | 'WORKING' | 'INPUT_REQUIRED' | 'AUTH_REQUIRED' | 'COMPLETED' | 'REJECTED' | 'FAILED' | 'CANCELED';

export interface Story extends Audience {
  exchanges: [Exchange, ...Exchange[]];
  approvals: ApprovalStatus[];
}

export function toTask(story: Story, historyLength?: number): Task {
  const { exchanges } = story;
  const { id, contextId } = exchanges[0].message.task;
  const last = exchanges.at(-1) ?? exchanges[0];
  const { state, text } = standingOf(story, last);
  const choices = state === 'INPUT_REQUIRED' ? choicesOf(last) : [];
  const listed = choices.map(
    ({ title, description }, index) => `${index + 1}. ${[title, description].filter(Boolean).join(': ')}`,
  );
  const parts = [
    ...(text ? [{ text: [text, ...listed].join('\n') }] : []),
    ...detailsOf(story, last, choices).map((data) => ({ data, mediaType: 'application/json' })),
  ];
  const message = (messageId: string, role: string, content: object[]): object => ({
    messageId,
    taskId: id,
    contextId,
    role,
    parts: content,
  });
  const history = exchanges.flatMap((exchange) => [
    message(exchange.message.task.messageId, 'ROLE_USER', [{ text: wordsOf(exchange) }]),
    ...(exchange === last
      ? []
      : [message(`${exchange.message.task.messageId}.reply`, 'ROLE_AGENT', [{ text: replyOf(exchange) }])]),
  ]);
  const isAnswer = state === 'COMPLETED' && parts.length > 0;
  return Task.fromJSON({
    id,
    contextId,
    status: {
      state: `TASK_STATE_${state}`,
      message:
        !isAnswer && parts.length > 0
          ? message(`${last.message.task.messageId}.reply`, 'ROLE_AGENT', parts)
          : undefined,
      timestamp: last.at.toISOString(),
    },
    artifacts: isAnswer ? [{ artifactId: 'answer', name: 'answer', parts }] : [],
    history:
      historyLength === undefined ? history : history.slice(history.length - Math.min(historyLength, history.length)),
  });
}

/** The rows of the lists that a reply ended with. An Undo button is no question. */
export function choicesOf({ replies }: Exchange): Choice[] {
  return replies
    .flatMap(({ message }) => ('choices' in message ? message.choices : []))
    .filter(({ id }) => LIST_ROW.test(id));
}

function standingOf(story: Story, last: Exchange): { state: State; text?: string } {
  const { approvals, actor } = story;
  const { state, reason } = last;
  if (reason === 'cancelled') return { state: 'CANCELED' };
  if (state === 'waiting') return { state: last.hasBegun ? 'WORKING' : 'SUBMITTED' };
  if (state === 'failed') return { state: 'FAILED', text: say(actor.locale, CORE_TEXTS.messages.failed) };
  if (state === 'parked')
    return {
      state: 'WORKING',
      text: parkNotice(actor.locale, reason === 'budget' || reason === 'rate' ? reason : 'outage'),
    };

  const reply = replyOf(last);
  const text = [reply, ...approvals.flatMap((approval) => verdictOf(story, approval) ?? [])].join('\n\n');
  const has = (...states: ApprovalStatus['state'][]): boolean => approvals.some((each) => states.includes(each.state));
  if (choicesOf(last).length > 0) return { state: 'INPUT_REQUIRED', text };
  // The protocol's state for work that waits for someone's consent, which here comes by another way than the client.
  if (has('waiting')) return { state: 'AUTH_REQUIRED', text };
  if (has('running')) return { state: 'WORKING', text };
  if (has('refused')) return { state: 'FAILED', text };
  if (has('declined', 'expired')) return { state: 'REJECTED', text };
  // The model was asked, did nothing, and asked back.
  const onlyTalked = last.steps.length > 0 && last.steps.every(({ status }) => !status || status === 'refused');
  const isQuestion = onlyTalked && holdsQuestion(reply);
  return { state: isQuestion ? 'INPUT_REQUIRED' : 'COMPLETED', text };
}

function verdictOf(story: Story, { state, result }: ApprovalStatus): string | undefined {
  const shown = result && redact(story, result);
  if (shown?.status === 'done') return shown.text;
  if (shown?.status === 'refused') return `⚠️ ${shown.message}`;
  if (state === 'declined') return say(story.actor.locale, CORE_TEXTS.approvals.cancelled);
  return state === 'expired' ? say(story.actor.locale, CORE_TEXTS.approvals.expired) : undefined;
}

/** For a program: what the words are about. Files are fetched over REST, by their ids. */
function detailsOf({ approvals }: Story, { replies }: Exchange, choices: Choice[]): object[] {
  const approved = approvals.flatMap(({ result }) => (result?.status === 'done' ? result : []));
  const records = [...replies, ...approved].flatMap((each) => each.records ?? []);
  const files = [
    ...replies.flatMap(({ message }) => (message.type === 'file' ? message : [])),
    ...approved.flatMap((result) => result.files ?? []),
  ];
  const details = Object.entries({
    records: [...new Map(records.map((record) => [`${record.table} ${record.id}`, record])).values()],
    files: files.map(({ fileId, name, mimeType }) => ({ id: fileId, name, mime_type: mimeType })),
    choices,
  }).filter(([, list]) => list.length > 0);
  return details.length > 0 ? [Object.fromEntries(details)] : [];
}

function replyOf({ replies }: Exchange): string {
  return replies.flatMap(({ message }) => ('text' in message ? message.text : [])).join('\n\n');
}

function wordsOf({ message: { content } }: Exchange): string {
  return content.type === 'tap' ? content.title : content.type === 'text' ? content.text : '';
}
