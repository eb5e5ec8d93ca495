// From a name to a customer. A shop sells on credit to people whom it has never entered, so a new name adds one.
import { nameWords } from '../../core/i18n/names.js';
import { say } from '../../core/i18n/translate.js';
import { findNamed } from '../../core/query/search.js';
import { pick } from '../../core/question.js';
import { Refusal } from '../../core/refusal.js';
import { readableTable, writableTable } from '../../core/tables/access.js';
import type { WriteContext } from '../../core/tables/context.js';
import { resolveReference } from '../../core/tables/links.js';
import { addRecord } from '../../core/tables/records.js';
import { CUSTOMER } from '../customers/index.js';
import { lockParty } from './settle.js';
import { TEXTS } from './texts.js';

const NEW = 'new';
const MAX_OFFERED = 8;

export async function findCustomer(ctx: WriteContext, name: string): Promise<string> {
  return String(await resolveReference(ctx, { ...CUSTOMER, required: true }, name));
}

/** "Ram" is "Ram Kumar" if there is one. Whether it is "Rameshwar" or somebody new, the person says. */
export async function findOrAddCustomer(ctx: WriteContext, name: string): Promise<number> {
  if (/^#?\d+$/.test(name)) return Number(await findCustomer(ctx, name));
  let found = await search(ctx, name);
  if (found.length === 0) {
    // Two first sales at once must not add the customer twice.
    await lockParty(ctx, { side: 'revenue', party: name });
    found = await search(ctx, name);
  }
  const holdsName = ({ title }: { title: string }): boolean =>
    nameWords(name).every((word) => nameWords(title).includes(word));
  if (found.length > 0 && found.every(holdsName)) return Number(await findCustomer(ctx, name));

  const { locale } = ctx.actor;
  const candidates = [...found.slice(0, MAX_OFFERED), { id: NEW, title: say(locale, TEXTS.customers.new) }];
  const picked = found.length === 0 ? NEW : pick(ctx, { key: `name:${name}`, label: `“${name}”` }, candidates);
  if (picked !== NEW) return Number(picked);
  return Number((await addRecord(ctx, writableTable(ctx.catalog, ctx.actor, 'customer'), { values: { name } })).id);
}

async function search(ctx: WriteContext, name: string): Promise<{ id: string; title: string }[]> {
  const customers = readableTable(ctx.catalog, ctx.actor, 'customer');
  try {
    const found = await findNamed({ ...ctx, forModel: false }, customers, name, ['whole', 'words', 'typos']);
    return found.map(({ id, title }) => ({ id, title: title ?? `#${id}` }));
  } catch (error) {
    if (error instanceof Refusal && error.code === 'not_found') return [];
    throw error;
  }
}
