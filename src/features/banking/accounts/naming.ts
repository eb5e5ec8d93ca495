// From the words for an account ("savings", "cash", "Kasse") to the account, which is made when there is none.

import { fold } from '../../../core/i18n/fold.js';
import { keywords } from '../../../core/i18n/keywords.js';
import { mentions } from '../../../core/i18n/names.js';
import { say } from '../../../core/i18n/translate.js';
import { pick } from '../../../core/question.js';
import type { WriteContext } from '../../../core/tables/context.js';
import { oneLine } from '../../../core/tables/display.js';
import { addRecord } from '../../../core/tables/records.js';
import { findOption } from '../../../core/tables/table.js';
import { accountTable } from '../names.js';
import { TEXTS } from '../texts.js';
import { type Account, readAccounts } from './account.js';
import { KIND } from './table.js';

const NEW = 'new';
/** With the row for a new account, they fit one WhatsApp list. */
const MAX_OFFERED = 9;

export interface AccountWords {
  /** Its name, its id or its kind. */
  name: string;
  /** For a new one. */
  kind?: string | null;
  currency?: string | null;
  /** The person says that it is new, so its name is no misspelling. */
  isNew?: boolean | null;
  /** The day of a balance that is being stated. An account that opened on that day has been told of already. */
  day?: string;
}

export async function accountNamed(ctx: WriteContext, words: AccountWords): Promise<Account> {
  const { locale } = ctx.actor;
  const name = oneLine(words.name, 60);
  const all = await readAccounts(ctx);
  const accounts = all.filter(({ currency }) => currency === (words.currency ?? currency));
  const isCashWord = keywords(TEXTS.accounts.cashWords).includes(fold(name));
  const namedKind = isCashWord ? 'cash' : findOption(KIND, name);
  const kind = namedKind ?? words.kind ?? 'bank';
  const fitting =
    [
      accounts.filter((each) => `#${each.id}` === name || fold(each.name) === fold(name)),
      words.isNew ? [] : accounts.filter((each) => each.kind === namedKind || mentions(each.name, name)),
    ].find((found) => found.length > 0) ?? [];
  if (fitting[0] && fitting.length === 1) return fitting[0];

  // An unknown name may be another word for an account of its kind.
  const ofKind = accounts.filter((each) => each.kind === kind && each.openingDate !== words.day);
  const offered = fitting.length > 0 || words.isNew ? fitting : ofKind;
  const candidates = offered.slice(0, MAX_OFFERED).map((each) => ({ id: String(each.id), title: each.name }));
  const another = fitting.length === 0 ? [{ id: NEW, title: say(locale, TEXTS.accounts.newOne) }] : [];
  const picked =
    offered.length > 0 && pick(ctx, { key: `account:${name}`, label: `“${name}”` }, [...candidates, ...another]);
  const known = offered.find(({ id }) => String(id) === picked);
  if (known) return known;

  // Whoever adds an account and says its kind apart has chosen the name.
  const isChosen = words.isNew && words.kind && name !== namedKind;
  const kindLabel = isChosen ? undefined : KIND.options?.find(({ key }) => key === namedKind)?.label;
  const values = { name: kindLabel ? say(locale, kindLabel) : name, kind, currency: words.currency ?? null };
  const { id } = await addRecord(ctx, accountTable(ctx.catalog), { values });
  return (await readAccounts(ctx)).find((each) => each.id === id) as Account;
}
