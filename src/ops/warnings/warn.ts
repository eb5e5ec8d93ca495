// Tells the admins on WhatsApp before the token, a budget, the free allowance, a model or the disk runs out.

import { hasModel, metaCredentials } from '../../app/connect.js';
import type { AppServices } from '../../app/services.js';
import type { Settings } from '../../app/settings.js';
import { findAdmins } from '../../core/auth/users.js';
import { readBusiness } from '../../core/business.js';
import type { PrismaClient } from '../../core/db/generated/client.js';
import { say } from '../../core/i18n/translate.js';
import type { PeriodicJob } from '../../core/jobs/periodic.js';
import { notify } from '../../core/messaging/outbox/send.js';
import { ModelError } from '../../core/model/types.js';
import { checkToken } from '../doctor/checks/account.js';
import { TEXTS } from '../texts.js';
import { type Concern, listConcerns } from './concerns.js';
import { learnShutdowns, noteExpiry, tokenSubject } from './expiries.js';

const MINUTE_MS = 60_000;
/** Meta rations management calls, and a Kontor that restarts again and again must not use them up. */
const FIRST_LOOK_MS = 5 * MINUTE_MS;
const LOOK_EVERY_MS = 6 * 60 * MINUTE_MS;
/** Longer than any concern lasts. */
const REMEMBER_MS = 120 * 24 * 60 * MINUTE_MS;

export function warningJobs({ books: { prisma }, settings }: AppServices): PeriodicJob[] {
  let looksAt = performance.now() + FIRST_LOOK_MS;
  async function lookWhenDue(): Promise<void> {
    if (performance.now() < looksAt) return;
    looksAt = performance.now() + LOOK_EVERY_MS;
    await lookAhead(prisma, settings);
  }
  return [
    { name: 'Asking what expires', everyMs: MINUTE_MS, run: lookWhenDue },
    { name: 'Warning the admins', everyMs: MINUTE_MS, run: () => warnAdmins(prisma, settings) },
  ];
}

/** Refreshes the expiry dates. When Meta or the model server does not answer, the last known date stays. */
export async function lookAhead(db: PrismaClient, settings: Settings): Promise<void> {
  const credentials = metaCredentials(settings);
  if (credentials) {
    const { facts } = await checkToken({ ...credentials, appId: settings.WHATSAPP_APP_ID }, settings.TIMEZONE);
    if (facts) await noteExpiry(db, tokenSubject(credentials.token), facts.expiresAt);
  }
  if (hasModel(settings))
    await learnShutdowns(db, settings).catch((error) => error instanceof ModelError || Promise.reject(error));
  await db.warning.deleteMany({ where: { toldAt: { lt: new Date(Date.now() - REMEMBER_MS) } } });
}

export async function warnAdmins(db: PrismaClient, settings: Settings): Promise<void> {
  const list = async (locale?: string): Promise<Concern[]> =>
    (await listConcerns(db, settings, locale)).filter(canBeTold);
  if ((await list()).length > 0) await tellAdmins(db, list);
}

/** Once on each day that it fails. */
export function warnOfFailedBackup(db: PrismaClient): Promise<void> {
  const key = `backup:${new Date().toISOString().slice(0, 10)}`;
  return tellAdmins(db, async (locale) => [
    { key, problem: say(locale, TEXTS.storage.backupFailed), fix: say(locale, TEXTS.storage.seeLog) },
  ]);
}

/** Each admin hears of a concern once, however many workers look: its claim and its message commit together. */
async function tellAdmins(
  db: PrismaClient,
  list: (locale: string) => Promise<Pick<Concern, 'key' | 'problem' | 'fix'>[]>,
): Promise<void> {
  for (const admin of await findAdmins(db, await readBusiness(db))) {
    const concerns = await list(admin.locale);
    await db.$transaction(async (tx) => {
      const claimed = await tx.$queryRaw<{ key: string }[]>`
        INSERT INTO warnings (key, user_id) SELECT unnest(${concerns.map(({ key }) => key)}::text[]), ${admin.userId}::int
        ON CONFLICT DO NOTHING RETURNING key`;
      const news = concerns.filter(({ key }) => claimed.some((row) => row.key === key));
      const text = news.map(({ problem, fix }) => `⚠️ ${problem} ${fix}`).join('\n\n');
      if (text) await notify(tx, { to: admin, reply: { text } });
    });
  }
}

/** A warning that nothing can be sent would arrive only once it is no longer true. */
function canBeTold({ topic, level }: Concern): boolean {
  return topic !== 'account' && !(topic === 'token' && level === 'failure');
}
