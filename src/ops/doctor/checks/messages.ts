// Whether real messages arrive and their replies go. Meta's API tells neither that an app is published nor who may
// write to a test number, so only what has happened can show it.

import { adviceFor } from '../../../adapters/whatsapp/errors.js';
import { readBusiness } from '../../../core/business.js';
import type { Tx } from '../../../core/db/database.js';
import { formatTimestamp } from '../../../core/i18n/format.js';
import { type Finding, failure, ok, warning } from '../finding.js';

export const PUBLISH_STEP =
  'Publish the Meta app, under Publish in its dashboard. It needs a privacy policy URL: see docs/going-live.md';

export async function checkMessages(db: Tx): Promise<Finding> {
  const { connectedToMeta, timezone } = await readBusiness(db);
  // An API key has a chat too, and no address.
  const [{ at }] = await db.$queryRaw<[{ at: Date | null }]>`
    SELECT max(last_inbound_at) AS at FROM chats JOIN users ON id = user_id WHERE active AND key_limits IS NULL`;
  if (!connectedToMeta || !at) {
    if (connectedToMeta && (await db.stranger.count()) > 0)
      return warning('Only people who are not users have written.', 'See who in `kontor users list`, and add them.');
    return warning(
      'None has ever arrived from a phone.',
      `Write to the number. If this stays: an unpublished app gets only test webhooks. ${PUBLISH_STEP}.`,
    );
  }
  const [last] = await db.$queryRaw<{ state: string; code: number | null }[]>`
    SELECT state, error_code AS code FROM outbox
    WHERE user_id > 0 AND message->>'type' <> 'template' AND state IN ('failed', 'sent', 'delivered', 'read')
    ORDER BY id DESC LIMIT 1`;
  if (last?.state !== 'failed')
    return ok(`The last from a phone was written on ${formatTimestamp(at.toISOString(), 'en', timezone)}.`);
  const [reason, advice] = last.code ? [` with error ${last.code}`, adviceFor(last.code)] : ['', 'The log says why.'];
  return failure(`They arrive, but the last reply failed${reason}.`, `${advice} Then run \`kontor retry\`.`);
}
