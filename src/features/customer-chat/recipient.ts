// A customer as someone to write to, and what may stand in the way.
import { findUser } from '../../core/auth/identity.js';
import { parsePhone } from '../../core/auth/phone.js';
import { findGuest } from '../../core/messaging/guests/guest.js';
import { isTemplateUsable } from '../../core/messaging/templates.js';
import type { BooksContext } from '../../core/tables/context.js';
import { oneLine } from '../../core/tables/display.js';
import { readRow } from '../../core/tables/rows.js';
import { builtInTable } from '../../core/tables/table.js';
import { languageOfCustomer } from '../customers/index.js';
import { invoiceLocale, readIssuer } from '../invoices/index.js';
import { consentOf } from './consent.js';
import { type Letter, templateOf } from './letters.js';

const MAX_NAME = 80;

export interface Recipient {
  id: string;
  name: string;
  /** In international digits. Missing when none is on file, or it is no number. */
  phone?: string;
  locale: string;
}

export type Obstacle = 'stopped' | 'staffNumber' | 'noTemplate' | 'noConsent';

/** Their language is the one on file, or else that of their latest invoice, or else the business's. */
export async function readRecipient(ctx: BooksContext, id: string): Promise<Recipient | undefined> {
  const { tx, business, catalog } = ctx;
  const row = await readRow(ctx, builtInTable(catalog, 'customer'), 'read', id);
  if (!row) return undefined;
  const [latest] = await tx.$queryRaw<{ language: string | null }[]>`
    SELECT language FROM books.invoice WHERE customer = ${id}::bigint ORDER BY id DESC LIMIT 1`;
  return {
    id,
    name: oneLine(String(row.name), MAX_NAME),
    phone: parsePhone(String(row.phone ?? ''), business.locale)?.slice(1),
    locale: invoiceLocale(business.locale, languageOfCustomer(catalog, row) ?? latest?.language ?? undefined),
  };
}

/** The blanks that every letter has. Undefined until the business has given its name. */
export async function greetingFor({ tx }: BooksContext, { name }: Recipient): Promise<Letter['blanks'] | undefined> {
  const issuer = await readIssuer(tx);
  return issuer && { name, business: oneLine(issuer.name, MAX_NAME) };
}

/** The weightiest reason why the letter cannot go to this number now. Inside the 24 hours it needs no consent. */
export async function obstacleTo(
  { tx, business }: BooksContext,
  phone: string,
  letter: Letter,
  isWindowOpen: boolean,
): Promise<Obstacle | undefined> {
  const guest = await findGuest(tx, { phone });
  const consent = guest ? await consentOf(tx, guest) : 'missing';
  if (consent === 'stopped') return 'stopped';
  // Their taps and replies would arrive in their chat as a user.
  if (await findUser(tx, { phone })) return 'staffNumber';
  if (isWindowOpen) return undefined;
  if (!(await isTemplateUsable(tx, business, templateOf(letter), letter.locale))) return 'noTemplate';
  return consent === 'given' ? undefined : 'noConsent';
}
