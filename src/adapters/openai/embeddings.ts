// https://platform.openai.com/docs/api-reference/embeddings/create
import { z } from 'zod';
import type { Embeddings } from '../../core/model/types.js';
import { tokenCount } from './adapter.js';
import type { Post } from './connection.js';
import { unreadableReply } from './failure.js';
import { costOfTokens, type Price } from './prices.js';

const Reply = z.object({
  data: z.array(z.object({ index: z.number().catch(0), embedding: z.array(z.number()).min(1) })),
  usage: z.object({ prompt_tokens: tokenCount }).nullish(),
});

export async function embed(
  post: Post,
  model: string,
  texts: string[],
  prices: Record<string, Price> | undefined,
  signal: AbortSignal | undefined,
): Promise<Embeddings> {
  const reply = Reply.safeParse(
    await post('/embeddings', { model, input: texts, encoding_format: 'float' }, signal),
  ).data;
  if (reply?.data.length !== texts.length) throw unreadableReply();
  const input = reply.usage?.prompt_tokens ?? 0;
  const cost = reply.usage ? costOfTokens(model, { input, cached: 0, cacheWrite: 0, output: 0 }, prices) : null;
  return {
    signs: reply.data
      .toSorted((a, b) => a.index - b.index)
      .map(({ embedding }) => embedding.map((value) => Number(value > 0)).join('')),
    usage: { model, inputTokens: input, outputTokens: 0, cost },
  };
}
