import type { Socket } from 'node:net';
import type { Engine } from './engine.js';
import { createSession, remember, type Session, statementTimeoutOf } from './session.js';
import * as wire from './wire.js';

/** Query, Sync and Flush: the messages after which a client waits for an answer. */
const ENDS_BATCH = ['Q', 'S', 'H'];
const COPY_FROM_CLIENT = /^\s*copy\s.*\sfrom\s+stdin\b/is;
const UPKEEP_INTERVAL_MS = 60_000;

export interface Bridge {
  serve(socket: Socket): void;
  /** Drops every client and shuts the engine down. */
  close(): Promise<void>;
}

/**
 * Lets many clients share an engine that has one session. A client has the engine to itself from its first message
 * until it is outside a transaction again, and the others wait in order of arrival.
 */
export function createBridge(engine: Engine): Bridge {
  const sessions = new Map<Socket, Session>();
  let queue = Promise.resolve();
  /** The session whose settings the engine has. */
  let current: Session | undefined;

  /** Resolves with the function that ends the turn. */
  function takeTurn(session: Session): Promise<() => void> {
    return new Promise((begin) => {
      queue = queue.then(
        () =>
          new Promise((end) => {
            if (current !== session) engine.run(session.setup.join('\n;'));
            current = session;
            begin(end);
          }),
      );
    });
  }

  /** Runs a batch and sends the answers. Returns true when it leaves no transaction open. */
  function answer(socket: Socket, session: Session, batch: Buffer[]): boolean {
    const answers = engine.exchange(Buffer.concat(batch), statementTimeoutOf(session));
    const own: Buffer[] = [];
    for (const message of answers) {
      if (wire.typeOf(message) === 'A') notify(message);
      else own.push(message);
    }
    socket.write(Buffer.concat(own));
    const succeeded = !own.some((message) => wire.typeOf(message) === 'E');
    for (const sql of succeeded ? batch.flatMap((message) => wire.sqlOf(message) ?? []) : []) {
      remember(session, sql);
      if (/^\s*unlisten\s/i.test(sql)) listenAgain();
    }
    const idle = own.some(wire.isIdle);
    if (idle) session.localTimeoutMs = undefined;
    return idle;
  }

  function notify(notification: Buffer): void {
    const channel = wire.channelOf(notification);
    for (const [socket, { channels }] of sessions) if (channels.has(channel)) socket.write(notification);
  }

  /** One client's UNLISTEN has ended the subscription for all. */
  function listenAgain(): void {
    const wanted = new Set([...sessions.values()].flatMap(({ channels }) => [...channels]));
    for (const channel of wanted) engine.run(`LISTEN "${channel}"`);
  }

  async function converse(socket: Socket, session: Session, messages: AsyncIterable<Buffer>): Promise<void> {
    let batch: Buffer[] = [];
    let endTurn: (() => void) | undefined;
    let idleTimer: NodeJS.Timeout | undefined;
    try {
      for await (const message of messages) {
        if (wire.typeOf(message) === 'X' || !socket.writable) return;
        // The engine would wait for the rows within one call, and nothing can reach it during a call.
        if (COPY_FROM_CLIENT.test(wire.sqlOf(message) ?? '')) {
          return dismiss(socket, '0A000', 'the embedded database does not support COPY FROM STDIN');
        }
        batch.push(message);
        if (!ENDS_BATCH.includes(wire.typeOf(message))) continue;

        clearTimeout(idleTimer);
        endTurn ??= await takeTurn(session);
        if (!socket.writable) return;
        if (answer(socket, session, batch)) {
          endTurn();
          endTurn = undefined;
        } else if (session.idleTransactionTimeoutMs > 0) {
          idleTimer = setTimeout(
            () => dismiss(socket, '25P03', 'terminating connection due to idle-in-transaction timeout'),
            session.idleTransactionTimeoutMs,
          );
        }
        batch = [];
      }
    } finally {
      clearTimeout(idleTimer);
      if (endTurn) engine.rollBack();
      endTurn?.();
    }
  }

  async function serve(socket: Socket): Promise<void> {
    const messages = wire.readMessages(socket);
    let { value: startup } = await messages.next();
    while (startup && wire.asksForEncryption(startup)) {
      socket.write('N');
      ({ value: startup } = await messages.next());
    }
    if (!startup) return;
    const session = createSession(wire.startupParameters(startup));
    sessions.set(socket, session);
    // Needs no turn, so connecting never waits for another client's transaction.
    socket.write(wire.welcome(engine.settings));
    await converse(socket, session, messages);
  }

  const ownSession = createSession(new Map());
  const upkeep = setInterval(async () => {
    const endTurn = await takeTurn(ownSession);
    await engine.keepUp().finally(endTurn);
  }, UPKEEP_INTERVAL_MS);

  return {
    serve(socket) {
      // Whatever goes wrong with a client costs that client its connection, and no more.
      const drop = (): void => void sessions.delete(socket.destroy());
      serve(socket).then(drop, drop);
    },
    async close() {
      clearInterval(upkeep);
      for (const socket of sessions.keys()) socket.destroy();
      await takeTurn(ownSession);
      await engine.close();
    },
  };
}

/** Does not wait for the client to read the error: it may be frozen. */
function dismiss(socket: Socket, state: string, text: string): void {
  socket.write(wire.fatalError(state, text));
  socket.destroy();
}
