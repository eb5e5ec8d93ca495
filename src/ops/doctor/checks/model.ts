import { randomInt } from 'node:crypto';
import { z } from 'zod';
import { connectModels, connectSpeaker } from '../../../app/connect.js';
import { createLog } from '../../../app/log.js';
import type { Settings } from '../../../app/settings.js';
import type { AppContext } from '../../../core/actions/action.js';
import type { Assistant } from '../../../core/agent/assistant.js';
import { toolSetsOf } from '../../../core/agent/tool-sets.js';
import { operatorOf } from '../../../core/auth/users.js';
import type { Tx } from '../../../core/db/database.js';
import { ModelError, type ModelRequest, type ToolCall } from '../../../core/model/types.js';
import { listConcerns } from '../../warnings/concerns.js';
import { learnShutdowns, modelLists } from '../../warnings/expiries.js';
import { type Finding, failure, ok, skipped, warning } from '../finding.js';

const TOOL = { name: 'record_amount', description: 'Records an amount.', input: z.object({ amount: z.number() }) };
const FIXES: Partial<Record<ModelError['trouble'], string>> = {
  outage: "Check OPENAI_BASE_URL and this machine's connection. For a slow model, raise MODEL_TIMEOUT_MS.",
  too_long: "Raise the server's context size to 16384 tokens or more.",
  rejected: 'Choose a model that can call tools in OPENAI_MODEL, or check OPENAI_API and OPENAI_REASONING_EFFORT.',
};

/** Asks this one model, with no fallback, for what every turn needs: a tool call, and an answer to its result. */
export async function checkModel(settings: Settings, name: string): Promise<Finding> {
  const { model } = connectModels(settings, createLog('silent'));
  const amount = randomInt(11, 100);
  const request: ModelRequest = {
    instructions: `Call ${TOOL.name} with the amount that the user names. After its result, write "ok".`,
    tools: [TOOL],
    messages: [{ role: 'user', text: `I paid ${amount}.` }],
    models: [name],
  };
  try {
    const reply = await model?.reply(request);
    if (!reply?.calls.some((call) => amountIn(call) === amount)) {
      return failure(
        `${name} answered, but did not call the tool as asked.`,
        'Choose a model that can call tools in OPENAI_MODEL. A local server may need tool calls switched on.',
      );
    }
    const { text, calls, replay, usage } = reply;
    const results = calls.map(({ id }) => ({ role: 'tool' as const, callId: id, text: '{"done":true}' }));
    await model?.reply({
      ...request,
      messages: [...request.messages, { role: 'assistant', text, calls, replay }, ...results],
    });
    const passed = `${name} called a tool, and took its result.`;
    if (usage.cost !== null) return ok(passed);
    return warning(`${passed} Its price is unknown, so no budget limits it.`, 'Name it in MODEL_PRICES.');
  } catch (error) {
    return explain(error);
  }
}

/** A server may take a simple tool and refuse a real one, for a pattern in its schema or for its size. */
export async function checkTools(
  settings: Settings,
  name: string,
  assistant: Assistant,
  app: AppContext,
): Promise<Finding> {
  const { model } = connectModels(settings, createLog('silent'));
  const sets = toolSetsOf(assistant, app, operatorOf(app.business));
  for (const tools of sets) {
    try {
      const messages = [{ role: 'user' as const, text: 'Are you there?' }];
      await model?.reply({ instructions: 'Write "ok", and call no tool.', tools, messages, models: [name] });
    } catch (error) {
      const finding = explain(error);
      const text = `${finding.text} The tools were ${tools.map((tool) => tool.name).join(', ')}.`;
      // These requests come faster than a person's, so they may meet a rate limit that no turn would.
      if (error instanceof ModelError && error.retryAfterMs) return warning(text, 'Run the doctor again later.');
      return { ...finding, text };
    }
  }
  return ok(`${name} takes all ${sets.length} sets of tools.`);
}

export async function checkVoice(settings: Settings): Promise<Finding> {
  try {
    const transcript = await connectModels(settings, createLog('silent')).transcriber?.transcribe(silence());
    return ok(`${transcript?.usage.model} took a recording.`);
  } catch (error) {
    if (!(error instanceof ModelError)) throw error;
    const fix =
      'Set TRANSCRIPTION_MODEL to a model of this server, or TRANSCRIPTION_BASE_URL and TRANSCRIPTION_API_KEY to another.';
    if (error.trouble !== 'no_transcriber') return failure(error.message, fix);
    return warning(`The server has no ${settings.TRANSCRIPTION_MODEL.join(' or ')}, so voice notes are declined.`, fix);
  }
}

export async function checkSpeech(settings: Settings): Promise<Finding> {
  try {
    const speech = await connectSpeaker(settings, createLog('silent'))?.speak('This is a test.');
    await speech?.audio();
    const passed = `${settings.SPEECH_MODEL} made a voice note.`;
    if (speech?.usage.cost !== null) return ok(passed);
    return warning(`${passed} Its price is unknown, so no budget limits it.`, 'Name it in MODEL_PRICES.');
  } catch (error) {
    if (!(error instanceof ModelError)) throw error;
    const fix =
      error.trouble === 'bad_audio'
        ? 'Use a server that gives mono Ogg Opus, or install ffmpeg.'
        : 'Check SPEECH_MODEL, SPEECH_VOICE, SPEECH_BASE_URL and SPEECH_API_KEY.';
    return warning(`Replies go as text alone. ${error.message}`, fix);
  }
}

/** One second of it, as a WAV file: mono, 16 kHz, 16 bits. */
function silence(): Buffer {
  const header = '52494646 247d0000 57415645 666d7420 10000000 0100 0100 803e0000 007d0000 0200 1000 64617461 007d0000';
  return Buffer.concat([Buffer.from(header.replaceAll(' ', ''), 'hex'), Buffer.alloc(32_000)]);
}

function explain(error: unknown): Finding {
  if (!(error instanceof ModelError)) throw error;
  // The message holds what went wrong, then a remedy if the account is at fault, and last the server's codes.
  const [, trouble, advice, codes] = /^(.+?\.) ([A-Z].+\.)( \(.+\))?$/.exec(error.message) ?? [];
  if (advice) return failure(`${trouble}${codes ?? ''}`, advice);
  return failure(error.message, FIXES[error.trouble] ?? 'Check OPENAI_MODEL and OPENAI_BASE_URL.');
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
