// Builds a worker's services from the settings.
import type { Logger } from 'pino';
import { createModel } from '../adapters/openai/model.js';
import { createSpeaker } from '../adapters/openai/speaker.js';
import { createTranscriber } from '../adapters/openai/transcriber.js';
import { createGraph } from '../adapters/whatsapp/graph.js';
import { composeTemplate } from '../core/messaging/format/compose.js';
import type { Graph } from '../core/messaging/graph.js';
import { createThrottle } from '../core/messaging/outbox/throttle.js';
import type { WorkerServices } from '../core/messaging/services.js';
import type { Speaker } from '../core/model/types.js';
import { hostOf, modelApi, usesOpenAi } from './provider.js';
import type { AppServices } from './services.js';
import type { Settings } from './settings.js';

/** A turn's time cap, in model time-outs. */
const TURN_FACTOR = 3;
const MAX_GRAPH_TIMEOUT_MS = 20_000;

export interface MetaCredentials {
  graphUrl: string;
  token: string;
  phoneNumberId: string;
  appSecret: string;
  verifyToken: string;
}

/** Undefined when the simulator is to stand in. */
export function metaCredentials(settings: Settings): MetaCredentials | undefined {
  const { WHATSAPP_API_TOKEN: token, WHATSAPP_PHONE_NUMBER_ID: phoneNumberId } = settings;
  const { WHATSAPP_APP_SECRET: appSecret, VERIFICATION_TOKEN: verifyToken } = settings;
  if (!token || !phoneNumberId || !appSecret || !verifyToken) return undefined;
  return { graphUrl: settings.GRAPH_API_URL, token, phoneNumberId, appSecret, verifyToken };
}

export function graphFor({ graphUrl, token, phoneNumberId }: MetaCredentials, settings: Settings): Graph {
  // A send must have ended before the wait for its status does.
  return createGraph({
    url: graphUrl,
    token,
    phoneNumberId,
    timeoutMs: Math.min(settings.STATUS_WAIT_MS, MAX_GRAPH_TIMEOUT_MS),
  });
}

export function hasModel(settings: Settings): boolean {
  return Boolean(settings.OPENAI_API_KEY || settings.OPENAI_BASE_URL);
}

export function createWorkerServices(services: AppServices): WorkerServices {
  const { settings, books, graph, assistant, features, log } = services;
  const db = books.prisma;
  const [template, language] = settings.NOTIFICATION_TEMPLATE?.split(':') ?? [];
  return {
    db,
    graph,
    assistant,
    log,
    ...connectModels(settings, log),
    speaker: connectSpeaker(settings, log),
    guestHost: features.find(({ guestHost }) => guestHost)?.guestHost,
    appContextOf: books.appContext,
    throttle: createThrottle(db, settings.SENDS_PER_SECOND),
    nudge: template && language ? composeTemplate(template, language, []) : undefined,
    limits: {
      concurrency: settings.WORKER_CONCURRENCY,
      leaseMs: settings.LEASE_MS,
      sweepMs: settings.SWEEP_MS,
      retryMs: settings.RETRY_MS,
      statusWaitMs: settings.STATUS_WAIT_MS,
      modelTimeoutMs: settings.MODEL_TIMEOUT_MS,
      turnMs: settings.MODEL_TIMEOUT_MS * TURN_FACTOR,
      messagesPerMinute: settings.MESSAGES_PER_MINUTE,
      guestMessagesPerMinute: settings.CUSTOMER_MESSAGES_PER_MINUTE,
      repliesPerMinute: settings.REPLIES_PER_MINUTE,
      businessBudget: settings.DAILY_BUDGET,
      userBudget: settings.USER_DAILY_BUDGET,
      guestBudget: settings.CUSTOMER_DAILY_BUDGET,
      retentionDays: settings.RETENTION_DAYS,
    },
  };
}

export function connectModels(settings: Settings, log: Logger): Pick<WorkerServices, 'model' | 'transcriber'> {
  const { OPENAI_API_KEY: apiKey, OPENAI_BASE_URL: baseUrl, MODEL_TIMEOUT_MS: timeoutMs } = settings;
  if (!hasModel(settings)) return {};
  const api = modelApi(settings);
  const { OPENAI_MODEL: models, OPENAI_REASONING_EFFORT: reasoningEffort, MODEL_PRICES: prices } = settings;
  return {
    model: createModel({
      apiKey,
      baseUrl,
      api,
      isOpenAi: usesOpenAi(settings),
      models,
      timeoutMs,
      reasoningEffort,
      prices,
      log,
      embeddingModel: settings.EMBEDDING_MODEL,
    }),
    transcriber: createTranscriber({
      ...serverOf(settings, settings.TRANSCRIPTION_BASE_URL, settings.TRANSCRIPTION_API_KEY),
      models: settings.TRANSCRIPTION_MODEL,
      timeoutMs,
      log,
    }),
  };
}

export function connectSpeaker(settings: Settings, log: Logger): Speaker | undefined {
  const { SPEECH_MODEL: model, SPEECH_VOICE: voice, MODEL_TIMEOUT_MS: timeoutMs, MODEL_PRICES: prices } = settings;
  const server = serverOf(settings, settings.SPEECH_BASE_URL, settings.SPEECH_API_KEY);
  return model ? createSpeaker({ ...server, model, voice, timeoutMs, prices, log }) : undefined;
}

/** By default the chat model's. One provider's key is never sent to another. */
function serverOf(settings: Settings, url?: string, key?: string): { baseUrl?: string; apiKey?: string } {
  const { OPENAI_BASE_URL: chatUrl, OPENAI_API_KEY: chatKey } = settings;
  const baseUrl = url ?? chatUrl;
  return { baseUrl, apiKey: key ?? (hostOf(baseUrl) === hostOf(chatUrl) ? chatKey : undefined) };
}
