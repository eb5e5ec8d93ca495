// When the token and the models stop working. Whoever asks Meta or the model server keeps the answer here.
import { hash } from 'node:crypto';
import { readShutdowns } from '../../adapters/openai/shutdowns.js';
import type { Settings } from '../../app/settings.js';
import type { Tx } from '../../core/db/database.js';

/** A setting that names models in fallback order, any of which will do. */
export interface ModelList {
  setting: string;
  models: string[];
}

export function tokenSubject(token: string): string {
  return `token:${hash('sha256', token).slice(0, 16)}`;
}

export function modelSubject({ OPENAI_BASE_URL: url }: Settings, model: string): string {
  return `model:${url ? new URL(url).host : 'api.openai.com'}:${model}`;
}

/** The models that the server at OPENAI_BASE_URL is asked for. */
export function modelLists(settings: Settings): ModelList[] {
  const { OPENAI_MODEL, TRANSCRIPTION_MODEL, TRANSCRIPTION_BASE_URL, EMBEDDING_MODEL, OPENAI_BASE_URL } = settings;
  const hearsElsewhere = TRANSCRIPTION_BASE_URL && TRANSCRIPTION_BASE_URL !== OPENAI_BASE_URL;
  const { SPEECH_MODEL, SPEECH_BASE_URL = OPENAI_BASE_URL } = settings;
  return [
    { setting: 'OPENAI_MODEL', models: OPENAI_MODEL },
    ...(hearsElsewhere ? [] : [{ setting: 'TRANSCRIPTION_MODEL', models: TRANSCRIPTION_MODEL }]),
    ...(EMBEDDING_MODEL ? [{ setting: 'EMBEDDING_MODEL', models: [EMBEDDING_MODEL] }] : []),
    ...(SPEECH_MODEL && SPEECH_BASE_URL === OPENAI_BASE_URL
      ? [{ setting: 'SPEECH_MODEL', models: [SPEECH_MODEL] }]
      : []),
  ];
}

export async function readExpiries(db: Tx): Promise<Map<string, Date>> {
  return new Map((await db.expiry.findMany()).map(({ subject, endsAt }) => [subject, endsAt]));
}

/** With no date, the subject does not expire. */
export async function noteExpiry(db: Tx, subject: string, endsAt: Date | undefined): Promise<void> {
  if (endsAt) await db.expiry.upsert({ where: { subject }, create: { subject, endsAt }, update: { endsAt } });
  else await db.expiry.deleteMany({ where: { subject } });
}

/** Resolves to a YYYY-MM-DD for each model that has one. Throws a `ModelError`. */
export async function learnShutdowns(db: Tx, settings: Settings): Promise<Map<string, string>> {
  const { OPENAI_API_KEY: apiKey, OPENAI_BASE_URL: baseUrl, MODEL_TIMEOUT_MS: timeoutMs } = settings;
  const shutdowns = await readShutdowns({ apiKey, baseUrl, timeoutMs });
  for (const model of modelLists(settings).flatMap(({ models }) => models)) {
    const day = shutdowns.get(model);
    await noteExpiry(db, modelSubject(settings, model), day ? new Date(day) : undefined);
  }
  return shutdowns;
}
