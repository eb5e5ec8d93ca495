// Node's own `fetch` costs several times the processor time of `node:http`, for streams that no reply here needs.
import { once } from 'node:events';
import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';

/** A `fetch` that reads the whole answer first. Uploads and redirects are left to the real one. */
export async function leanFetch(url: string | URL | Request, init: RequestInit = {}): Promise<Response> {
  const { method, body, signal } = init;
  if (typeof url !== 'string' || typeof body !== 'string') return fetch(url, init);

  const { request } = url.startsWith('https:') ? https : http;
  const headers = { ...Object.fromEntries(new Headers(init.headers)), 'accept-encoding': 'identity' };
  const sent = request(url, { method, headers, signal: signal ?? undefined });
  // An error after the headers also reaches `answer`, where it is thrown.
  sent.on('error', () => {}).end(body);
  const [answer] = (await once(sent, 'response')) as [IncomingMessage];
  const chunks: Buffer[] = [];
  for await (const chunk of answer) chunks.push(chunk);

  const status = answer.statusCode ?? 0;
  if (status >= 300 && status < 400) return fetch(url, init);
  const fields = Object.entries(answer.headers).map(([name, value]): [string, string] => [name, String(value)]);
  return new Response(chunks.length > 0 ? Buffer.concat(chunks) : null, { status, headers: fields });
}
