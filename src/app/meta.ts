// Connects to Meta, or to the simulator. A database that has been used with Meta is never used with the simulator.
import { randomBytes } from 'node:crypto';
import { mkdir, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Router } from 'express';
import type { Logger } from 'pino';
import { z } from 'zod';
import { createSignIn, SIGN_IN_PATH } from '../core/auth/sign-ins.js';
import type { Business } from '../core/business.js';
import type { Tx } from '../core/db/database.js';
import { UserError } from '../core/errors.js';
import { LANGUAGES } from '../core/i18n/translate.js';
import type { Graph } from '../core/messaging/graph.js';
import { type Template, versionOf } from '../core/messaging/templates.js';
import { createCast, dismissCast } from '../dev/simulator/cast.js';
import type { Books } from './books.js';
import { hasModel, type MetaCredentials } from './connect.js';
import type { Settings } from './settings.js';

const LINK_FILE = 'simulator-link';
const TOKEN_FILE = 'simulator-token';
const CHATS_FOLDER = 'simulator';
const PROBE_TIMEOUT_MS = 5000;

export async function connectMeta(db: Tx, business: Business, graph: Graph, log: Logger): Promise<void> {
  if (!business.connectedToMeta) {
    await dismissCast(db);
    // A message in the simulator opened no window at Meta, and is no proof that Meta's arrive.
    await db.chat.updateMany({ data: { lastInboundAt: null, nudgedAt: null } });
    await db.business.update({ where: { id: 1 }, data: { connectedToMeta: true } });
  }
  // Only invitations need the number, so the start does not wait for it.
  learnNumber(db, graph).catch((err) => log.warn({ err }, "Meta did not name the business's number."));
}

export async function learnNumber(db: Tx, graph: Graph): Promise<void> {
  await db.business.update({ where: { id: 1 }, data: { displayNumber: await graph.displayNumber() } });
}

export interface Simulation {
  credentials: MetaCredentials;
  routes: Router;
  /** Points the simulator at the webhook, and returns the link to its page. */
  open(webPort: number, localPort: number): Promise<string>;
  close(): Promise<void>;
}

export async function startSimulation(
  settings: Settings,
  books: Books,
  business: Business,
  templates: Template[],
): Promise<Simulation> {
  if (business.connectedToMeta) {
    throw new UserError(
      'This database has been connected to Meta, so the simulator will not run on it. Set WHATSAPP_API_TOKEN, ' +
        'WHATSAPP_PHONE_NUMBER_ID, WHATSAPP_APP_SECRET and VERIFICATION_TOKEN, or try things out with another --data-dir.',
    );
  }
  const [{ startMetaSimulator }, { simulatorRoutes }, { KEPT_FILES }, { DiskMap }] = await Promise.all([
    import('../dev/simulator/graph.js'),
    import('../dev/simulator/page.js'),
    import('../dev/simulator/chats.js'),
    import('../dev/simulator/disk-map.js'),
  ]);
  const cast = await createCast(books.prisma, books.appContext, hasModel(settings));
  const token = await keepToken(settings.DATA_DIR);
  const folder = await claimChatFolder(settings.DATA_DIR, business);
  const meta = await startMetaSimulator({
    record: false,
    files: new DiskMap(join(folder, 'uploads'), KEPT_FILES),
    templates: templates
      .flatMap((template) => LANGUAGES.map((language) => versionOf(template, language)))
      .map(({ text, quickReplies, examples: _, ...version }) => ({ ...version, body: text, buttons: quickReplies })),
  });
  const linkFile = join(settings.DATA_DIR, LINK_FILE);
  const consoleLink = async (): Promise<string> => SIGN_IN_PATH + (await createSignIn(books.prisma, null));
  const routes = await simulatorRoutes({ meta, token, cast, folder, consoleLink }).catch(async (error) => {
    await meta.close();
    throw error;
  });
  let link: string | undefined;
  return {
    credentials: meta.credentials,
    routes,
    async open(webPort, localPort) {
      meta.connect(`http://127.0.0.1:${webPort}/webhook`);
      link = `http://127.0.0.1:${localPort}/simulator?token=${token}`;
      await writeFile(linkFile, link, { mode: 0o600 });
      return link;
    },
    async close() {
      await meta.close();
      if (link) await rm(linkFile, { force: true });
    },
  };
}

/** Chats belong to their books. Those of earlier books are deleted, since their cards show records that are gone. */
async function claimChatFolder(dataDir: string, { installationId }: Business): Promise<string> {
  const root = join(dataDir, CHATS_FOLDER);
  await mkdir(root, { recursive: true, mode: 0o700 });
  const earlier = (await readdir(root)).filter((name) => name !== installationId && z.uuid().safeParse(name).success);
  for (const name of earlier) await rm(join(root, name), { recursive: true });
  return join(root, installationId);
}

/** The same at every start, so that an open chat page outlives a reload under `npm run dev`. */
async function keepToken(folder: string): Promise<string> {
  const file = join(folder, TOKEN_FILE);
  const kept = await readFile(file, 'utf8').catch(() => '');
  if (/^[\w-]{32}$/.test(kept)) return kept;
  const token = randomBytes(24).toString('base64url');
  await mkdir(folder, { recursive: true });
  await writeFile(file, token, { mode: 0o600 });
  return token;
}

/** A running simulator's worker would take this Kontor's messages, and send the replies to its own chat page. */
export async function refuseBesideSimulator(settings: Settings): Promise<void> {
  const link = await runningSimulator(settings);
  if (!link) return;
  throw new UserError(
    `Kontor's simulator is already running on ${settings.DATA_DIR}: ${link}\nStop it first, or use another --data-dir.`,
  );
}

/** The link of a simulator that is running on this data folder, if there is one. */
export async function runningSimulator(settings: Settings): Promise<string | undefined> {
  try {
    const link = await readFile(join(settings.DATA_DIR, LINK_FILE), 'utf8');
    // After a crash the file stays, and another program may have the port. Only the simulator redirects to its page.
    const { headers } = await fetch(link, { redirect: 'manual', signal: AbortSignal.timeout(PROBE_TIMEOUT_MS) });
    return headers.get('location') === new URL(link).pathname ? link : undefined;
  } catch {
    return undefined;
  }
}
