// A form acts once, however often a reload or a double click sends it, and whichever process gets it.
// Each form carries a random token. Its first request claims a row in `action_runs`, and the others get its answer.

import { hash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Tx } from '../../core/db/database.js';
import { createSecrets, type Secrets, WrongKey } from '../../core/db/secrets.js';
import type { Download, Next, PageContext } from './page.js';
import { TEXTS } from './texts.js';

/** What the browser is sent for a form. */
export type Answer = Next | Download | { status: number; markup: string };

const REQUEST_ID = 'console form';
/** A browser shows only the answer to the second click, so that must be the first one's, secret and all. */
const REPLAY_MINUTES = 10;
const POLL_MS = 100;
const MAX_POLLS = 600;

/** A claim's result: true while its request runs, then the sealed answer, and false once there is none to give. */
type Kept = boolean | string;

export async function answerOnce(context: PageContext, session: string, act: () => Promise<Answer>): Promise<Answer> {
  const { services, params, form, upload, say } = context;
  if (!form.once) return act();
  const db = services.books.prisma;
  const alreadySent = { text: say(TEXTS.problems.alreadySent) };
  // A form that was changed after going back to it is a new request.
  const key = hash('sha256', JSON.stringify([params, form, upload?.name, upload?.size]));
  // Only the browser has the token, so nothing on the server opens a stored answer.
  const secrets = createSecrets({ key: form.once + session, dataDir: services.settings.DATA_DIR });
  await db.$executeRaw`
    UPDATE action_runs SET result = 'false' WHERE request_id = ${REQUEST_ID} AND result::text <> 'false'
      AND created_at < now() - ${REPLAY_MINUTES}::int * interval '1 minute'`;

  for (let polls = 0; polls < MAX_POLLS; polls++) {
    const claim = { requestId: REQUEST_ID, key };
    const { count } = await db.actionRun.createMany({ data: { ...claim, result: true }, skipDuplicates: true });
    if (count > 0) return actAndKeep(db, key, secrets, act);
    const kept = (await db.actionRun.findUnique({ where: { requestId_key: claim } }))?.result as Kept | undefined;
    if (kept === false) return alreadySent;
    if (typeof kept === 'string') return replay(secrets, kept) ?? alreadySent;
    await sleep(POLL_MS);
  }
  return { text: say(TEXTS.problems.stillRunning) };
}

/** A refusal or a download changed nothing, and gives the claim back. A fault may have, and keeps it. */
async function actAndKeep(db: Tx, key: string, secrets: Secrets, act: () => Promise<Answer>): Promise<Answer> {
  const where = { requestId: REQUEST_ID, key };
  const keep = (result: Kept): Promise<unknown> => db.actionRun.updateMany({ where, data: { result } });
  const answer = await act().catch(async (error) => {
    await keep(false);
    throw error;
  });
  if ('content' in answer || ('markup' in answer && answer.status >= 400)) await db.actionRun.deleteMany({ where });
  else await keep(secrets.seal(JSON.stringify(answer)));
  return answer;
}

function replay(secrets: Secrets, sealed: string): Answer | undefined {
  try {
    return JSON.parse(secrets.open(sealed));
  } catch (error) {
    // It was another session's.
    if (error instanceof WrongKey) return undefined;
    throw error;
  }
}
