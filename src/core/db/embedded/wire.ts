// The few parts of Postgres's protocol that the bridge needs: https://www.postgresql.org/docs/current/protocol.html
import type { Socket } from 'node:net';

/** Requests for TLS and GSS encryption, which come in place of a protocol version. */
const ENCRYPTION_REQUESTS = [80877103, 80877104];
const PROTOCOL_3 = 196608;

/** A message's first byte. A start-up message has none, and begins with the zero of its length. */
export function typeOf(message: Buffer): string {
  return String.fromCharCode(message.readUInt8(0));
}

export function encode(type: string, body: string): Buffer {
  const message = Buffer.from(`${type}\0\0\0\0${body}`);
  message.writeInt32BE(message.length - 1, 1);
  return message;
}

/** The size of the message at the start of `bytes`, or of a header while that is incomplete. */
function sizeOf(bytes: Buffer): number {
  if (bytes.length < 5) return 5;
  return Math.max(5, bytes[0] === 0 ? bytes.readInt32BE(0) : 1 + bytes.readInt32BE(1));
}

export function split(bytes: Buffer): { messages: Buffer[]; rest: Buffer } {
  const messages: Buffer[] = [];
  let rest = bytes;
  for (let size = sizeOf(rest); size <= rest.length; size = sizeOf(rest)) {
    messages.push(rest.subarray(0, size));
    rest = rest.subarray(size);
  }
  return { messages, rest };
}

export async function* readMessages(socket: Socket): AsyncGenerator<Buffer> {
  let chunks: Buffer[] = [];
  let missing = 0;
  for await (const chunk of socket as AsyncIterable<Buffer>) {
    chunks.push(chunk);
    missing -= chunk.length;
    // Joining only whole messages keeps a large one from being copied again with every chunk.
    if (missing > 0) continue;
    const { messages, rest } = split(Buffer.concat(chunks));
    chunks = [rest];
    missing = sizeOf(rest) - rest.length;
    yield* messages;
  }
}

export function asksForEncryption(startup: Buffer): boolean {
  return ENCRYPTION_REQUESTS.includes(startup.readInt32BE(4));
}

/** The parameters of a start-up message, with those given as `options=-c name=value`. Throws for any other request. */
export function startupParameters(startup: Buffer): Map<string, string> {
  if (startup.readInt32BE(4) !== PROTOCOL_3) throw new Error('Unsupported protocol');
  const pairs = (text: string, pattern: RegExp): [string, string][] =>
    [...text.matchAll(pattern)].map(([, name = '', value = '']) => [name, value]);
  const parameters = pairs(startup.toString('utf8', 8), /([^\0]+)\0([^\0]*)\0/g);
  return new Map([...pairs(new Map(parameters).get('options') ?? '', /-c\s*([\w.]+)=(\S+)/g), ...parameters]);
}

/** The SQL of a Query or Parse message. */
export function sqlOf(message: Buffer): string | undefined {
  if (typeOf(message) === 'Q') return stringAt(message, 5);
  return typeOf(message) === 'P' ? stringAt(message, message.indexOf(0, 5) + 1) : undefined;
}

export function channelOf(notification: Buffer): string {
  return stringAt(notification, 9);
}

/** True for the ReadyForQuery that says no transaction is open. */
export function isIdle(message: Buffer): boolean {
  return typeOf(message) === 'Z' && message.toString('latin1', 5) === 'I';
}

export function isFatal(message: Buffer): boolean {
  return typeOf(message) === 'E' && /\0V(FATAL|PANIC)\0/.test(message.toString('latin1', 5));
}

export function fatalError(state: string, text: string): Buffer {
  return encode('E', `SFATAL\0VFATAL\0C${state}\0M${text}\0\0`);
}

/** Accepts a client, tells it the server's settings and invites its first query. */
export function welcome(settings: Record<string, string>): Buffer {
  const statuses = Object.entries(settings).map(([name, value]) => encode('S', `${name}\0${value}\0`));
  return Buffer.concat([encode('R', '\0\0\0\0'), ...statuses, encode('K', '\0'.repeat(8)), encode('Z', 'I')]);
}

function stringAt(message: Buffer, start: number): string {
  return message.toString('utf8', start, message.indexOf(0, start));
}
