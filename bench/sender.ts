// Meta's side of the webhook. It writes HTTP by hand, because Node's client costs more than the servers it would load.
import { randomUUID } from 'node:crypto';
import { connect, type Socket } from 'node:net';
import { sign } from '../src/adapters/whatsapp/signature.js';

export const META = {
  WHATSAPP_API_TOKEN: 'bench-token',
  WHATSAPP_PHONE_NUMBER_ID: '100000000000001',
  WHATSAPP_APP_SECRET: 'bench-secret',
  VERIFICATION_TOKEN: 'bench-verify',
};

/** Resolves on a 200 and rejects on anything else. Each call in flight has a connection of its own. */
export type Post = (body: Buffer) => Promise<void>;

export function createSender(port: number): Post {
  const idle: Socket[] = [];

  function take(): Socket {
    let socket = idle.pop();
    while (socket && !socket.writable) socket = idle.pop();
    return socket?.ref() ?? connect({ host: '127.0.0.1', port, noDelay: true }).on('error', () => {});
  }

  return async (body) => {
    const socket = take();
    const head =
      `POST /webhook HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Type: application/json\r\nContent-Length: ${body.length}\r\n` +
      `X-Hub-Signature-256: ${sign(body, META.WHATSAPP_APP_SECRET)}\r\n\r\n`;
    socket.write(head + body);
    const status = await readStatus(socket);
    idle.push(socket.unref());
    if (status !== '200') throw new Error(`The webhook answered ${status}.`);
  };
}

/** Every server here answers with a head and no body. */
function readStatus(socket: Socket): Promise<string> {
  return new Promise((resolve, reject) => {
    let answer = '';
    const fail = (): void => reject(new Error('The webhook closed the connection.'));
    socket.once('close', fail).on('data', function read(chunk) {
      answer += chunk;
      if (!answer.endsWith('\r\n\r\n')) return;
      socket.off('close', fail).off('data', read);
      resolve(answer.split(' ', 2)[1]);
    });
  });
}

/** No country has the code 999. */
export function phones(count: number): string[] {
  return Array.from({ length: count }, (_, index) => String(99910000001 + index));
}

export function textFrom(phone: string, text: string): Buffer {
  return envelope({
    contacts: [{ profile: { name: 'Bench' }, wa_id: phone }],
    messages: [{ from: phone, id: newMessageId(), timestamp: now(), type: 'text', text: { body: text } }],
  });
}

export function sentStatus(phone: string, id: string, reference: string | undefined): Buffer {
  return envelope({
    statuses: [{ id, status: 'sent', timestamp: now(), recipient_id: phone, biz_opaque_callback_data: reference }],
  });
}

export function newMessageId(): string {
  return `wamid.${Buffer.from(randomUUID()).toString('base64')}`;
}

function now(): string {
  return String(Math.floor(Date.now() / 1000));
}

function envelope(content: object): Buffer {
  const metadata = { display_phone_number: '99900000000', phone_number_id: META.WHATSAPP_PHONE_NUMBER_ID };
  const changes = [{ field: 'messages', value: { messaging_product: 'whatsapp', metadata, ...content } }];
  return Buffer.from(JSON.stringify({ object: 'whatsapp_business_account', entry: [{ id: '1', changes }] }));
}
