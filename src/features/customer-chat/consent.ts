// Whether the business may write first. It goes by the number, so it holds whichever customer has that.
import type { Tx } from '../../core/db/database.js';
import { fold } from '../../core/i18n/fold.js';
import { keywords } from '../../core/i18n/keywords.js';
import type { Guest } from '../../core/messaging/guests/guest.js';
import { TEXTS } from './texts.js';

export type Consent = 'given' | 'missing' | 'stopped';

const REQUESTS = { stop: keywords(TEXTS.commands.stop), start: keywords(TEXTS.commands.start) };

/** The whole message must be the request, give or take punctuation and a "please": "stop by at five" is none. */
export function consentRequestIn(text: string): 'stop' | 'start' | undefined {
  const courtesies = keywords(TEXTS.commands.please).join('|');
  const said = wordsIn(text).replace(new RegExp(`^(${courtesies}) | (${courtesies})$`, 'g'), '');
  return (['stop', 'start'] as const).find((request) => REQUESTS[request].includes(said));
}

export async function consentOf(tx: Tx, guest: Pick<Guest, 'id'>): Promise<Consent> {
  const row = await tx.customerConsent.findUnique({ where: { guestId: guest.id } });
  return row?.stoppedAt ? 'stopped' : row?.agreedAt ? 'given' : 'missing';
}

/** On the word of someone in the business, which never lifts a STOP. */
export async function recordConsent(tx: Tx, { id: guestId }: Guest, recordedBy: string): Promise<void> {
  await tx.customerConsent.createMany({ data: { guestId, agreedAt: new Date(), recordedBy }, skipDuplicates: true });
}

/** The customer's own request. Resolves to whether it changed anything. */
export async function applyRequest(tx: Tx, guest: Guest, request: 'stop' | 'start'): Promise<boolean> {
  if ((await consentOf(tx, guest)) === (request === 'stop' ? 'stopped' : 'given')) return false;
  const now = new Date();
  const update = request === 'stop' ? { stoppedAt: now } : { stoppedAt: null, agreedAt: now, recordedBy: null };
  await tx.customerConsent.upsert({ where: { guestId: guest.id }, create: { guestId: guest.id, ...update }, update });
  return true;
}

/** Without case, accents and punctuation. */
export function wordsIn(text: string): string {
  return (fold(text).match(/[\p{L}\p{M}\p{N}]+/gu) ?? []).join(' ');
}
