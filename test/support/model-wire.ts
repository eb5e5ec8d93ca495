// The stand-in's side of the two APIs: requests to one neutral view, and neutral answers to reply bodies.
import { randomUUID } from 'node:crypto';
import {
  checkHistory,
  checkHostedTool,
  checkImage,
  checkTools,
  refuse,
  type SeenMessage,
  type WireFunction,
} from './model-rules.js';

export interface SeenRequest {
  api: 'responses' | 'chat';
  model: string;
  instructions: string;
  tools: string[];
  /** The types of the hosted tools on offer. */
  hosted: string[];
  /** On Chat, user messages that follow each other arrive as one, joined by a blank line. */
  messages: SeenMessage[];
  /** Those of all messages, in order. */
  images: Buffer[];
  body: WireBody;
}

export interface UserMessage {
  text?: string;
  calls?: { name: string; arguments: object | string }[];
  /** Has the hosted tool on offer run first, `times` times or once. */
  hosted?: { times?: number; annotations?: object[]; image?: Buffer };
  refusal?: string;
  cut?: boolean;
  /** Estimated from the lengths, unless given. */
  usage?: { inputTokens?: number; cachedTokens?: number; outputTokens?: number };
}

interface WireItem {
  type?: string;
  id?: string;
  role?: string;
  content?: string | { type?: string; text?: string; image_url?: string | { url?: string } }[] | null;
  encrypted_content?: string;
  call_id?: string;
  name?: string;
  arguments?: string;
  output?: string;
  tool_call_id?: string;
  tool_calls?: { id: string; function: { name: string; arguments: string }; extra_content?: unknown }[];
}

export interface WireBody {
  model: string;
  instructions?: string;
  input?: WireItem[];
  messages?: WireItem[];
  tools?: (WireFunction & { type?: string; function?: WireFunction })[];
  [field: string]: unknown;
}

/** Throws `Refused` where OpenAI answers 400. */
export function readRequest(api: SeenRequest['api'], body: WireBody): SeenRequest {
  const items = api === 'chat' ? body.messages : body.input;
  if (!items?.length) refuse(api === 'chat' ? 'messages' : 'input', 'Nothing to answer.', 'missing_required_parameter');
  if (api === 'chat' && body.tools?.length === 0) refuse('tools', 'The array is empty.', 'empty_array');
  const hosted = api === 'responses' ? (body.tools ?? []).filter(({ type }) => type !== 'function') : [];
  const types = hosted.map(checkHostedTool);
  const tools = (body.tools ?? [])
    .filter((tool) => !hosted.includes(tool))
    .map((tool) => (api === 'chat' ? tool.function : tool) ?? refuse('tools', 'No function.'));
  checkTools(tools);

  const leading = body.instructions === undefined && ['system', 'developer'].includes(items[0]?.role ?? '');
  const instructions = leading ? textOf(items[0]) : (body.instructions ?? '');
  const messages = readMessages(items.slice(Number(leading)));
  checkHistory(api, messages);
  const images = items.flatMap((item) => imagesOf(api, item));
  return {
    api,
    model: body.model,
    instructions,
    tools: tools.map(({ name }) => name),
    hosted: types,
    messages,
    images,
    body,
  };
}

function imagesOf(api: SeenRequest['api'], { role, content }: WireItem): Buffer[] {
  if (role !== 'user' || !Array.isArray(content)) return [];
  const [text, image] = api === 'chat' ? ['text', 'image_url'] : ['input_text', 'input_image'];
  return content.flatMap(({ type, image_url: given }) => {
    if (type === text) return [];
    if (type !== image) refuse('input', `Unknown content of type '${type}'.`, 'invalid_value');
    return checkImage(api === 'chat' ? (given as { url?: string })?.url : given);
  });
}

function readMessages(items: WireItem[]): SeenMessage[] {
  const messages: SeenMessage[] = [];
  for (const [index, item] of items.entries()) {
    const last = messages.at(-1);
    if (item.type === 'reasoning') {
      const next = items[index + 1];
      if (!item.encrypted_content) refuse('input', `Item '${item.id}' not found: nothing is kept when store is false.`);
      if (!next?.id) refuse('input', `Item '${item.id}' of type 'reasoning' lacks its required following item.`);
    } else if (item.type === 'function_call') {
      const call = { id: item.call_id ?? '', name: item.name ?? '', arguments: item.arguments ?? '' };
      if (last?.role === 'assistant') last.calls = [...(last.calls ?? []), call];
      else messages.push({ role: 'assistant', text: '', calls: [call] });
    } else if (item.type === 'function_call_output' || item.role === 'tool') {
      messages.push({ role: 'tool', text: item.output ?? textOf(item), callId: item.call_id ?? item.tool_call_id });
    } else if (item.role === 'assistant') {
      const calls = item.tool_calls?.map((call) => ({ id: call.id, ...call.function }));
      messages.push({ role: 'assistant', text: textOf(item), ...(calls && { calls }) });
    } else if (item.role === 'user') {
      messages.push(...unfold(textOf(item)));
    } else if (item.role === 'developer' || item.role === 'system') {
      messages.push({ role: 'context', text: textOf(item) });
    } else {
      refuse('input', `Unknown item at ${index}.`, 'invalid_value');
    }
  }
  return messages;
}

/** Takes apart a user's turn that carries context. */
function unfold(text: string): SeenMessage[] {
  const parts = text.split(/(?:\n\n)?<context>\n(.*?)\n<\/context>(?:\n\n)?/s);
  const messages = parts.map((part, index): SeenMessage => ({ role: index % 2 ? 'context' : 'user', text: part }));
  return parts.length > 1 ? messages.filter((message) => message.text) : messages;
}

function textOf(item: WireItem | undefined): string {
  const content = item?.content ?? '';
  return typeof content === 'string' ? content : content.map((part) => part.text ?? '').join('');
}

export function writeReply(
  { api, model, hosted: [tool] }: Pick<SeenRequest, 'api' | 'model' | 'hosted'>,
  said: UserMessage,
  requestBytes: number,
): object {
  const { text, refusal, cut, usage } = said;
  const calls = (said.calls ?? []).map((call) => ({
    name: call.name,
    arguments: typeof call.arguments === 'string' ? call.arguments : JSON.stringify(call.arguments),
  }));
  const input = usage?.inputTokens ?? Math.ceil(requestBytes / 4);
  const output = usage?.outputTokens ?? Math.ceil(JSON.stringify([text, calls]).length / 4);
  const details = { cached_tokens: usage?.cachedTokens ?? 0 };
  const now = Math.floor(Date.now() / 1000);

  if (api === 'chat') {
    const toolCalls = calls.map((call) => ({ id: newId('call'), type: 'function', function: call }));
    const message = {
      role: 'assistant',
      content: text ?? null,
      refusal: refusal ?? null,
      ...(calls.length > 0 && { tool_calls: toolCalls }),
    };
    const ending = calls.length > 0 ? 'tool_calls' : 'stop';
    return {
      id: newId('chatcmpl'),
      object: 'chat.completion',
      created: now,
      model,
      choices: [{ index: 0, message, logprobs: null, finish_reason: cut ? 'length' : ending }],
      usage: {
        prompt_tokens: input,
        prompt_tokens_details: details,
        completion_tokens: output,
        total_tokens: input + output,
      },
    };
  }

  const status = cut ? 'incomplete' : 'completed';
  const { times = 1, annotations = [], image } = said.hosted ?? { times: 0 };
  if (times > 0 && !tool) refuse('tools', 'No hosted tool was offered.', 'nothing_scripted');
  const ran = { type: `${tool}_call`, status, container_id: 'cntr_1', result: image?.toString('base64') };
  const part = refusal ? { type: 'refusal', refusal } : { type: 'output_text', text, annotations, logprobs: [] };
  return {
    id: newId('resp'),
    object: 'response',
    created_at: now,
    model,
    status,
    error: null,
    incomplete_details: cut ? { reason: 'max_output_tokens' } : null,
    output: [
      { type: 'reasoning', id: newId('rs'), summary: [], encrypted_content: newId('sealed') },
      ...Array.from({ length: times }, () => ({ ...ran, id: newId('run') })),
      ...(text || refusal ? [{ type: 'message', id: newId('msg'), role: 'assistant', status, content: [part] }] : []),
      ...calls.map((call) => ({ type: 'function_call', id: newId('fc'), call_id: newId('call'), status, ...call })),
    ],
    usage: { input_tokens: input, input_tokens_details: details, output_tokens: output, total_tokens: input + output },
  };
}

function newId(prefix: string): string {
  return `${prefix}_${randomUUID().replaceAll('-', '')}`;
}
