// https://platform.openai.com/docs/api-reference/responses/create
import type { ResponseInputItem } from 'openai/resources/responses/responses';
import { z } from 'zod';
import type { ModelMessage, ToolCall } from '../../core/model/types.js';
import {
  type Adapter,
  type Answer,
  type Attempt,
  foldContext,
  inputDetails,
  toCalls,
  toDataUrl,
  toFunction,
  tokenCount,
  toPastCall,
} from './adapter.js';
import { throwIfError, unreadableReply } from './failure.js';
import { readHostedWork, toHostedFields } from './hosted.js';

const Item = z.looseObject({
  type: z.string(),
  phase: z.string().nullish(),
  name: z.string().nullish(),
  content: z
    .array(z.looseObject({ type: z.string(), text: z.string().nullish(), refusal: z.string().nullish() }))
    .nullish()
    .catch(null),
});
type Item = z.infer<typeof Item>;

const Reply = z.object({
  status: z.string().nullish(),
  incomplete_details: z.object({ reason: z.string().nullish() }).nullish(),
  output: z.array(Item),
  usage: z
    .object({ input_tokens: tokenCount, input_tokens_details: inputDetails, output_tokens: tokenCount })
    .nullish(),
});

export const responses: Adapter = {
  path: '/responses',
  optionalFields: ['store', 'include', 'reasoning', 'max_output_tokens', 'prompt_cache_key', 'safety_identifier'],
  toBody,
  toAnswer,
};

function toBody({
  model,
  request,
  cacheKey,
  outputCap,
  reasoningEffort,
  quirks,
  replayOf,
}: Attempt): Record<string, unknown> {
  const messages = quirks.oneSystemMessage ? foldContext(request.messages) : request.messages;
  // Left out, `strict` is on in this API.
  const tools = request.tools.map((tool) => ({ type: 'function', strict: false, ...toFunction(tool, quirks) }));
  return {
    model,
    instructions: request.instructions,
    tools: tools.length > 0 ? tools : undefined,
    input: messages.flatMap((message) => replayOf(message) ?? toItems(message)),
    store: false,
    include: ['reasoning.encrypted_content'],
    reasoning: reasoningEffort ? { effort: reasoningEffort } : undefined,
    max_output_tokens: outputCap,
    prompt_cache_key: cacheKey,
    safety_identifier: request.askerId,
    ...(request.hosted && toHostedFields(request.hosted.tool)),
  };
}

function toItems(message: ModelMessage): ResponseInputItem[] {
  switch (message.role) {
    case 'user': {
      const { text, images = [] } = message;
      const parts = images.map((image) => ({
        type: 'input_image' as const,
        image_url: toDataUrl(image),
        detail: 'high' as const,
      }));
      return [
        { type: 'message', role: 'user', content: parts.length > 0 ? [{ type: 'input_text', text }, ...parts] : text },
      ];
    }
    case 'context':
      return [{ type: 'message', role: 'developer', content: message.text }];
    case 'tool':
      return [{ type: 'function_call_output', call_id: message.callId, output: message.text }];
    case 'assistant': {
      const calls = (message.calls ?? []).map((call) => ({
        type: 'function_call' as const,
        call_id: call.id,
        ...toPastCall(call),
      }));
      return message.text ? [{ type: 'message', role: 'assistant', content: message.text }, ...calls] : calls;
    }
  }
}

function toAnswer(body: unknown): Answer {
  throwIfError(body);
  const reply = Reply.safeParse(body).data;
  const status = reply?.status ?? 'completed';
  if (!reply || (status !== 'completed' && status !== 'incomplete')) throw unreadableReply();

  const { output, usage } = reply;
  const tokens = usage
    ? {
        input: usage.input_tokens,
        cached: usage.input_tokens_details.cached_tokens,
        cacheWrite: usage.input_tokens_details.cache_write_tokens,
        output: usage.output_tokens,
      }
    : undefined;
  const work = readHostedWork(output);
  const said = output.filter((item) => item.type === 'message' && item.phase !== 'commentary');
  const text = said.map((item) => item.content?.map((part) => part.text ?? '').join('') ?? '').join('\n\n');

  const refusal = output.flatMap((item) => item.content ?? []).find((part) => part.type === 'refusal');
  if (refusal || reply.incomplete_details?.reason === 'content_filter') {
    return { stop: 'refused', text: refusal?.refusal ?? '', calls: [], tokens, work };
  }
  if (status === 'incomplete') return { stop: 'cut', text, calls: [], tokens, work };

  const written = output.filter((item) => item.type === 'function_call');
  const calls = toCalls(
    written.map((item) => ({ id: item.call_id, name: item.name ?? '', arguments: item.arguments })),
  );
  return { stop: 'complete', text, calls, replay: toReplay(output, calls), tokens, work };
}

/** Items refer to their neighbours, so they go back all together or not at all. */
function toReplay(output: Item[], calls: ToolCall[]): Item[] | undefined {
  const sendable = (item: Item): boolean =>
    item.type === 'message' ||
    (item.type === 'reasoning' && Boolean(item.encrypted_content)) ||
    (item.type === 'function_call' && calls.some((call) => call.id === item.call_id));
  const saysMoreThanCalls = output.some((item) => item.type === 'reasoning' || item.phase);
  if (!saysMoreThanCalls || !output.every(sendable) || output.at(-1)?.type === 'reasoning') return undefined;
  return output.map((item) => {
    const call = calls.find(({ id }) => id === item.call_id);
    return call ? { ...item, ...toPastCall(call) } : item;
  });
}
