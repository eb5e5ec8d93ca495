// The people whom the simulator can play. No country has the prefix of its users, so no real sender can ever match them.
import type { AppContext } from '../../core/actions/action.js';
import { parsePhone, phoneKey } from '../../core/auth/phone.js';
import { fullName, PEOPLE } from '../../core/auth/users.js';
import type { Tx } from '../../core/db/database.js';
import type { PrismaClient } from '../../core/db/generated/client.js';
import type { Cast } from './page.js';
import { addSamples, hasSamples, removeSamples } from './samples.js';
import { nextStep } from './tour.js';

const PREFIX = '999';
const MAX_CUSTOMERS = 30;
const STRANGER = { name: 'Test Stranger', role: 'stranger', address: { phone: `${PREFIX}00000099` } };
const PLAYERS = ['Admin', 'Member', 'Viewer'].map((lastName, index) => {
  const digits = `${PREFIX}0000000${index + 1}`;
  return { firstName: 'Test', lastName, role: lastName.toLowerCase(), phone: `+${digits}`, phoneKey: digits };
});
const IS_PLAYER = { phoneKey: { startsWith: PREFIX } };

export async function createCast(db: PrismaClient, app: () => Promise<AppContext>, hasModel: boolean): Promise<Cast> {
  if ((await db.user.count({ where: IS_PLAYER })) === 0)
    await db.user.createMany({ data: PLAYERS, skipDuplicates: true });
  const players = () => db.user.findMany({ where: { ...IS_PLAYER, active: true }, orderBy: { id: 'asc' } });
  return {
    hasModel,
    async people() {
      const users = (await players()).map((user) => ({
        name: fullName(user),
        role: user.role,
        address: { phone: user.phoneKey ?? '' },
      }));
      const all = [...users, STRANGER, ...(await customersOf(db, await app()))];
      const keys = all.map(({ address }) => phoneKey(address.phone));
      return all.filter((_, place) => keys.indexOf(keys[place] ?? '') === place);
    },
    hasSamples: () => hasSamples(db),
    async addSamples() {
      const [current, owners] = [await app(), await players()];
      await db.$transaction((tx) =>
        addSamples(
          tx,
          current,
          owners.filter(({ role }) => role !== 'viewer').map(({ id }) => id),
        ),
      );
    },
    async removeSamples() {
      const current = await app();
      await db.$transaction((tx) => removeSamples(tx, current));
    },
    async nextStep(bubbles) {
      const admin = (await players()).find(({ role }) => role === 'admin')?.phoneKey;
      return admin ? nextStep(db, await app(), admin, bubbles) : undefined;
    },
  };
}

/** The latest that have a phone, whatever its country: nothing leaves the simulator. */
async function customersOf(db: Tx, { business, catalog }: AppContext): Promise<(typeof STRANGER)[]> {
  if (!catalog.get('customer')?.builtIn) return [];
  const rows = await db.$queryRaw<{ name: string; phone: string }[]>`
    SELECT name, phone FROM books.customer WHERE phone IS NOT NULL ORDER BY id DESC LIMIT ${MAX_CUSTOMERS}`;
  return rows.flatMap(({ name, phone: typed }) => {
    const phone = parsePhone(typed, business.locale)?.slice(1);
    return phone ? { name, role: 'customer', address: { phone } } : [];
  });
}

/** Whether a real person is an admin. A user added in SQL has no phone key yet. */
export async function hasRealAdmin(db: Tx): Promise<boolean> {
  const isReal = [{ phoneKey: null }, { NOT: IS_PLAYER }];
  return (await db.user.count({ where: { role: 'admin', active: true, ...PEOPLE, OR: isReal } })) > 0;
}

/** Deactivates the simulated people once real users exist, so that no simulated admin is asked to approve a request. */
export async function dismissCast(db: Tx): Promise<void> {
  const { count } = await db.user.updateMany({ where: IS_PLAYER, data: { active: false } });
  if (count > 0) await forgetCustomers(db);
}

/** A customer is played under their real number. What was said and switched on in play must not bind or reach them. */
async function forgetCustomers(db: Tx): Promise<void> {
  await db.$executeRaw`
    WITH unsent AS (UPDATE outbox SET state = 'cancelled' WHERE user_id < 0 AND state IN ('queued', 'sending', 'held')),
      letters AS (DELETE FROM customer_messages), talks AS (DELETE FROM customer_conversations),
      pauses AS (DELETE FROM reminder_pauses), schedule AS (DELETE FROM reminder_schedule),
      switch AS (DELETE FROM customer_chat_switch)
    DELETE FROM customer_consents`;
}
