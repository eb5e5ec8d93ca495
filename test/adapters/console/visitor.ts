// A browser without the browser: it keeps a cookie, posts forms, and can say what a browser would not.
import { request } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { createSignIn, SIGN_IN_PATH } from '../../../src/core/auth/sign-ins.js';
import type { Installation } from '../../support/installation.js';

export const HOSTILE = `<img src=x onerror=alert()>"'&`;

export class Visitor {
  cookie = '';

  constructor(
    private readonly kontor: Installation,
    private readonly headers: Record<string, string> = {},
  ) {}

  get origin() {
    return `http://127.0.0.1:${this.kontor.kontor.consolePort}`;
  }

  /** As the operator, unless a user is given. */
  async signIn(user?: { id: number }) {
    await this.send('POST', SIGN_IN_PATH + (await createSignIn(this.kontor.db, user?.id ?? null)));
    return this;
  }

  get(path: string) {
    return this.send('GET', `/console${path}`);
  }

  /** Follows the redirect, as a browser does. */
  async post(path: string, fields: Record<string, string | number | File>) {
    const form = new FormData();
    for (const [name, value] of Object.entries(fields)) form.set(name, value);
    const encoded = new Response(form);
    const headers = { 'content-type': encoded.headers.get('content-type') };
    const answer = await this.send('POST', `/console${path}`, headers, Buffer.from(await encoded.arrayBuffer()));
    return answer.status === 303 ? this.send('GET', answer.headers.location) : answer;
  }

  /** Presses a button that is a form by itself. */
  press(page: { path: string; body: string }, label: string) {
    return this.post(page.path, this.fieldsOf(page, label));
  }

  /** What a browser would send for the form with that button, but for its lists. */
  fieldsOf(page: { body: string }, label: string) {
    const form = page.body.split('<form').find((part) => part.split('</form>')[0].includes(`>${label}`));
    if (!form) throw new Error(`No button "${label}" in: ${textOf(page.body)}`);
    const inputs = [...form.split('</form>')[0].matchAll(/<input [^>]*name="([^"]+)"[^>]* value="([^"]*)"/g)];
    return Object.fromEntries(inputs.map(([, name, value]) => [name, decode(value)]));
  }

  async send(method: string, address: string, more: Record<string, string | undefined> = {}, content?: Buffer) {
    const all = { cookie: this.cookie, origin: this.origin, ...this.headers, ...more };
    const headers = Object.fromEntries(Object.entries(all).filter(([, value]) => value));
    const response = await new Promise((resolve, reject) =>
      request(this.origin + address, { method, headers }, resolve)
        .on('error', reject)
        .end(content),
    );
    this.cookie = response.headers['set-cookie']?.[0].split(';')[0] ?? this.cookie;
    const body = String(await buffer(response));
    const path = address.replace('/console', '');
    return { status: response.statusCode, headers: response.headers, path, body, text: textOf(body) };
  }
}

function textOf(markup: string) {
  return decode(
    markup
      .replace(/^.*<main[^>]*>/s, '')
      .replace(/<[^>]*>/g, ' ')
      .replace(/\s+/g, ' '),
  );
}

function decode(text: string) {
  return text.replace(
    /&(lt|gt|quot|#39|amp);/g,
    (_, name) => ({ lt: '<', gt: '>', quot: '"', '#39': "'", amp: '&' })[name],
  );
}
