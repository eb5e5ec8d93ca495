import type { OpenAI } from 'openai';
import { Failure, toFailure } from './failure.js';
import { leanFetch } from './fetch.js';

export interface ConnectionOptions {
  /** Local servers need none. */
  apiKey?: string | undefined;
  /** OpenAI's, unless given. */
  baseUrl?: string | undefined;
  /** For one try, from connecting to the last byte of the reply. */
  timeoutMs: number;
}

/**
 * Makes one request. Without a body it is a GET. That gives a `Buffer`, as does asking for `bytes`.
 * Throws a `Failure`, or the signal's reason once it is aborted.
 */
export type Post = (
  path: string,
  body: object | undefined,
  signal: AbortSignal | undefined,
  form?: 'bytes',
) => Promise<unknown>;

export function connect(options: ConnectionOptions): Post {
  let loading: Promise<OpenAI> | undefined;

  return async (path, body, signal, form) => {
    loading ??= loadClient(options);
    const client = await loading;
    signal?.throwIfAborted();

    // The SDK's own time-out stops counting at the headers, so a stalled body would hang for ever.
    const attempt = new AbortController();
    const abort = (): void => attempt.abort();
    const timer = setTimeout(abort, options.timeoutMs);
    signal?.addEventListener('abort', abort);
    try {
      const request = client[body ? 'post' : 'get'](path, { body, signal: attempt.signal });
      if (body && !form) return await request;
      return Buffer.from(await (await request.asResponse()).arrayBuffer());
    } catch (error) {
      signal?.throwIfAborted();
      if (error instanceof Failure) throw error;
      if (attempt.signal.aborted) {
        throw new Failure('outage', `The model did not answer within ${options.timeoutMs} ms.`, { timedOut: true });
      }
      throw new Failure('outage', `The connection to the model server failed (${causeOf(error)}).`);
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener('abort', abort);
    }
  };
}

async function loadClient({ apiKey, baseUrl, timeoutMs }: ConnectionOptions): Promise<OpenAI> {
  const { OpenAI } = await import('openai');

  class Client extends OpenAI {
    constructor() {
      // The SDK takes whatever is left out here from the environment.
      super({
        apiKey: apiKey || 'none',
        baseURL: baseUrl ?? null,
        adminAPIKey: null,
        organization: null,
        project: null,
        webhookSecret: null,
        logLevel: 'off',
        maxRetries: 0,
        fetch: leanFetch,
        timeout: timeoutMs,
      });
      this._options.defaultHeaders = undefined;
    }

    // The SDK's own error drops a body that is not in OpenAI's shape, and other servers explain themselves there.
    protected override makeStatusError(
      status: number,
      body: object,
      text: string | undefined,
      headers: Headers,
    ): never {
      throw toFailure(status, body ?? text, headers);
    }
  }
  return new Client();
}

/** The innermost code, such as ECONNREFUSED. Messages are left out because they may quote the reply. */
function causeOf(error: unknown): string {
  const { cause, code, name } = error as NodeJS.ErrnoException;
  return cause ? causeOf(cause) : (code ?? name);
}
