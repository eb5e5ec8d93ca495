// The embedded database's process. It lives while any Kontor process holds it (see hold.ts).
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import type { Socket } from 'node:net';
import { setFlagsFromString } from 'node:v8';
import { createBridge } from './bridge.js';
import { lockFolder } from './lock.js';
import { fillReserve, freeReserveIfShort } from './reserve.js';
import { HOLD_SOCKET, listen, POSTGRES_SOCKET } from './sockets.js';

/**
 * What the process tells the one that started it. It goes on running only after `opened`.
 * `created`: it has made the database, for the next process to open. `locked`: another process has the folder.
 */
export type StartReport = { outcome: 'created' | 'opened' | 'locked' } | { outcome: 'failed'; reason: string };

/** For people and tools. The lock does not rest on it. */
const PID_FILE = 'pid';
const DATA_FOLDER = 'data';
const RESERVE_EVERY_MS = 60_000;

async function serve(folder: string): Promise<void> {
  process.umask(0o077);
  process.chdir(folder);
  const lock = await lockFolder();
  if (!lock) return reportAndExit({ outcome: 'locked' });
  await freeReserveIfShort();
  writeFileSync(PID_FILE, `${process.pid}\n`);

  const holders = new Set<Socket>();
  let ready = false;
  let stopping = false;

  const holds = await listen(HOLD_SOCKET, (socket) => {
    holders.add(socket);
    if (ready) socket.write('\n');
    const letGo = (): void => {
      holders.delete(socket);
      stopIfUnheld();
      // The last holder's socket closes with this process, which tells it that the folder is free.
      if (!stopping) socket.destroy();
    };
    socket.on('data', letGo).on('close', letGo);
  });

  // By default V8 optimises much of Postgres while it starts, which costs more than it saves. This leaves it the hot loops.
  setFlagsFromString('--wasm-tiering-budget=1000000000');
  // PGlite is loaded only by the process that won the lock.
  if (!existsSync(DATA_FOLDER)) {
    const { createDatabase } = await import('./create.js');
    await createDatabase(DATA_FOLDER);
    return reportAndExit({ outcome: 'created' });
  }
  const { openEngine } = await import('./engine.js');
  const engine = await openEngine(DATA_FOLDER);
  // The database works without its reserve, so a failure to fill it waits for the next try.
  const keepReserve = (): Promise<void> => fillReserve().catch(() => {});
  await keepReserve();
  setInterval(keepReserve, RESERVE_EVERY_MS).unref();
  const bridge = createBridge(engine);
  const clients = await listen(POSTGRES_SOCKET, bridge.serve);

  function stopIfUnheld(): void {
    if (!ready || stopping || holders.size > 0 || process.connected) return;
    stopping = true;
    holds.close();
    clients.close();
    void bridge.close().finally(() => {
      rmSync(PID_FILE, { force: true });
      lock?.close();
      process.exit();
    });
  }

  ready = true;
  for (const socket of holders) socket.write('\n');
  process.send?.({ outcome: 'opened' } satisfies StartReport, () => {});
  process.on('disconnect', stopIfUnheld);
  stopIfUnheld();
}

function reportAndExit(report: StartReport): void {
  if (!process.send) process.exit(1);
  process.send(report, () => process.exit(1));
}

// A service manager signals all of Kontor's processes at once, and the others need this one to finish their work.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => {});

serve(String(process.argv[2])).catch((error: { message?: string }) =>
  reportAndExit({ outcome: 'failed', reason: error.message ?? String(error) }),
);
