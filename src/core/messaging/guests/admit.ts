import { readBusiness } from '../../business.js';
import type { Tx } from '../../db/database.js';
import { loadCatalog } from '../../tables/catalog.js';
import type { Address } from '../types.js';
import { chatOf, findGuest, openGuestChat } from './guest.js';
import type { GuestHost } from './host.js';

/** Gives the chat for a sender who is no user, or nothing for a stranger. */
export type AdmitGuest = (from: Address) => Promise<number | undefined>;

/** For one transaction. A number that has a chat keeps it, so that a request to stop is always heard. */
export function guestAdmission(tx: Tx, host: GuestHost | undefined): AdmitGuest {
  let books: Parameters<GuestHost['knows']>[0] | undefined;

  async function isKnown(phone: string): Promise<boolean> {
    books ??= { tx, business: await readBusiness(tx), catalog: await loadCatalog(tx) };
    return (await host?.knows(books, phone)) ?? false;
  }

  return async (from) => {
    const { phone, bsuid } = from;
    const guest = (await findGuest(tx, from)) ?? (phone && (await isKnown(phone)) && (await openGuestChat(tx, phone)));
    if (!guest) return undefined;
    await tx.guest.update({ where: { id: guest.id }, data: { phone, bsuid } });
    return chatOf(guest.id);
  };
}
