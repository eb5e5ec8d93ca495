// Other agents, over A2A 1.0 and 0.3: https://a2a-protocol.org/latest/specification/
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { AgentCard, type AgentInterface, type Part, SendMessageRequest, type Task, TaskState } from '@a2a-js/sdk';
import {
  type Client,
  ClientFactory,
  DefaultAgentCardResolver,
  JsonRpcTransportFactory,
  RestTransportFactory,
} from '@a2a-js/sdk/client';
import { A2A_ERROR_CODE, isJsonRpcError } from '@a2a-js/sdk/errors';
import { Refusal } from '../../../core/refusal.js';
import type { Answer, AnsweredFile, Kind, Line, StrictSchema } from '../operation.js';
import { answered, cannotLoad, Declined, fetchThrough, isUrl, requireUrl, setAside } from './http.js';
import { clean, sentences } from './words.js';

const PROTOCOLS = ['JSONRPC', 'HTTP+JSON'];
const legacyCompat = { enabled: true };
/** Most tasks end at once, and their answer belongs in the same reply. */
const FIRST_WAITS_MS = [50, 250, 700];

const INPUT: StrictSchema = {
  type: 'object',
  properties: {
    message: { type: 'string', description: 'The whole request in plain words. The agent sees nothing else.' },
    task_id: { type: ['string', 'null'], description: 'Null, unless a result has just given one.' },
    context_id: { type: ['string', 'null'], description: 'To follow up on an earlier answer: its context_id.' },
  },
  required: ['message', 'task_id', 'context_id'],
  additionalProperties: false,
};

/** A message cannot be addressed to one skill, so an agent is one operation. It may act on any, so that is a write. */
export const a2a: Kind<AgentInterface> = {
  async load({ location }, line) {
    const address = requireUrl(location, 'An A2A agent');
    const card = await readCard(address, line);
    const binding = interfaceOf(card, address);
    const description = clean(sentences(clean(card.name, 60), clean(card.description)));
    const skills = clean(card.skills.map(({ name }) => name).join(', '));
    const words = card.skills.flatMap(({ description, tags, examples }) => [description, ...tags, ...examples]);
    const ask = {
      name: 'ask',
      description: sentences('Asks another agent:', description, skills && `Its skills: ${skills}`),
      keywords: clean(words.join(' '), 2000),
      input: INPUT,
      risk: 'write' as const,
      binding,
    };
    return { operations: [ask], skipped: [], baseUrl: binding.url };
  },

  async call(target, { operation: { binding }, input, idempotencyKey }) {
    const request = SendMessageRequest.fromJSON({
      message: {
        messageId: idempotencyKey ?? randomUUID(),
        role: 'ROLE_USER',
        parts: [{ text: input.message }],
        taskId: input.task_id,
        contextId: input.context_id,
      },
      configuration: { returnImmediately: true },
    });
    let answer = await ask(binding, target, async (client) => {
      const result = await client.sendMessage(request, { signal: target.signal });
      if ('status' in result) return answerOf(result, binding);
      const files: AnsweredFile[] = [];
      return answered({ answer: contentOf(result.parts, files), context_id: result.contextId || undefined }, files);
    });
    for (const waitMs of FIRST_WAITS_MS) {
      if (answer.status !== 'pending' || !answer.handle) break;
      await sleep(waitMs);
      // The agent has accepted the task. If a poll fails here, the task stays pending for a later one.
      const news = await poll(target, answer.handle).catch(() => undefined);
      if (!news || (news.status === 'failed' && news.httpStatus)) break;
      answer = news;
    }
    return answer;
  },

  poll,
};

function poll(line: Line, handle: string): Promise<Answer> {
  const { id, at }: { id: string; at: AgentInterface } = JSON.parse(handle);
  return ask(at, line, async (client) =>
    answerOf(await client.getTask({ id, tenant: at.tenant, historyLength: 0 }, { signal: line.signal }), at),
  );
}

async function readCard(address: string, { send, signal }: Line): Promise<AgentCard> {
  const fetchImpl = fetchThrough((url, init) => send(url, { ...init, signal }));
  const path = new URL(address).pathname.endsWith('.json') ? address : undefined;
  try {
    const card = await new DefaultAgentCardResolver({ fetchImpl, legacyCompat }).resolve(address, path);
    // The resolver passes on whatever JSON it got. This gives every field its type.
    return AgentCard.fromJSON({ ...card, securitySchemes: {}, securityRequirements: [] });
  } catch (error) {
    throw cannotLoad(`the agent card at ${address}`, error);
  }
}

/** A card cannot send calls, and with them the credentials, to another origin than the one that the admin named. */
function interfaceOf({ supportedInterfaces }: AgentCard, address: string): AgentInterface {
  const spoken = supportedInterfaces.filter(
    ({ url, protocolBinding }) => isUrl(url) && PROTOCOLS.includes(protocolBinding.toUpperCase()),
  );
  const near = spoken.filter(({ url }) => new URL(url).origin === new URL(address).origin);
  const chosen = near.find(({ protocolVersion }) => protocolVersion.startsWith('1')) ?? near[0];
  if (chosen) return chosen;
  if (!spoken[0]) throw new Refusal('invalid', `The agent card at ${address} offers neither JSON-RPC nor HTTP+JSON.`);
  throw new Refusal(
    'forbidden',
    `The agent card sends calls to ${new URL(spoken[0].url).origin}. If you trust that address, connect it instead.`,
  );
}

async function ask(at: AgentInterface, { send }: Line, work: (client: Client) => Promise<Answer>): Promise<Answer> {
  const options = { fetchImpl: fetchThrough(send), legacyCompat };
  const factory = new ClientFactory({
    transports: [new JsonRpcTransportFactory(options), new RestTransportFactory(options)],
  });
  try {
    return await work(await factory.createFromAgentCard(AgentCard.fromJSON({ supportedInterfaces: [at] })));
  } catch (error) {
    if (error instanceof Declined) return error.failure;
    if (!isJsonRpcError(error)) throw error;
    return {
      status: 'failed',
      httpStatus: error.envelopeCode === A2A_ERROR_CODE.INTERNAL_ERROR ? 500 : 400,
      detail: error.message,
    };
  }
}

function answerOf({ id, contextId, status, artifacts }: Task, at: AgentInterface): Answer {
  const files: AnsweredFile[] = [];
  const said = status?.message?.parts ?? [];
  const content = contentOf([...artifacts.flatMap(({ parts }) => parts), ...said], files);
  switch (status?.state) {
    case TaskState.TASK_STATE_COMPLETED:
      return answered({ answer: content, context_id: contextId }, files);
    case TaskState.TASK_STATE_INPUT_REQUIRED: {
      const resume = { task_id: id, context_id: contextId };
      return { ...answered({ unfinished: 'The agent needs an answer.', question: content, ...resume }, files), resume };
    }
    case TaskState.TASK_STATE_AUTH_REQUIRED:
      return {
        status: 'failed',
        hasRun: true,
        detail: { problem: 'The agent needs a further sign-in.', said: content },
      };
    case TaskState.TASK_STATE_FAILED:
    case TaskState.TASK_STATE_REJECTED:
    case TaskState.TASK_STATE_CANCELED:
      return {
        status: 'failed',
        hasRun: status.state !== TaskState.TASK_STATE_REJECTED,
        detail: content ?? `The task ended in ${TaskState[status.state]}.`,
      };
    default:
      return { status: 'pending', handle: JSON.stringify({ id, at }), data: content };
  }
}

/** A link is passed on as words, and never fetched. */
function contentOf(parts: Part[], files: AnsweredFile[]): unknown {
  const values = parts.flatMap(({ content, filename, mediaType }) => {
    if (content?.$case === 'raw') return [setAside(files, filename, mediaType, Buffer.from(content.value))];
    if (content?.$case === 'url') return [{ link: content.value, name: filename }];
    return content ? [content.value] : [];
  });
  return values.length > 1 ? values : (values[0] ?? null);
}
