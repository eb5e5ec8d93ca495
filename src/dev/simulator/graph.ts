// A stand-in for Meta that speaks HTTP: the Graph API on one side, signed webhooks on the other.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { readObject } from '../../adapters/whatsapp/json.js';
import type { JsonObject } from '../../core/json.js';
import { type Account, isExpired, type ManagementCall, manage, newAccount } from './account.js';
import { Cloud, type FileStore } from './cloud.js';
import { BUSINESS, Courier } from './courier.js';
import type { Handset, Owner } from './handset.js';
import { readForm } from './media.js';
import { MetaRefusal, type Template } from './rules.js';

export type { Handset, Received } from './handset.js';

export interface GraphCall extends Omit<ManagementCall, 'asApp'> {
  /** `media` is the first step of a download and `download` the second. */
  kind: 'send' | 'read' | 'upload' | 'media' | 'download' | 'number' | 'manage' | 'unknown';
}

/** With `accepted`, the call takes effect before the fault, so a message is delivered and its sender cannot tell. */
export type Fault =
  /** One of Meta's errors. */
  | { type: 'error'; code: number; status?: number }
  /** A bare HTTP status, as from a gateway. */
  | { type: 'http'; status: number; accepted?: boolean }
  | { type: 'drop'; accepted?: boolean }
  /** No answer until the caller gives up. */
  | { type: 'stall'; accepted?: boolean }
  /** A send is answered with 200, and then with a `failed` status. */
  | { type: 'fail_later'; code: number };

/** Sees each call before Meta does. It may take its time, which makes Meta slow. */
export type FaultHook = (call: GraphCall) => Fault | undefined | Promise<Fault | undefined>;

export interface MetaOptions {
  /** Whether `sent`, `delivered` and `read` are reported, as they are by default. `failed` always is. */
  statuses?: boolean;
  /** The approved templates. */
  templates?: Template[];
  /** Whether calls are kept in `requests`, as they are by default. */
  record?: boolean;
  /** Where uploaded files are kept. In memory by default. */
  files?: FileStore;
}

export interface MetaSimulator {
  credentials: { graphUrl: string; token: string; phoneNumberId: string; appSecret: string; verifyToken: string };
  requests: GraphCall[];
  /** The account's set-up. A change takes effect from the next call. */
  account: Account;
  /** Sets where webhooks go. Those still waiting for a 200 follow. */
  connect(webhookUrl: string): void;
  phone(owner: Owner): Handset;
  /** Signs and posts any body, once. Resolves to the HTTP status. */
  post(body: Buffer | string): Promise<number>;
  redeliver(messageId: string): Promise<void>;
  /** Stores a file, and returns the fields that describe it in a message. */
  upload(bytes: Buffer, mimeType: string): JsonObject;
  /** Replaces the fault hook. With no argument, Meta is healthy again. */
  inject(hook?: FaultHook): void;
  close(): Promise<void>;
}

export async function startMetaSimulator(options: MetaOptions = {}): Promise<MetaSimulator> {
  const { statuses = true, templates = [], record = true } = options;
  const [token, appSecret, verifyToken] = [newSecret(), newSecret(), newSecret()];
  const courier = new Courier(appSecret);
  const account = newAccount(templates);
  const cloud = new Cloud(courier, { statuses, account }, options.files);
  const requests: GraphCall[] = [];
  let hook: FaultHook | undefined;

  async function serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const call = await readCall(request);
    if (record) requests.push(call);
    const fault = await hook?.(call);
    if (fault?.type === 'error') throw new MetaRefusal(fault.code, 'Injected fault', fault.status);
    const isManagement = call.kind === 'number' || call.kind === 'manage';
    const asApp = isManagement && call.headers.authorization === `Bearer ${BUSINESS.appId}|${appSecret}`;
    if (!asApp) admit(call, token, account);
    const act = async (failure?: number): Promise<JsonObject | Buffer> =>
      isManagement ? manage(account, token, { ...call, asApp }) : answer(call, cloud, origin, failure);
    if (!fault || fault.type === 'fail_later') return reply(response, 200, await act(fault?.code));

    if (fault.accepted) await act();
    if (fault.type === 'http') response.writeHead(fault.status, { 'Content-Type': 'text/html' }).end('<h1>Error</h1>');
    if (fault.type === 'drop') response.destroy();
  }

  const server = createServer({ keepAliveTimeout: 60_000 }, (request, response) => {
    serve(request, response).catch((error) => refuse(response, error));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;

  return {
    credentials: { graphUrl: `${origin}/v26.0`, token, phoneNumberId: BUSINESS.phoneNumberId, appSecret, verifyToken },
    requests,
    account,
    connect(webhookUrl) {
      courier.url = webhookUrl;
    },
    phone: (owner) => cloud.phone(owner),
    post: (body) => cloud.post(Buffer.from(body)),
    redeliver: (messageId) => cloud.redeliver(messageId),
    upload: (bytes, mimeType) => cloud.upload(bytes, mimeType),
    inject(next) {
      hook = next;
    },
    async close() {
      courier.close();
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await closed;
    },
  };
}

function newSecret(): string {
  return randomBytes(16).toString('hex');
}

function admit({ kind, headers }: GraphCall, token: string, account: Account): void {
  if (headers.authorization !== `Bearer ${token}`) throw new MetaRefusal(190, 'Invalid OAuth access token');
  if (isExpired(account)) throw new MetaRefusal(190, 'Session has expired', 401, 463);
  if (account.requiresProof)
    throw new MetaRefusal(100, 'API calls from the server require an appsecret_proof argument');
  if (kind === 'send' && !account.scopes.includes('whatsapp_business_messaging'))
    throw new MetaRefusal(200, 'Requires whatsapp_business_messaging permission', 403);
}

async function readCall(request: IncomingMessage): Promise<GraphCall> {
  const [bytes, type = ''] = [await buffer(request), request.headers['content-type']];
  const body: JsonObject = type.startsWith('multipart/') ? await readForm(bytes, type) : readObject(bytes);
  const { method = '', headers } = request;
  const { pathname, searchParams: query } = new URL(request.url ?? '', 'http://graph');
  const [, root = '', id = '', edge] = pathname.split('/');
  const isGraph = /^v\d+\.\d+$/.test(root);
  let kind: GraphCall['kind'] = isGraph ? 'manage' : 'unknown';
  if (method === 'POST' && isGraph && edge === 'messages') kind = body.status === 'read' ? 'read' : 'send';
  if (method === 'POST' && isGraph && edge === 'media') kind = 'upload';
  if (method === 'GET' && isGraph && !edge && id !== 'debug_token' && id !== BUSINESS.accountId)
    kind = id === BUSINESS.phoneNumberId ? 'number' : 'media';
  if (method === 'GET' && root === 'attachments') kind = 'download';
  return { kind, method, id, edge, query, headers, body, bytes };
}

function answer({ kind, id, body }: GraphCall, cloud: Cloud, origin: string, failure?: number): JsonObject | Buffer {
  if (id === BUSINESS.phoneNumberId) {
    if (kind === 'send') return cloud.send(body, failure);
    if (kind === 'read') return cloud.markRead(body);
    if (kind === 'upload') return cloud.accept(body);
  }
  const file = cloud.file(id);
  if (file && kind === 'download') return file.bytes;
  if (file && kind === 'media') {
    return {
      messaging_product: 'whatsapp',
      id,
      url: `${origin}/attachments/${id}`,
      mime_type: file.mimeType,
      sha256: file.hash.toString('hex'),
      file_size: file.bytes.length,
    };
  }
  throw new MetaRefusal(100, `Object with ID '${id}' does not exist`, kind === 'download' ? 404 : 400, 33);
}

function refuse(response: ServerResponse, error: unknown): void {
  const { code, message, status, subcode } =
    error instanceof MetaRefusal ? error : new MetaRefusal(1, String(error), 500);
  reply(response, status, {
    error: {
      message: `(#${code}) ${message}`,
      type: 'OAuthException',
      code,
      error_subcode: subcode,
      error_data: { messaging_product: 'whatsapp', details: message },
      fbtrace_id: randomBytes(9).toString('base64url'),
    },
  });
}

function reply(response: ServerResponse, status: number, body: JsonObject | Buffer): void {
  const isFile = Buffer.isBuffer(body);
  response.statusCode = status;
  response.setHeader('Content-Type', isFile ? 'application/octet-stream' : 'application/json');
  response.end(isFile ? body : JSON.stringify(body));
}
