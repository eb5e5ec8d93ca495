// What the kinds and the gateway share in reading sources and replies.
import { readFile } from 'node:fs/promises';
import { Refusal } from '../../../core/refusal.js';
import type { Answered, AnsweredFile, Failed, Line, Send } from '../operation.js';
import { messageOf } from './collect.js';
import { jsonOrText } from './json.js';
import { clean } from './words.js';

export function isUrl(location: string): boolean {
  return /^https?:\/\//i.test(location) && URL.canParse(location);
}

/** Undefined for anything but an HTTP URL, such as a file's path. */
export function originOf(location: string | undefined): string | undefined {
  return location && isUrl(location) ? new URL(location).origin : undefined;
}

export function requireUrl(location: string | undefined, what: string): string {
  if (location && isUrl(location)) return location;
  throw new Refusal('invalid', `${what} must be a URL that starts with http:// or https://.`);
}

/** The text of a file or URL that the admin named. */
export async function readSource(location: string, { send, signal }: Line): Promise<string> {
  if (!isUrl(location)) {
    return readFile(location, 'utf8').catch((error) => {
      throw new Refusal(
        'not_found',
        `Cannot read ${location}: ${error.code === 'ENOENT' ? 'no such file' : error.code}.`,
      );
    });
  }
  const response = await send(location, { signal });
  const text = await response.text();
  if (!response.ok) throw new Refusal('invalid', `${location} answered with status ${response.status}.`);
  return text;
}

export async function readBody(response: Response): Promise<unknown> {
  return jsonOrText(await response.text());
}

export async function failureOf(response: Response): Promise<Failed> {
  return { status: 'failed', httpStatus: response.status, detail: await readBody(response) };
}

export function answered(data: unknown, files: AnsweredFile[]): Answered {
  return { status: 'answered', data, ...(files.length > 0 && { files }) };
}

/** Adds a file to `files`, and gives what stands for it in the data. */
export function setAside(files: AnsweredFile[], name: unknown, mimeType: unknown, bytes: Buffer): object {
  const type = typeof mimeType === 'string' && /^[\w.+-]+\/[\w.+-]+$/.test(mimeType) ? mimeType : undefined;
  const extension = /\/([a-z0-9]{2,4})$/.exec(type ?? '')?.[1] ?? 'bin';
  const file = {
    name: clean(name, 100).replace(/.*[/\\]/, '') || `file.${extension}`,
    mimeType: type ?? 'application/octet-stream',
  };
  files.push({ ...file, base64: bytes.toString('base64') });
  return { file: { ...file, bytes: bytes.length } };
}

/** Carries a refused request's details through an SDK, which would otherwise keep only a message. */
export class Declined extends Error {
  constructor(readonly failure: Failed) {
    super(`It answered with status ${failure.httpStatus}.`);
  }
}

/** The `fetch` that an SDK is given. */
export function fetchThrough(send: Send): typeof fetch {
  return async (url, init) => {
    const response = await send(url instanceof Request ? url.url : url, init);
    if (!response.ok) throw new Declined(await failureOf(response));
    return response;
  };
}

export function cannotLoad(what: string, error: unknown): Refusal {
  return error instanceof Refusal ? error : new Refusal('invalid', `Cannot read ${what}. ${clean(messageOf(error))}`);
}
