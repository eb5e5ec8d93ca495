// For a client that starts Kontor itself. Whoever can do that can open the database, so a key's name is proof enough.
import { once } from 'node:events';
import { StdioServerTransport } from '@modelcontextprotocol/sdk/server/stdio.js';
import { ErrorCode, McpError } from '@modelcontextprotocol/sdk/types.js';
import type { Books } from '../../app/books.js';
import type { KeyFacts } from '../../core/auth/actions/keys.js';
import { findActor } from '../../core/auth/users.js';
import { UserError } from '../../core/errors.js';
import { createMcpServer, type McpServices } from './server.js';

const DEFAULT_KEY = 'mcp';

/** Resolves once the client has closed its end, and all that it asked has been answered. */
export async function serveStdio(services: McpServices, keyName = DEFAULT_KEY): Promise<void> {
  const { books } = services;
  const userId = await keyNamed(books, keyName);
  const server = createMcpServer(services, async () => {
    const app = await books.appContext();
    const actor = await findActor(books.prisma, app.business, userId);
    if (!actor) throw new McpError(ErrorCode.InvalidRequest, `The key "${keyName}" has expired or been revoked.`);
    return { actor: { ...actor, userId }, app };
  });
  const transport = new PatientTransport();
  const ended = once(process.stdin, 'end');
  await server.connect(transport);
  await ended;
  await transport.answered();
  await server.close();
}

/** The default key is made at first use, and is not made again once it has been revoked. */
async function keyNamed(books: Books, name: string): Promise<number> {
  const named = async (): Promise<KeyFacts[]> =>
    ((await books.operate('list_keys', {})).data as { keys: KeyFacts[] }).keys.filter((key) => key.name === name);
  if (name === DEFAULT_KEY && (await named()).length === 0) {
    // Two clients that start together both get here, and one is refused.
    await books.operate('create_key', { name, role: 'admin' }).catch((error) => {
      if (!(error instanceof UserError)) throw error;
    });
  }
  const key = (await named()).find(({ state }) => state === 'active');
  if (key) return key.id;
  throw new UserError(
    `No active key is named "${name}". See \`kontor keys list\`, or make one with \`kontor keys create\`.`,
  );
}

/** The SDK drops the answers that are under way when it closes. */
class PatientTransport extends StdioServerTransport {
  readonly #open = new Set<unknown>();
  #onAnswered = (): void => {};

  override onmessage: StdioServerTransport['onmessage'] = (message) => {
    if ('method' in message && 'id' in message) this.#open.add(message.id);
    else if ('method' in message && message.method === 'notifications/cancelled')
      this.#settle(message.params?.requestId);
  };

  override async send(...[message]: Parameters<StdioServerTransport['send']>): Promise<void> {
    await super.send(message);
    if ('id' in message) this.#settle(message.id);
  }

  answered(): Promise<void> {
    return new Promise((resolve) => {
      this.#onAnswered = resolve;
      if (this.#open.size === 0) resolve();
    });
  }

  #settle(id: unknown): void {
    this.#open.delete(id);
    if (this.#open.size === 0) this.#onAnswered();
  }
}
