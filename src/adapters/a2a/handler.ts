// A2A's methods for one caller. A message goes into the key's chat, where a worker treats it as it would a person's.
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { type AgentCard, type Message, type Task, TaskState } from '@a2a-js/sdk';
import {
  A2AError,
  JsonRpcContentTypeNotSupportedError as ContentTypeNotSupported,
  JsonRpcExtendedAgentCardNotConfiguredError as NoExtendedCard,
  JsonRpcPushNotificationNotSupportedError as PushNotSupported,
  JsonRpcRequestMalformedError as RequestMalformed,
  JsonRpcTaskNotCancelableError as TaskNotCancelable,
  JsonRpcTaskNotFoundError as TaskNotFound,
  JsonRpcUnsupportedOperationError as UnsupportedOperation,
} from '@a2a-js/sdk/errors';
import type { A2ARequestHandler } from '@a2a-js/sdk/server';
import type { AppServices } from '../../app/services.js';
import type { ApprovalStatus } from '../../core/actions/approvals.js';
import { fold } from '../../core/i18n/fold.js';
import type { Choice, Content } from '../../core/messaging/types.js';
import type { Caller } from '../api/auth.js';
import { asText } from '../whatsapp/json.js';
import { approvalIdsOf, cancelExchanges, readExchanges, storeMessage, taskOfMessage } from './exchanges.js';
import { choicesOf, type Story, toTask } from './task.js';

/** Under the minute after which proxies tend to give up. The client then asks for the task. */
const PATIENCE_MS = 50_000;
const POLL_MS = { first: 25, most: 500 };
/** As on WhatsApp. */
const MAX_TEXT = 4096;
const ID = /^[ -~]{1,256}$/;

const { TASK_STATE_SUBMITTED, TASK_STATE_WORKING, TASK_STATE_INPUT_REQUIRED, TASK_STATE_AUTH_REQUIRED } = TaskState;
const OPEN = [TASK_STATE_SUBMITTED, TASK_STATE_WORKING, TASK_STATE_INPUT_REQUIRED, TASK_STATE_AUTH_REQUIRED];

/** `gone` aborts when the client has left. */
export function createHandler(
  services: AppServices,
  caller: Caller,
  card: AgentCard,
  gone: AbortSignal,
): A2ARequestHandler {
  const { books, wakeups, log } = services;
  const { actor } = caller;
  const db = books.prisma;

  async function storyOf(taskId: string): Promise<Story> {
    const [first, ...rest] = ID.test(taskId) ? await readExchanges(db, actor.userId, taskId) : [];
    if (!first) throw new TaskNotFound({ message: 'This key has no such task.' });
    const approvals: ApprovalStatus[] = [];
    for (const id of approvalIdsOf([first, ...rest])) {
      const result = await books.perform(actor, { action: 'show_approval', input: { id } });
      if (result.status === 'done') approvals.push(result.data as ApprovalStatus);
    }
    return { ...caller, exchanges: [first, ...rest], approvals };
  }

  /** Resolves to the id of the task that the message belongs to, now or since it first came. */
  async function receive(message: Message): Promise<string> {
    const { messageId, taskId, contextId } = message;
    if (![messageId, contextId || messageId].every((id) => ID.test(id)))
      throw new RequestMalformed({ message: 'A messageId or contextId is 1 to 256 ASCII characters.' });
    const known = await taskOfMessage(db, actor.userId, messageId);
    if (known) return known;

    const story = taskId ? await storyOf(taskId) : undefined;
    const task = story && toTask(story);
    if (task && task.status?.state !== TASK_STATE_INPUT_REQUIRED)
      throw new UnsupportedOperation({ message: 'This task waits for no input. Leave taskId out to begin another.' });
    if (task && contextId && contextId !== task.contextId)
      throw new RequestMalformed({ message: "The contextId is not the task's." });
    const labels = { id: taskId || randomUUID(), contextId: task?.contextId ?? (contextId || randomUUID()), messageId };
    await storeMessage(
      db,
      actor.userId,
      labels,
      contentOf(message, story?.exchanges.slice(-1).flatMap(choicesOf) ?? []),
    );
    wakeups.wake([actor.userId]);
    // A repeat that raced this one may have been stored instead.
    return (await taskOfMessage(db, actor.userId, messageId)) ?? labels.id;
  }

  /** A parked message is not waited for: that may take until midnight. */
  async function settled(taskId: string, patienceMs: number): Promise<Story> {
    const endsAt = Date.now() + patienceMs;
    for (let pauseMs = POLL_MS.first; ; pauseMs = Math.min(pauseMs * 1.5, POLL_MS.most)) {
      const story = await storyOf(taskId);
      if (story.exchanges.at(-1)?.state !== 'waiting' || Date.now() >= endsAt || gone.aborted) return story;
      await sleep(pauseMs);
    }
  }

  /** The SDK would hand a fault's own message to the client. */
  function guarded<Params>(method: (params: Params) => Promise<Task>): (params: Params) => Promise<Task> {
    return (params) =>
      method(params).catch((err) => {
        if (err instanceof A2AError) throw err;
        log.error({ err }, 'An A2A request failed.');
        throw new Error('Kontor could not answer. Send the same message again: it will not be handled twice.');
      });
  }

  const unsupported = (): never => {
    throw new UnsupportedOperation({ message: 'Use SendMessage, GetTask and CancelTask.' });
  };
  const noPush = (): Promise<never> => Promise.reject(new PushNotSupported());
  return {
    getAgentCard: async () => card,
    sendMessage: guarded(async ({ message, configuration }) => {
      if (!message) throw new RequestMalformed({ message: 'A message is needed.' });
      const story = await settled(await receive(message), configuration?.returnImmediately ? 0 : PATIENCE_MS);
      return toTask(story, configuration?.historyLength);
    }),
    getTask: guarded(async ({ id, historyLength }) => toTask(await storyOf(id), historyLength)),
    cancelTask: guarded(async ({ id }) => {
      const story = await storyOf(id);
      const isOpen = OPEN.some((state) => state === toTask(story).status?.state);
      if (!isOpen || !(await db.$transaction((tx) => cancelExchanges(tx, actor, story.exchanges))))
        throw new TaskNotCancelable({ message: 'It is being worked on, or has ended. Ask to undo what it saved.' });
      return toTask(await storyOf(id));
    }),
    getAuthenticatedExtendedAgentCard: () => Promise.reject(new NoExtendedCard()),
    sendMessageStream: unsupported,
    resubscribe: unsupported,
    listTasks: unsupported,
    createTaskPushNotificationConfig: noPush,
    getTaskPushNotificationConfig: noPush,
    listTaskPushNotificationConfigs: noPush,
    deleteTaskPushNotificationConfig: noPush,
  };
}

/** A choice is picked by its number, title or id. Only the task's own list can be tapped. */
function contentOf({ parts }: Message, choices: Choice[]): Content {
  const texts = parts.map(({ content }) => {
    if (content?.$case === 'text') return content.value;
    if (content?.$case === 'data') return String(content.value?.choice ?? JSON.stringify(content.value));
    throw new ContentTypeNotSupported({ message: 'Send text or data. Files go to POST /v1/files.' });
  });
  const text = asText(texts.join('\n').trim());
  if (!text || text.length > MAX_TEXT)
    throw new RequestMalformed({ message: `Send 1 to ${MAX_TEXT} characters of text.` });
  const named = choices.filter(({ id, title }, index) => [id, fold(title), String(index + 1)].includes(fold(text)));
  const [choice, other] = named;
  return choice && !other ? { type: 'tap', id: choice.id, title: choice.title } : { type: 'text', text };
}
