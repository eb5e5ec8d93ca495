// Whose number a chat's is. It is looked up for each message, so a change to a customer's phone counts at once.
import { findUser } from '../../core/auth/identity.js';
import { parsePhone, phoneKey } from '../../core/auth/phone.js';
import { raw, type Sql, sql } from '../../core/db/sql.js';
import type { BooksContext } from '../../core/tables/context.js';
import type { Guard } from '../../core/tables/guards.js';

/** Every spelling of a number ends in these digits, whatever its prefixes. */
const TAIL = 6;

export type Books = Pick<BooksContext, 'tx' | 'business' | 'catalog'>;

export interface Customer {
  id: string;
  name: string;
  phone: string;
}

const tailOf = (phone: Sql): Sql => sql`right(regexp_replace(${phone}, '[^0-9]', '', 'g'), ${raw(String(TAIL))})`;

export const PHONE_INDEX: Guard = {
  type: 'index',
  name: 'phone_tail',
  definition: ({ column }) => sql`(${tailOf(column('phone'))})`,
};

/** The customers who have this number, which is in WhatsApp's digits. A user's number is no customer's. */
export async function customersAt({ tx, business, catalog }: Books, phone: string): Promise<Customer[]> {
  const table = catalog.get('customer');
  if (!table?.builtIn || table.archived || table.columns.some(({ key, archived }) => key === 'phone' && archived))
    return [];
  const similar = await tx.$queryRaw<Customer[]>`
    SELECT id::text, name, phone FROM books.customer WHERE ${tailOf(sql`phone`)} = ${phone.slice(-TAIL)} ORDER BY id`;
  const same = similar.filter((each) => phoneKey(parsePhone(each.phone, business.locale) ?? '') === phoneKey(phone));
  return same.length > 0 && (await findUser(tx, { phone })) ? [] : same;
}

/** A number that several customers share speaks for none of them. */
export async function customerAt(books: Books, phone: string): Promise<Customer | undefined> {
  const [only, other] = await customersAt(books, phone);
  return other ? undefined : only;
}
