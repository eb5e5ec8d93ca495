// Every setting, with its default. They come from the environment, or else from `.env` in the working folder.

import { readFileSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { z } from 'zod';
import { DEFAULT_GRAPH_URL } from '../adapters/whatsapp/graph.js';
import { UserError } from '../core/errors.js';
import { isCurrency } from '../core/i18n/format.js';
import { isLocale, isTimezone } from '../core/i18n/region.js';
import { parseJson } from '../core/json.js';
import { parseFraction } from '../core/tables/column-types.js';
import { decodeText } from '../core/text.js';

const META = ['WHATSAPP_API_TOKEN', 'WHATSAPP_PHONE_NUMBER_ID', 'WHATSAPP_APP_SECRET', 'VERIFICATION_TOKEN'] as const;
/** Meta redelivers for seven days, and a pruned message would be taken for a new one. */
const LEAST_RETENTION_DAYS = 8;
const MAX_INT = 1_000_000_000;

const machine = Intl.DateTimeFormat().resolvedOptions();
const text = z.string().optional();
const path = z.string().transform((value) => resolve(value));

function whole(fallback: number, least = 1, most = MAX_INT): z.ZodType<number> {
  const error = `must be a whole number from ${least} to ${most}`;
  return z.coerce.number({ error }).int({ error }).min(least, { error }).max(most, { error }).default(fallback);
}

function dollars(fallback: number): z.ZodType<number> {
  const error = 'must be an amount in US dollars, such as 2.50';
  return z.coerce.number({ error }).min(0, { error }).default(fallback);
}

function url(...schemes: string[]): z.ZodString {
  const fits = (value: string): boolean =>
    schemes.some((scheme) => value.startsWith(`${scheme}://`)) && URL.canParse(value.replace('@/', '@host/'));
  return z
    .string()
    .refine(fits, `must be a URL that starts with ${schemes.map((scheme) => `${scheme}://`).join(' or ')}`);
}

function withoutSlash(value: string): string {
  return value.replace(/\/+$/, '');
}

function names(fallback: string): z.ZodType<string[]> {
  const split = (value: string): string[] =>
    value
      .split(',')
      .map((name) => name.trim())
      .filter(Boolean);
  return z
    .string()
    .default(fallback)
    .transform(split)
    .refine((list) => list.length > 0, 'must name a model');
}

const prices = z.record(z.string(), z.object({ input: z.number().min(0), output: z.number().min(0) }));

export const settingsSchema = z.object({
  PORT: whole(8000, 0, 65535),
  CONSOLE_PORT: whole(8001, 0, 65535),
  CONSOLE_HOST: z.string().default('127.0.0.1'),
  CONSOLE_URL: url('https').transform(withoutSlash).optional(),
  PUBLIC_URL: url('https', 'http').transform(withoutSlash).optional(),
  DATA_DIR: path.prefault('.kontor'),
  DATABASE_URL: url('postgres', 'postgresql').optional(),
  DATABASE_POOL_SIZE: whole(10),
  REDIS_URL: url('redis', 'rediss').optional(),
  LOG_LEVEL: z
    .enum(['debug', 'info', 'warn', 'error', 'silent'], 'must be debug, info, warn, error or silent')
    .default('info'),
  DAILY_BACKUPS: whole(7, 0, 365),
  OTEL_EXPORTER_OTLP_ENDPOINT: url('https', 'http').transform(withoutSlash).optional(),

  WHATSAPP_API_TOKEN: text,
  WHATSAPP_PHONE_NUMBER_ID: z
    .string()
    .regex(/^\w[\w-]*$/, "must be Meta's phone number id, not the phone number")
    .optional(),
  WHATSAPP_APP_SECRET: text,
  VERIFICATION_TOKEN: text,
  WHATSAPP_APP_ID: z.string().regex(/^\d+$/, 'must be digits').optional(),
  WHATSAPP_BUSINESS_ACCOUNT_ID: z.string().regex(/^\d+$/, 'must be digits').optional(),
  WHATSAPP_MESSAGE_PRICE: dollars(0),
  GRAPH_API_URL: url('https', 'http').default(DEFAULT_GRAPH_URL),
  NOTIFICATION_TEMPLATE: z
    .string()
    .regex(/^[a-z0-9_]+:[A-Za-z_]+$/, 'must be a name and a language, such as news_waiting:en_US')
    .optional(),

  OPENAI_API_KEY: text,
  OPENAI_BASE_URL: url('https', 'http').optional(),
  OPENAI_API: z.enum(['responses', 'chat'], 'must be responses or chat').optional(),
  OPENAI_MODEL: names('gpt-6-luna'),
  OPENAI_REASONING_EFFORT: text,
  EMBEDDING_MODEL: text,
  TRANSCRIPTION_MODEL: names('whisper-1,gpt-transcribe'),
  TRANSCRIPTION_BASE_URL: url('https', 'http').optional(),
  TRANSCRIPTION_API_KEY: text,
  SPEECH_MODEL: z
    .string()
    .refine(
      (name) => !name.includes('realtime'),
      'must not be a Realtime model, which gives no Opus: use gpt-audio-1.5',
    )
    .optional(),
  SPEECH_VOICE: z.string().default('alloy'),
  SPEECH_BASE_URL: url('https', 'http').optional(),
  SPEECH_API_KEY: text,
  MODEL_TIMEOUT_MS: whole(60_000),
  MODEL_PRICES: z
    .string()
    .transform(parseJson)
    .refine((value) => prices.safeParse(value).success, 'must be JSON such as {"my-model":{"input":0.5,"output":2}}')
    .pipe(prices)
    .optional(),

  SECRETS_KEY: z.string().min(32, 'must be at least 32 random characters').optional(),
  TOOLS_DIR: path.optional(),
  ASSISTANT: path.optional(),

  CURRENCY: z.string().toUpperCase().refine(isCurrency, 'must be an ISO code, such as EUR').default('USD'),
  TAX_RATE: z
    .string()
    .default('0')
    .transform(parseFraction)
    .pipe(z.string('must be a fraction below 1, such as 0.19, or 19%')),
  TIMEZONE: z
    .string()
    .refine(isTimezone, 'must be a zone such as Europe/Berlin')
    .default(isTimezone(machine.timeZone ?? '') ? machine.timeZone : 'UTC'),
  LOCALE: z
    .string()
    .transform((value) => value.replace('_', '-'))
    .refine(isLocale, 'must be a locale such as en-US')
    .default(isLocale(machine.locale) ? machine.locale : 'en-US'),

  CUSTOMER_CHAT: z.enum(['on', 'off'], { error: 'must be on or off' }).default('off'),
  CUSTOMER_DAILY_BUDGET: dollars(2),
  CUSTOMER_MESSAGES_PER_MINUTE: whole(20),

  DAILY_BUDGET: dollars(10),
  USER_DAILY_BUDGET: dollars(2),
  MESSAGES_PER_MINUTE: whole(120),
  REPLIES_PER_MINUTE: whole(10),
  SENDS_PER_SECOND: whole(60),
  API_REQUESTS_PER_MINUTE: whole(600),
  RETENTION_DAYS: whole(30, LEAST_RETENTION_DAYS, 36_500),
  WORKER_CONCURRENCY: whole(1000),
  QUERY_TIMEOUT_MS: whole(20_000, 100),
  LEASE_MS: whole(15_000, 500),
  SWEEP_MS: whole(1000, 10),
  RETRY_MS: whole(1000),
  STATUS_WAIT_MS: whole(20_000, 100),
});

export type Settings = z.infer<typeof settingsSchema>;
export type Environment = Record<string, string | undefined>;

/** Names every problem at once, and no value: a value may be a secret. */
export function readSettings(environment: Environment): Settings {
  const given = Object.fromEntries(
    Object.entries(environment).flatMap(([name, value]) => (value?.trim() ? [[name, value.trim()]] : [])),
  );
  if (given.WHATSAPP_API_KEY) given.WHATSAPP_API_TOKEN ??= given.WHATSAPP_API_KEY;
  const parsed = settingsSchema.safeParse(given);
  const problems = parsed.error?.issues.map(({ path, message }) => `${String(path[0])} ${message}.`) ?? [];
  const missing = META.filter((name) => !given[name]);
  if (missing.length < META.length)
    problems.push(...missing.map((name) => `${name} is missing: Meta needs all four of its settings.`));
  if (parsed.success && problems.length === 0) return parsed.data;
  throw new UserError(['The settings need mending:', ...new Set(problems)].join('\n  '));
}

/** Node's own parser would end a secret at its #, and turn the \n of a Windows path into a line break. */
export function readEnvFile(path = '.env'): Environment {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return {};
  return Object.fromEntries(
    decodeText(readFileSync(path))
      .split(/[\r\n]+/)
      .flatMap((line) => {
        const [, name, value = ''] = /^\s*(?:export\s+)?(\w+)\s*=(.*)$/.exec(line) ?? [];
        const quoted = /^\s*(["'`])(.*?)\1\s*(#.*)?$/.exec(value)?.[2];
        return name ? [[name, quoted ?? value.replace(/\s#.*/, '').trim()]] : [];
      }),
  );
}
