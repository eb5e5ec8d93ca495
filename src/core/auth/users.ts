// The people who may use Kontor. They are plain rows, so an admin may also manage them in SQL.

import type { BusinessDefaults } from '../business.js';
import type { Tx } from '../db/database.js';
import { Prisma } from '../db/generated/client.js';
import { isLocale, isTimezone } from '../i18n/region.js';
import type { Actor, KeyLimits, Role } from './actor.js';

export interface User {
  id: number;
  firstName: string;
  lastName: string;
  phone: string | null;
  role: string;
  active: boolean;
  locale: string | null;
  timezone: string | null;
  phoneKey: string | null;
  waId: string | null;
  bsuid: string | null;
  /** Null for a person, and `KeyLimits` for a key. */
  keyLimits: unknown;
}

/** Picks the rows of `users` that are not keys. */
export const PEOPLE = { keyLimits: { equals: Prisma.DbNull } };

export function fullName({ firstName, lastName }: Pick<User, 'firstName' | 'lastName'>): string {
  return `${firstName} ${lastName}`.trim();
}

export function splitName(name: string): Pick<User, 'firstName' | 'lastName'> {
  const [firstName = '', ...rest] = name.trim().split(/\s+/);
  return { firstName, lastName: rest.join(' ') };
}

/** A locale or zone that was mistyped in SQL gives way to the business's. */
export function actorOf(user: User, business: BusinessDefaults): Actor {
  return {
    ...(user.keyLimits ? { kind: 'key', limits: user.keyLimits as KeyLimits } : { kind: 'user' }),
    userId: user.id,
    name: fullName(user),
    role: user.role as Role,
    locale: user.locale && isLocale(user.locale) ? user.locale : business.locale,
    timezone: user.timezone && isTimezone(user.timezone) ? user.timezone : business.timezone,
  };
}

export function operatorOf({ locale, timezone }: BusinessDefaults): Actor {
  return { kind: 'operator', userId: null, name: 'operator', role: 'admin', locale, timezone };
}

export async function findActor(tx: Tx, business: BusinessDefaults, userId: number): Promise<Actor | undefined> {
  const user = await tx.user.findFirst({ where: { id: userId, active: true } });
  const hasExpired = user?.keyLimits && (await tx.apiKey.count({ where: { userId, expiresAt: { lte: new Date() } } }));
  return user && !hasExpired ? actorOf(user, business) : undefined;
}

export async function findAdmins(tx: Tx, business: BusinessDefaults): Promise<Actor[]> {
  const users = await tx.user.findMany({ where: { ...PEOPLE, role: 'admin', active: true }, orderBy: { id: 'asc' } });
  return users.map((user) => actorOf(user, business));
}
