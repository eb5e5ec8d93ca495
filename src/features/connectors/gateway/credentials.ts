// Puts a connector's secrets on its requests, and takes them out of whatever comes back.
import type { Auth, Confidential } from '../connector.js';
import type { Answer } from '../operation.js';

const HIDDEN = '[secret]';
const SHORTEST_SECRET = 4;
/** A header or variable may be a mere setting, and hiding "true" or "en" everywhere would spoil results. */
const SHORTEST_SETTING = 8;
/** An API's version is often a date, and hiding it would take that day out of every record. */
const SETTING = /^(\d{4}-\d\d-\d\d|(application|text)\/[\w.+-]+)$/;

export class Credentials {
  private readonly hidden = new Set<string>();
  private token?: string;

  constructor(
    private readonly auth: Auth | undefined,
    readonly confidential: Confidential,
    /** For OAuth. Given a token that the system has rejected, it gives another. */
    private readonly accessToken?: (rejected?: string) => Promise<string>,
  ) {
    const { secret = '', headers, env } = confidential;
    if (secret.length >= SHORTEST_SECRET) this.hide(secret);
    if (auth?.type === 'basic') this.hide(basicPair(auth.username, secret));
    for (const value of Object.values({ ...headers, ...env }).flatMap((each) => [each, each.replace(/^\w+ /, '')]))
      if (value.length >= SHORTEST_SETTING && !SETTING.test(value)) this.hide(value);
  }

  /** They replace what an argument may have put under the same name. */
  async apply(url: URL, headers: Headers): Promise<void> {
    const { auth } = this;
    const { secret = '', headers: fixed = {} } = this.confidential;
    for (const [name, value] of Object.entries(fixed)) headers.set(name, value);
    if (auth?.type === 'header') headers.set(auth.name, secret);
    if (auth?.type === 'query') url.searchParams.set(auth.name, secret);
    if (auth?.type === 'bearer') headers.set('authorization', `Bearer ${secret}`);
    if (auth?.type === 'basic') headers.set('authorization', `Basic ${base64(basicPair(auth.username, secret))}`);
    if (this.accessToken) {
      this.token ??= this.hide(await this.accessToken());
      headers.set('authorization', `Bearer ${this.token}`);
    }
  }

  /** After a 401. False when there is nothing else to try. */
  async renew(): Promise<boolean> {
    if (this.accessToken) this.token = this.hide(await this.accessToken(this.token));
    return this.accessToken !== undefined;
  }

  hide(secret: string): string {
    const inQuery = new URLSearchParams({ '': secret }).toString().slice(1);
    const inJson = JSON.stringify(secret).slice(1, -1);
    for (const form of [secret, encodeURIComponent(secret), inQuery, inJson, base64(secret)]) this.hidden.add(form);
    return secret;
  }

  /** Redacts an answer, except what is needed for the next request, and without changing a file's length. */
  redactAnswer(answer: Answer): Answer {
    if (answer.status === 'failed') return this.redact(answer);
    if (answer.status === 'pending') return { ...answer, data: this.redact(answer.data) };
    const blank = (bytes: Buffer): Buffer => {
      for (const secret of this.hidden)
        for (let at = bytes.indexOf(secret); at >= 0; at = bytes.indexOf(secret, at + 1))
          bytes.fill('*', at, at + Buffer.byteLength(secret));
      return bytes;
    };
    const { next, files, ...rest } = answer;
    const blanked = files?.map(({ base64, ...file }) => ({
      ...this.redact(file),
      base64: blank(Buffer.from(base64, 'base64')).toString('base64'),
    }));
    return { ...this.redact(rest), next, files: blanked };
  }

  /** A copy of plain JSON without any secret, and without the NUL character, which Postgres refuses. */
  redact<T>(value: T): T {
    const longestFirst = [...this.hidden].sort((one, other) => other.length - one.length);
    const clean = (text: string): string =>
      longestFirst.reduce((rest, secret) => rest.replaceAll(secret, HIDDEN), text.replaceAll('\0', ''));
    const walk = (each: unknown): unknown => {
      if (typeof each === 'string') return clean(each);
      if (typeof each === 'number') return this.hidden.has(String(each)) ? HIDDEN : each;
      if (typeof each !== 'object' || each === null) return each;
      if (Array.isArray(each)) return each.map(walk);
      return Object.fromEntries(Object.entries(each).map(([key, inner]) => [clean(key), walk(inner)]));
    };
    return walk(value) as T;
  }
}

function basicPair(username: string | undefined, secret: string): string {
  return username === undefined ? `${secret}:` : `${username}:${secret}`;
}

export function base64(text: string): string {
  return Buffer.from(text).toString('base64');
}
