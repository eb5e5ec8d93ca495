import { randomInt } from 'node:crypto';
import { z } from 'zod';
import { connectModels } from '../../../app/connect.js';
import { createLog } from '../../../app/log.js';
import type { Settings } from '../../../app/settings.js';
import type { Tx } from '../../../core/db/database.js';
import { ModelError, type ToolCall } from '../../../core/model/types.js';
import { listConcerns } from '../../warnings/concerns.js';
import { learnShutdowns, modelLists } from '../../warnings/expiries.js';
import { type Finding, failure, ok, skipped, warning } from '../finding.js';

const TOOL = { name: 'record_amount', description: 'Records an amount.', input: z.object({ amount: z.number() }) };
const FIXES: Partial<Record<ModelError['trouble'], string>> = {
  outage: "Check OPENAI_BASE_URL and this machine's connection. For a slow model, raise MODEL_TIMEOUT_MS.",
  rejected: 'Choose a model that can call tools in OPENAI_MODEL, or check OPENAI_API and OPENAI_REASONING_EFFORT.',
};

/** Asks this one model, with no fallback, for what every turn needs: a tool call with the right argument. */
export async function checkModel(settings: Settings, name: string): Promise<Finding> {
  const amount = randomInt(11, 100);
  try {
    const reply = await connectModels(settings, createLog('silent')).model?.reply({
      instructions: `Call ${TOOL.name} with the amount that the user names. Write no text.`,
      tools: [TOOL],
      messages: [{ role: 'user', text: `I paid ${amount}.` }],
      models: [name],
    });
    if (!reply?.calls.some((call) => amountIn(call) === amount)) {
      return failure(
        `${name} answered, but did not call the tool as asked.`,
        'Choose a model that can call tools in OPENAI_MODEL. A local server may need tool calls switched on.',
      );
    }
    if (reply.usage.cost !== null) return ok(`${name} called a tool.`);
    return warning(`${name} called a tool. Its price is unknown, so no budget limits it.`, 'Name it in MODEL_PRICES.');
  } catch (error) {
    if (!(error instanceof ModelError)) throw error;
    // The message holds what went wrong, then a remedy if the account is at fault, and last the server's codes.
    const [, trouble, advice, codes] = /^(.+?\.) ([A-Z].+\.)( \(.+\))?$/.exec(error.message) ?? [];
    if (advice) return failure(`${trouble}${codes ?? ''}`, advice);
    return failure(error.message, FIXES[error.trouble] ?? 'Check OPENAI_MODEL and OPENAI_BASE_URL.');
  }
}

function amountIn({ name, arguments: given }: ToolCall): number | undefined {
  try {
    return name === TOOL.name ? Number(JSON.parse(given).amount) : undefined;
  } catch {
    return undefined;
  }
}

export async function checkShutdowns(db: Tx, settings: Settings): Promise<Finding> {
  const shutdowns = await learnShutdowns(db, settings).catch((error) => {
    if (!(error instanceof ModelError)) throw error;
  });
  if (!shutdowns) return skipped('The model server did not list its models.');
  const closing = (await listConcerns(db, settings)).filter(({ topic }) => topic === 'model');
  if (closing[0]) {
    const [text, fix] = [closing.map(({ problem }) => problem), closing.map((concern) => concern.fix)];
    return { level: closing[0].level, text: text.join(' '), fix: fix.join(' ') };
  }
  const dated = modelLists(settings)
    .flatMap(({ models }) => models)
    .flatMap((model) => (shutdowns.has(model) ? `${model} on ${shutdowns.get(model)}` : []));
  return ok(dated.length > 0 ? `${dated.join(', ')}. Nothing needs doing yet.` : 'None is announced.');
}
