// Presents an outside system's answer to a model and to a person.

import type { AsyncActionContext, Outcome, Refused } from '../../../core/actions/action.js';
import { storeGenerated } from '../../../core/files/store.js';
import { say } from '../../../core/i18n/translate.js';
import type { Attachment } from '../../../core/messaging/types.js';
import { oneLine } from '../../../core/tables/display.js';
import type { Connector, Fetched } from '../connector.js';
import type { ConnectorError } from '../gateway/errors.js';
import { shape } from '../gateway/shape.js';
import type { Operation, Pending } from '../operation.js';
import { TEXTS } from '../texts.js';

const MAX_LINES = 15;
const MAX_LINE = 300;
const MAX_LONE_TEXT = 2000;
const MAX_FILES = 5;
const MAX_ERRORS = 5;
const PROGRAM_CHARACTERS = 200_000;

export interface Subject {
  connector: Connector;
  operation: Operation;
}

/** `text` shows the data to a person, and `basis` says where it is from, how old and how complete. */
export async function present(
  ctx: Pick<AsyncActionContext, 'actor' | 'transact'> & { request?: AsyncActionContext['request'] },
  { connector, operation }: Subject,
  fetched: Fetched,
  fields?: string[] | null,
): Promise<Outcome & { answer: { text: string; basis: string } }> {
  const { locale } = ctx.actor;
  const forModel = Boolean(ctx.request?.caution || ctx.request?.forModel);
  const shaped = shape(fetched.data, {
    fields,
    ...(forModel ? { dropsNulls: true } : { maxCharacters: PROGRAM_CHARACTERS }),
  });
  const seconds = Math.ceil((Date.now() - fetched.fetchedAt) / 1000);
  const unsent = (fetched.files?.length ?? 0) > MAX_FILES && `Only the first ${MAX_FILES} files were passed on.`;
  const cut = [fetched.cut, shaped.cut, unsent].filter(Boolean).join(' ') || undefined;
  const data = {
    source: `${connector.name}: ${operation.name}`,
    fetched_at: new Date(fetched.fetchedAt).toISOString(),
    // In words, since the reply check would take a bare number for an amount.
    age: fetched.isCached ? `cached ${seconds} s ago` : 'live',
    cut,
    partial: fetched.errors?.slice(0, MAX_ERRORS).map((error) => oneLine(error)),
    missing: shaped.missing,
    result: shaped.data,
  };
  const basis = [
    connector.name,
    wordsOf(operation),
    fetched.isCached ? say(locale, TEXTS.results.old, { seconds }) : say(locale, TEXTS.results.live),
    cut && say(locale, TEXTS.results.cut),
    fetched.errors && say(locale, TEXTS.results.partial),
  ]
    .filter(Boolean)
    .join(' · ');
  const text = [...excerpt(shaped.data, locale), `_${basis}_`].join('\n');
  return { data, answer: { text, basis }, foreignText: true, files: await storeFiles(ctx, fetched) };
}

/** Whoever has to look for the result themselves needs what the system said, such as the number of the job. */
export function pendingText(locale: string, { connector }: Subject, { data }: Pending, isFollowed: boolean): string {
  const note = `_${say(locale, isFollowed ? TEXTS.calls.followed : TEXTS.calls.notFollowed, { name: connector.name })}_`;
  return [...(isFollowed ? [] : excerpt(data, locale)), note].join('\n');
}

export function refusalOf(locale: string, error: ConnectorError, opening?: string): Refused {
  const message = [opening, error.explanation].filter(Boolean).join(' ');
  const { detail } = error.particulars;
  const plain = [opening, say(locale, TEXTS.troubles[error.trouble]), detail && `“${detail}”`]
    .filter(Boolean)
    .join(' ');
  const foreignText = detail !== undefined;
  return { status: 'refused', code: error.code, message, plain, advice: error.advice, foreignText };
}

export function wordsOf({ name }: Operation): string {
  return name.replaceAll('_', ' ');
}

/** A line for each value, led by its path. Each is one line, so that none can pose as a card of its own. */
export function linesOf(value: unknown, limit: number, path = ''): string[] {
  if (value === null || value === undefined) return [];
  const entries = typeof value === 'object' ? Object.entries(value) : [];
  if (entries.length === 0) {
    const text = typeof value === 'string' && value.trim() ? value : JSON.stringify(value);
    return [`• ${path && `${oneLine(path)}: `}${oneLine(text, limit)}`];
  }
  return entries.flatMap(([key, each]) => {
    const step = Array.isArray(value) ? (value.length > 1 ? String(Number(key) + 1) : '') : key;
    return linesOf(each, limit, [path, step].filter(Boolean).join('.'));
  });
}

function excerpt(data: unknown, locale: string): string[] {
  const lines = linesOf(data, typeof data === 'string' ? MAX_LONE_TEXT : MAX_LINE);
  return lines.length > MAX_LINES ? [...lines.slice(0, MAX_LINES), `… (${say(locale, TEXTS.results.cut)})`] : lines;
}

async function storeFiles(
  { transact, actor }: Pick<AsyncActionContext, 'actor' | 'transact'>,
  { files = [] }: Fetched,
): Promise<Attachment[]> {
  const stored: Attachment[] = [];
  for (const { base64, ...file } of files.slice(0, MAX_FILES))
    stored.push(
      await transact((tx) => storeGenerated(tx, actor.userId, { ...file, bytes: Buffer.from(base64, 'base64') })),
    );
  return stored;
}
