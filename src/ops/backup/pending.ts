// Work that was pending in a backup may have been done since. Doing it again is harmless within the books, which are
// restored together with the step log, but not outside: an invoice, a message or a write to another system stays sent.
// The features' tables are named here because a backup holds them all, whichever features are listed.
import type { ClientBase } from 'pg';
import type { Header } from './file.js';

const INVOICE_NUMBERS = `SELECT content->>'number' FROM invoice_papers ORDER BY invoice_id`;

/** What the database that is being replaced knows of the time after the backup. */
export interface Aftermath {
  installationId: string | null;
  /** References of the replies that were sent, and of those that still wait for their recipient to write. */
  sent: string[];
  held: string[];
  /** Inbox keys of the reminders and other system messages that were handled. */
  systemMessages: string[];
  invoices: string[];
}

export interface Pending {
  setAside: { replies: number; proposals: number };
  /** How many messages, replies and reminders go on, though they may have been dealt with since. */
  resumed: number;
  /** Numbers of the invoices issued since. Undefined where the replaced database cannot tell. */
  lostInvoices?: string[];
}

export async function readAftermath(client: ClientBase, { createdAt }: Header): Promise<Aftermath> {
  const { rows } = await client.query<Aftermath>(
    `SELECT (SELECT installation_id FROM business) AS "installationId",
       ARRAY(SELECT reference::text FROM outbox WHERE state IN ('sent', 'delivered', 'read') AND created_at < $1) AS sent,
       ARRAY(SELECT reference::text FROM outbox WHERE state = 'held') AS held,
       ARRAY(SELECT key FROM inbox WHERE key LIKE 'errand:%' AND state = 'done') AS "systemMessages",
       ARRAY(${INVOICE_NUMBERS}) AS invoices`,
    [createdAt],
  );
  return rows[0] as Aftermath;
}

export async function settlePending(client: ClientBase, header: Header, replaced?: Aftermath): Promise<Pending> {
  await client.query(`UPDATE chats SET lease_until = NULL;
    UPDATE connectors SET sign_in = NULL, renewing_until = NULL;
    DELETE FROM console_sessions`);
  const isSame =
    replaced && (await count(client, 'SELECT FROM business WHERE installation_id = $1', replaced.installationId)) > 0;
  const known = isSame ? replaced : undefined;
  if (known) await markDone(client, known);
  // A Kontor that was stopped for a move has done nothing since, and so its successor does it all.
  const isMove = !header.whileRunning && !known;
  return {
    setAside: isMove ? { replies: 0, proposals: 0 } : await setAside(client, known?.held ?? []),
    resumed: await countResumed(client, known),
    lostInvoices: known && (await findLost(client, known.invoices)),
  };
}

async function markDone(client: ClientBase, { sent, systemMessages }: Aftermath): Promise<void> {
  await client.query(
    `UPDATE outbox SET state = 'sent' WHERE state IN ('queued', 'sending', 'held', 'failed') AND reference = ANY($1)`,
    [sent],
  );
  await client.query(
    `INSERT INTO inbox (key, kind, state) SELECT unnest($1::text[]), 'message', 'done'
     ON CONFLICT (key) DO UPDATE SET state = 'done'`,
    [systemMessages],
  );
}

async function setAside(client: ClientBase, stillHeld: string[]): Promise<Pending['setAside']> {
  await client.query(`UPDATE connector_writes SET state = 'sent' WHERE state = 'approved'`);
  await client.query(`UPDATE slow_jobs SET state = 'over'`);
  // A watch's first check only records what is there, so nothing is reported twice.
  await client.query('UPDATE watches SET checked_at = NULL');
  const fail = `UPDATE outbox SET state = 'failed' WHERE state IN ('queued', 'sending', 'held') AND reference <> ALL($1)`;
  const lapse = `UPDATE approvals SET expires_at = now() WHERE state = 'open' AND expires_at > now()`;
  return { replies: await count(client, fail, stillHeld), proposals: await count(client, lapse) };
}

/** A database that knows what happened leaves only incoming messages in doubt. */
async function countResumed(client: ClientBase, known?: Aftermath): Promise<number> {
  const messages = `SELECT FROM inbox WHERE kind = 'message' AND state IN ('waiting', 'parked')`;
  const replies = `SELECT FROM outbox WHERE state IN ('queued', 'sending', 'held')`;
  const reminders = 'SELECT FROM schedules WHERE due_at <= now()';
  return count(client, known ? messages : [messages, replies, reminders].join(' UNION ALL '));
}

async function findLost(client: ClientBase, issued: string[]): Promise<string[]> {
  const { rows } = await client.query<{ numbers: string[] }>(`SELECT ARRAY(${INVOICE_NUMBERS}) AS numbers`);
  const restored = new Set(rows[0]?.numbers);
  return issued.filter((number) => !restored.has(number));
}

async function count(client: ClientBase, sql: string, ...values: unknown[]): Promise<number> {
  return (await client.query(sql, values)).rowCount ?? 0;
}
