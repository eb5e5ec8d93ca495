// https://platform.openai.com/docs/api-reference/chat/create
import type { ChatCompletionMessageParam } from 'openai/resources/chat/completions';
import { z } from 'zod';
import type { ModelMessage } from '../../core/model/types.js';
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

const Message = z.object({
  content: z.union([z.string(), z.array(z.object({ type: z.string(), text: z.string().nullish() }))]).nullish(),
  refusal: z.string().nullish(),
  reasoning: z.unknown().optional(),
  reasoning_content: z.unknown().optional(),
  reasoning_details: z.unknown().optional(),
  tool_calls: z
    .array(
      z.object({
        id: z.unknown().optional(),
        function: z.object({ name: z.string().catch(''), arguments: z.unknown().optional() }).optional(),
        extra_content: z.unknown().optional(),
      }),
    )
    .nullish(),
});

const Reply = z.object({
  choices: z.array(z.object({ finish_reason: z.string().nullish(), message: Message })),
  usage: z
    .object({ prompt_tokens: tokenCount, prompt_tokens_details: inputDetails, completion_tokens: tokenCount })
    .nullish(),
});

/** The thinking behind a call, which some servers demand back: Gemini's thought signatures are `callExtras`. */
interface Replay {
  reasoning: object;
  callExtras: unknown[];
}

const CAP = 'max_completion_tokens';
const OLD_CAP = 'max_tokens';

export const chat: Adapter = {
  path: '/chat/completions',
  optionalFields: ['store', 'reasoning_effort', CAP, OLD_CAP, 'prompt_cache_key', 'safety_identifier'],
  toBody,
  toAnswer,
};

function toBody({
  model,
  isOpenAi,
  request,
  cacheKey,
  outputCap,
  reasoningEffort,
  quirks,
  replayOf,
}: Attempt): Record<string, unknown> {
  const hasTools = request.tools.length > 0;
  // OpenAI's newer models refuse the old name, and Ollama ignores the new one.
  const [capName, otherName] = isOpenAi ? [CAP, OLD_CAP] : [OLD_CAP, CAP];
  return {
    model,
    tools: hasTools
      ? request.tools.map((tool) => ({ type: 'function', function: toFunction(tool, quirks) }))
      : undefined,
    messages: [
      { role: 'system', content: request.instructions },
      ...foldContext(request.messages).map((message) => toMessage(message, replayOf(message) as Replay | undefined)),
    ],
    store: false,
    reasoning_effort: hasTools && quirks.toolsForbidReasoning ? 'none' : reasoningEffort,
    [quirks.refusedFields.has(capName) ? otherName : capName]: outputCap,
    prompt_cache_key: cacheKey,
    safety_identifier: request.askerId,
  };
}

function toMessage(message: ModelMessage, replay: Replay | undefined): ChatCompletionMessageParam {
  if (message.role === 'tool') return { role: 'tool', tool_call_id: message.callId, content: message.text };
  if (message.role === 'user' && message.images?.length) {
    const images = message.images.map((image) => ({
      type: 'image_url' as const,
      image_url: { url: toDataUrl(image), detail: 'high' as const },
    }));
    return { role: 'user', content: [{ type: 'text', text: message.text }, ...images] };
  }
  if (message.role !== 'assistant') return { role: 'user', content: message.text };
  if (!message.calls?.length) return { role: 'assistant', content: message.text };
  return {
    role: 'assistant',
    // Claude refuses an empty text, and some gateways pass one on.
    content: message.text || null,
    ...replay?.reasoning,
    tool_calls: message.calls.map((call, index) => ({
      id: call.id,
      type: 'function',
      function: toPastCall(call),
      extra_content: replay?.callExtras[index] ?? undefined,
    })),
  };
}

function toAnswer(body: unknown): Answer {
  throwIfError(body);
  const reply = Reply.safeParse(body).data;
  const choice = reply?.choices[0];
  if (!reply || !choice || choice.finish_reason === 'error') throw unreadableReply();

  const { usage } = reply;
  const tokens = usage
    ? {
        input: usage.prompt_tokens,
        cached: usage.prompt_tokens_details.cached_tokens,
        cacheWrite: usage.prompt_tokens_details.cache_write_tokens,
        output: usage.completion_tokens,
      }
    : undefined;
  const { content, refusal, tool_calls, ...thinking } = choice.message;
  const text = Array.isArray(content)
    ? content.map((part) => (part.type === 'text' ? part.text : '')).join('')
    : (content ?? '');

  if (refusal || choice.finish_reason === 'content_filter')
    return { stop: 'refused', text: refusal ?? '', calls: [], tokens };
  if (choice.finish_reason === 'length') return { stop: 'cut', text, calls: [], tokens };

  const written = (tool_calls ?? []).flatMap(({ function: call, ...rest }) => (call ? { ...call, ...rest } : []));
  const replay: Replay = {
    reasoning: Object.fromEntries(Object.entries(thinking).filter(([, value]) => value)),
    callExtras: written.map((call) => call.extra_content ?? null),
  };
  const wanted = Object.keys(replay.reasoning).length > 0 || replay.callExtras.some(Boolean);
  return { stop: 'complete', text, calls: toCalls(written), replay: wanted ? replay : undefined, tokens };
}
