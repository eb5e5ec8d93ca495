// How something was paid can say from which account: "paid cash", or "I laid it out".
import { fullName, PEOPLE } from '../../../core/auth/users.js';
import { sql } from '../../../core/db/sql.js';
import { say } from '../../../core/i18n/translate.js';
import { pick } from '../../../core/question.js';
import type { WriteContext } from '../../../core/tables/context.js';
import type { RecordListener } from '../../../core/tables/hooks.js';
import { insertRow } from '../../../core/tables/rows.js';
import { tableName } from '../../../core/tables/sql.js';
import type { Value } from '../../../core/tables/table.js';
import { STAFF_OUTLAY } from '../../money/index.js';
import { accountTable, linkKey, links } from '../names.js';
import { TEXTS } from '../texts.js';
import { readAccounts } from './account.js';

const MAX_OFFERED = 10;

export const accountFromMethod: RecordListener = {
  async beforeWrite(ctx, table, values, before) {
    const { payment_method: method, currency, owner_id: ownerId } = { ...before, ...values };
    const isSettled = values[linkKey(table, 'money_account')] || before?.[linkKey(table, 'bank_line')];
    if (isSettled || !method || method === before?.payment_method) return undefined;
    if (method === 'cash') return links(table, { money_account: await cashBox(ctx, String(currency)) });
    if (method === STAFF_OUTLAY.key)
      return links(table, { money_account: await outlayAccount(ctx, Number(ownerId), String(currency)) });
    // It was paid another way after all, so it leaves the account that the old way had chosen.
    const wasChosen = before?.payment_method === 'cash' || before?.payment_method === STAFF_OUTLAY.key;
    return wasChosen ? links(table, { money_account: null }) : undefined;
  },
};

/** A business that has no cash box is not asked for one. Nor is a program, which has nobody to ask. */
async function cashBox(ctx: WriteContext, currency: string): Promise<Value> {
  const boxes = (await readAccounts(ctx)).filter((each) => each.kind === 'cash' && each.currency === currency);
  if (boxes.length < 2) return boxes[0]?.id ?? null;
  if (ctx.actor.kind === 'key') return null;
  const candidates = boxes.slice(0, MAX_OFFERED).map(({ id, name }) => ({ id: String(id), title: name }));
  return Number(
    pick(ctx, { key: 'cash_box', label: `“${say(ctx.actor.locale, TEXTS.accountKinds.cash)}”` }, candidates),
  );
}

async function outlayAccount(ctx: WriteContext, userId: number, currency: string): Promise<Value> {
  // Locking the user keeps two first outlays from making two accounts.
  await ctx.tx.$executeRaw`SELECT FROM users WHERE id = ${userId} FOR NO KEY UPDATE`;
  const user = await ctx.tx.user.findFirst({ where: { id: userId, ...PEOPLE } });
  if (!user) return null;
  const table = accountTable(ctx.catalog);
  const name = fullName(user);
  const [known] = await ctx.tx.$queryRaw<{ id: number }[]>(sql`
    SELECT id::int FROM ${tableName(table)}
    WHERE kind = 'staff' AND currency = ${currency} AND (name = ${name} OR owner_id = ${userId} AND ${user.role !== 'admin'})
    ORDER BY owner_id IS DISTINCT FROM ${userId} LIMIT 1`);
  // The account stays out of the change, because a member may undo their expense but may not delete an account.
  return (
    known?.id ??
    (await insertRow({ ...ctx, edits: [] }, table, { name, kind: 'staff', currency, owner_id: userId })).id ??
    null
  );
}
