// A person's right to see and to erase their conversations. No agent has these actions.

import { z } from 'zod';
import { type Action, type ActionContext, defineAction, textInput } from '../../actions/action.js';
import { parsePhone, phoneKey } from '../../auth/phone.js';
import { fullName } from '../../auth/users.js';
import { identifier, join, type Sql, sql } from '../../db/sql.js';
import type { PersonalData } from '../../feature-hooks.js';
import { fold } from '../../i18n/fold.js';
import { say } from '../../i18n/translate.js';
import { Refusal } from '../../refusal.js';
import { oneLine } from '../../tables/display.js';
import type { Catalog } from '../../tables/table.js';
import { TEXTS } from '../../texts.js';
import { type Entry, erase, readEntries, type Speaker } from '../conversations.js';
import { chatOf } from '../guests/guest.js';

const PAGE_SIZE = 1000;

const user = textInput.describe('Full name, phone or #id');

export interface ExportPage {
  person: { id: number | null; name: string; phone: string | null };
  facts: string[];
  entries: Entry[];
  next: string | null;
}

const exportConversations = defineAction({
  name: 'export_conversations',
  description: 'Gives all that is kept of what a person said and was told, a page at a time.',
  input: z.object({ user, after: z.string().max(200).nullish(), limit: z.int().min(1).max(PAGE_SIZE).nullish() }),
  roles: ['admin'],
  risk: 'read',
  async run(ctx, input) {
    const { addresses, ...person } = await findSpeaker(ctx, input.user);
    const facts = person.id === null ? [] : await ctx.tx.fact.findMany({ where: { userId: person.id } });
    const page = await readEntries(
      ctx.tx,
      personalDataOf(ctx),
      { ...person, addresses },
      input.after ?? '',
      input.limit ?? PAGE_SIZE,
    );
    return { data: { person, facts: facts.map(({ text }) => text), ...page }, foreignText: true };
  },
});

const eraseConversations = defineAction({
  name: 'erase_conversations',
  description: 'Erases for good what a person said and was told. Their records in the books stay.',
  input: z.object({ user }),
  roles: ['admin'],
  risk: 'approval',
  async run(ctx, input) {
    const { locale } = ctx.actor;
    const { addresses, ...person } = await findSpeaker(ctx, input.user);
    const erased = await erase(ctx.tx, personalDataOf(ctx), { ...person, addresses }, filesInBooks(ctx.catalog));
    const what = say(locale, TEXTS.conversations.title);
    return {
      data: { person, erased },
      card: {
        done: say(locale, TEXTS.cards.deleted, { what }),
        proposal: say(locale, TEXTS.cards.delete, { what }),
        // The history stores this line for good, so it must not name a stranger whose data was just erased.
        lines: person.id === null ? [] : [`${oneLine(person.name)} · #${person.id}`],
      },
    };
  },
});

export const CONVERSATION_ACTIONS: Action[] = [exportConversations, eraseConversations];

/** The whole export as JSON, with one page in memory at a time. A refusal comes before any text does. */
export async function exportAsJson(
  read: (after?: string) => Promise<{ data: unknown }>,
): Promise<AsyncIterable<string>> {
  const first = (await read()).data as ExportPage;
  async function* parts(): AsyncGenerator<string> {
    let comma = '';
    yield `{"person":${JSON.stringify(first.person)},"facts":${JSON.stringify(first.facts)},"entries":[`;
    for (let page = first; ; page = (await read(page.next)).data as ExportPage) {
      for (const entry of page.entries) {
        yield `${comma}\n${JSON.stringify(entry)}`;
        comma = ',';
      }
      if (page.next === null) break;
    }
    yield '\n]}\n';
  }
  return parts();
}

/** Also finds removed users, guests and strangers. The match must be exact, since erasing is final. */
async function findSpeaker(
  { tx, actor }: ActionContext,
  given: string,
): Promise<Speaker & { name: string; phone: string | null }> {
  const keyOf = (typed: string | null): string | undefined => {
    const phone = typed && parsePhone(typed, actor.locale);
    return phone ? phoneKey(phone) : undefined;
  };
  const address = keyOf(given) ?? given;
  const users = (await tx.user.findMany({ orderBy: { id: 'asc' } })).map((each) => ({
    id: each.id,
    name: fullName(each),
    phone: each.phone,
    addresses: [each.phoneKey ?? keyOf(each.phone), each.bsuid].flatMap((known) => known ?? []),
  }));
  const guests = (await tx.guest.findMany({ orderBy: { id: 'asc' } })).map((each) => ({
    id: chatOf(each.id),
    name: each.name ?? `+${each.phone}`,
    phone: `+${each.phone}`,
    addresses: [each.phoneKey, each.bsuid].flatMap((known) => known ?? []),
  }));
  // People choose their own names, so a user who is called "#7" must not be taken for the user with id 7.
  const [only, ...others] = [...users, ...guests].filter(({ id, name, addresses }) =>
    /^#-?\d+$/.test(given)
      ? `#${id}` === given
      : String(id) === given || fold(name) === fold(given.trim()) || addresses.includes(address),
  );
  if (only && others.length > 0) {
    const choices = [only, ...others].map(({ id, name }) => `#${id} ${oneLine(name)}`).join(', ');
    throw new Refusal('ambiguous', `Several people fit. Give the id of one: ${choices}.`);
  }
  if (only) return only;
  const stranger = await tx.stranger.findUnique({ where: { address } });
  if (!stranger) throw new Refusal('not_found', `Nobody has the full name, phone or id "${given}".`);
  return { id: null, name: stranger.profileName ?? '', phone: stranger.phone, addresses: [address] };
}

function personalDataOf({ features }: ActionContext): PersonalData[] {
  return features.flatMap(({ personalData }) => personalData ?? []);
}

/** The files that a record holds, or would hold again after an undo. */
function filesInBooks(catalog: Catalog): Sql {
  const held = [...catalog.values()].flatMap(({ key: table, columns }) =>
    columns
      .filter(({ type }) => type === 'file')
      .flatMap(({ key }) => [
        sql`SELECT ${identifier(key)} FROM ${identifier('books', table)}`,
        sql`SELECT (before->>${key})::int FROM edits WHERE table_key = ${table} AND record_id IS NOT NULL`,
      ]),
  );
  const beside = [...catalog.values()].flatMap(({ hooks }) =>
    hooks?.files ? sql`SELECT file_id FROM (${hooks.files}) held` : [],
  );
  return join([sql`SELECT 0`, ...held, ...beside], ' UNION ');
}
