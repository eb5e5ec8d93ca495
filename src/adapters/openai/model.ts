import { hash } from 'node:crypto';
import type { Logger } from 'pino';
import { storable, storableOnceParsed, withoutThinking } from '../../core/model/text.js';
import type {
  Hosting,
  Model,
  ModelMessage,
  ModelReply,
  ModelRequest,
  ToolCall,
  Usage,
} from '../../core/model/types.js';
import type { Adapter, Answer, Quirks } from './adapter.js';
import { chat } from './chat.js';
import { type ConnectionOptions, connect } from './connection.js';
import { embed } from './embeddings.js';
import { Failure } from './failure.js';
import { createFallback } from './fallback.js';
import type { HostedWork } from './hosted.js';
import { costOfTokens, PRICES_PER_CALL, type Price } from './prices.js';
import { responses } from './responses.js';

export interface ModelOptions extends ConnectionOptions {
  api: 'responses' | 'chat';
  /** False for any other server, a proxy of OpenAI included. */
  isOpenAi?: boolean;
  /** The fallback order. */
  models: string[];
  /** One name, since the vectors of two models cannot be compared. */
  embeddingModel?: string | undefined;
  reasoningEffort?: string | undefined;
  /** By model name. They replace the built-in prices. */
  prices?: Record<string, Price> | undefined;
  log: Logger;
}

// In tokens, reasoning included.
const OUTPUT_CAP = 4096;
const ROOMY_OUTPUT_CAP = 16_384;
const MIN_OUTPUT_CAP = 512;
const MAX_MADE_FILES = 4;
/** How often a model may write a call again that its server refused. */
const MAX_REWRITES = 2;

const MISPLACED_SYSTEM_MESSAGE =
  /(system|developer).{0,60}(beginning|first)|roles must alternate|(unexpected|unsupported|unknown|invalid).{0,20}role/i;

const NO_STRICT_TOOLS = /\bstrict\b|union types|too complex/i;

interface Replay {
  /** Only the API and model that made `data` can read it, and only beside the same calls. */
  origin: string;
  data: unknown;
}

export function createModel(options: ModelOptions): Model {
  const { api, isOpenAi = true, log, reasoningEffort, embeddingModel } = options;
  const adapter = api === 'responses' ? responses : chat;
  const post = connect(options);
  const fallback = createFallback(log);
  const quirksByModel = new Map<string, Quirks>();

  const originOf = (model: string, calls: ToolCall[] = []): string =>
    [api, model, ...calls.map(({ id }) => id)].join(' ');

  /** One request, repeated in another form for as long as the server's refusal says how. */
  async function ask(model: string, asked: ModelRequest, wantedCap: number): Promise<Answer> {
    let request = asked;
    let outputCap = wantedCap;
    let rewrites = 0;
    const quirks = quirksByModel.get(model) ?? {
      refusedFields: new Set(),
      oneSystemMessage: false,
      toolsForbidReasoning: false,
      // Elsewhere, the Responses API is mostly chosen for Azure or for a proxy of OpenAI.
      takesStrictTools: isOpenAi || api === 'responses',
    };
    quirksByModel.set(model, quirks);
    const cacheKey = hash('sha256', request.instructions + request.tools.map(({ name }) => name)).slice(0, 32);
    let replaying = true;
    const replayOf = (message: ModelMessage): unknown => {
      if (!replaying || message.role !== 'assistant') return undefined;
      const replay = message.replay as Replay | null | undefined;
      return replay?.origin === originOf(model, message.calls) ? replay.data : undefined;
    };

    for (;;) {
      const assumed = { ...quirks };
      const body = adapter.toBody({ model, isOpenAi, request, cacheKey, outputCap, reasoningEffort, quirks, replayOf });
      for (const field of quirks.refusedFields) body[field] = undefined;
      try {
        return adapter.toAnswer(await post(adapter.path, body, request.signal));
      } catch (failure) {
        if (!(failure instanceof Failure)) throw failure;
        const lesson = learn(failure, { adapter, body, assumed }, quirks);
        const roomLeft = outputCap - (failure.excessTokens ?? Infinity);
        if (lesson) log.info({ model }, lesson);
        else if (failure.refusedCall() && rewrites++ < MAX_REWRITES) request = withRefusedCall(request, failure);
        // The cap counts against an account's tokens per minute, however little of it is used.
        else if (outputCap === wantedCap && roomLeft >= MIN_OUTPUT_CAP && roomLeft < outputCap) outputCap = roomLeft;
        // Encrypted reasoning is bound to an account, so it goes stale with a new key.
        else if (failure.trouble === 'rejected' && request.messages.some(replayOf)) replaying = false;
        // What the server lacks is then the tool's own model, which is no reason to skip this one.
        else if (request.hosted && failure.lasting === 'model') throw new Failure('rejected', failure.message);
        else throw failure;
      }
    }
  }

  function usageOf(model: string, answers: Answer[]): Usage {
    const usage: Usage = { model, inputTokens: 0, outputTokens: 0, cost: 0 };
    for (const { tokens } of answers) {
      const cost = tokens ? costOfTokens(model, tokens, options.prices) : null;
      usage.inputTokens += tokens?.input ?? 0;
      usage.outputTokens += tokens?.output ?? 0;
      usage.cost = cost === null || usage.cost === null ? null : usage.cost + cost;
    }
    // Hosted calls count against the budget even where the tokens have no known price.
    for (const tool of answers.flatMap(({ work }) => work?.calls ?? [])) {
      usage.cost = (usage.cost ?? 0) + PRICES_PER_CALL[tool];
    }
    return usage;
  }

  /** A container expires, so its files are fetched at once. The reply is paid for, and stands without them. */
  async function collect(work: HostedWork, { keep }: Hosting, signal?: AbortSignal): Promise<ModelReply['hosted']> {
    const files: unknown[] = [];
    for (const image of work.images) files.push(await keep({ name: 'image.jpg', bytes: Buffer.from(image, 'base64') }));
    for (const { name, path } of work.made.slice(0, MAX_MADE_FILES)) {
      const bytes = await post(path, undefined, signal).catch(ignoreFailure);
      if (Buffer.isBuffer(bytes)) files.push(await keep({ name: storable(name), bytes }));
    }
    return { sources: storable(work.sources), files, lostFiles: work.images.length + work.made.length - files.length };
  }

  async function replyFrom(model: string, request: ModelRequest): Promise<ModelReply> {
    const first = await ask(model, request, OUTPUT_CAP);
    // The first answer is paid for, so it stands if the second try fails.
    const second = first.stop === 'cut' ? await ask(model, request, ROOMY_OUTPUT_CAP).catch(ignoreFailure) : undefined;
    const { work, ...answer } = second ?? first;
    const { stop, text, calls, replay } = storable(answer);
    return {
      stop,
      text: withoutThinking(text),
      calls: calls.map((call) => ({ ...call, arguments: storableOnceParsed(call.arguments) })),
      ...(replay && calls.length > 0
        ? { replay: { origin: originOf(model, calls), data: replay } satisfies Replay }
        : {}),
      ...(work && request.hosted && { hosted: await collect(work, request.hosted, request.signal) }),
      usage: usageOf(model, second ? [first, second] : [first]),
    };
  }

  return {
    reply: (request) =>
      fallback(request.models?.length ? request.models : options.models, request.signal, (model) =>
        replyFrom(model, request),
      ),
    embed: embeddingModel
      ? (texts, signal) =>
          fallback([embeddingModel], signal, (model) => embed(post, model, texts, options.prices, signal))
      : undefined,
  };
}

/**
 * Changes `quirks` so that the next request avoids this failure, and says how. Other chats may have made the same
 * change meanwhile, so it judges by what was sent. Each change is made once for a request, so the retries end.
 */
function learn(
  failure: Failure,
  { adapter, body, assumed }: { adapter: Adapter; body: Record<string, unknown>; assumed: Quirks },
  quirks: Quirks,
): string | undefined {
  if (adapter === responses && !assumed.oneSystemMessage && failure.says(MISPLACED_SYSTEM_MESSAGE)) {
    quirks.oneSystemMessage = true;
    return "The model takes one system message, so context goes in the user's turn.";
  }
  const mindsStrict = failure.trouble === 'rejected' && (failure.refusedCall() || failure.says(NO_STRICT_TOOLS));
  if (assumed.takesStrictTools && body.tools && mindsStrict) {
    quirks.takesStrictTools = false;
    return 'The model server trips over strict tools, so they are sent without.';
  }
  if (adapter === chat && body.tools && failure.blames('reasoning_effort')) {
    if (assumed.toolsForbidReasoning) {
      throw new Failure('account', 'This model has no tools on the Chat API. Set OPENAI_API=responses.', {
        lasting: 'model',
      });
    }
    if (failure.says(/\btools\b/i)) {
      quirks.toolsForbidReasoning = true;
      return 'On the Chat API the model uses tools only without reasoning, so reasoning is off.';
    }
  }
  const refused = adapter.optionalFields.filter((field) => body[field] !== undefined && failure.blames(field));
  for (const field of refused) quirks.refusedFields.add(field);
  return refused.length > 0 ? `The model server refuses ${refused.join(', ')}, so requests go without.` : undefined;
}

/** Shows the model what it wrote and why that was refused, as a tool's error would. */
function withRefusedCall(request: ModelRequest, failure: Failure): ModelRequest {
  const { written, reason } = failure.refusedCall() ?? {};
  const messages: ModelMessage[] = [
    ...request.messages,
    { role: 'assistant', text: written || '(a tool call)' },
    { role: 'context', text: `Not run, so make the call again. The error: ${JSON.stringify(reason)}` },
  ];
  return { ...request, messages };
}

function ignoreFailure(error: unknown): undefined {
  if (!(error instanceof Failure)) throw error;
}
