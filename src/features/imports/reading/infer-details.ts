// Finds a statement's date, currency, account and words by their values, where the headings have not told.

import { isCurrency } from '../../../core/i18n/format.js';
import { looksLikeDate, readDate } from './dates.js';
import type { Draft } from './draft.js';
import { headingCurrency } from './formats.js';
import { type Hint, hints } from './hints.js';
import type { Flow } from './numbers.js';
import type { Profile } from './survey.js';
import { IBAN, plainName, UNBOOKED } from './vocabulary.js';

/** The days of booking and of value lie this close. Columns that lie further apart are different things. */
const MAX_DAYS_APART = 10;
const DAY_MS = 86_400_000;

/** Takes a column even if its dates cannot be read: its lines are then bad, and not dated today. */
export function inferDate(draft: Draft): void {
  const [headed] = draft.fields.get('date') ?? [];
  const isGiven = Object.values(draft.reading.options.map ?? {}).includes('date');
  if (headed && !isGiven && hints(headed, 'valueDate')) {
    const booked = draft.where(
      (each) =>
        each.dates >= headed.dates && each.isDated && !hints(each, 'valueDate') && lieClose(draft, each, headed),
    );
    if (booked.length > 0) draft.fields.delete('date');
    draft.fill('date', booked);
  }
  if (headed) return;
  const mostly = (column: Profile, test: (cell: string) => unknown): boolean =>
    draft.cellsOf(column).filter(test).length > draft.reading.survey.sample.length / 2;
  const dated = draft.where((each) => mostly(each, readDate));
  const booked = dated.filter((each) => !hints(each, 'valueDate'));
  const [date, ...others] = (booked.length > 0 ? booked : dated).sort((a, b) => b.filled - a.filled);
  if (date && others.every((other) => lieClose(draft, date, other))) draft.fill('date', [date]);
  if (date) return;
  draft.fill(
    'date',
    draft.where((each) =>
      mostly(each, hints(each, 'date') ? (cell) => /^\d{4}|\d.*[-/. ].*\d/.test(cell) : looksLikeDate),
    ),
  );
}

function lieClose(draft: Draft, a: Profile, b: Profile): boolean {
  const daysOf = (cell = ''): number[] => {
    const { certain, byOrder = {} } = readDate(cell) ?? {};
    return [certain, byOrder.dmy, byOrder.mdy].map((date) => Date.parse(date ?? '') / DAY_MS);
  };
  return draft.reading.survey.sample.every(({ cells }) => {
    const others = daysOf(cells[b.place]);
    return (
      !cells[a.place] ||
      !cells[b.place] ||
      daysOf(cells[a.place]).some((day, order) => Math.abs(day - Number(others[order])) <= MAX_DAYS_APART)
    );
  });
}

/** A column of codes that holds one currency, or that stands right of the amounts. */
export function inferCurrency(draft: Draft): void {
  const { amount, clues, reading } = draft;
  const priced = [amount, clues.debit, clues.credit].flatMap((each) => each ?? []);
  if (reading.options.currency || headingCurrency(priced) || priced.some(({ units }) => units.size > 0)) return;
  const coded = draft.where((each) => draft.cellsOf(each).every(isCurrency) && !hints(each, 'foreign'));
  const single = coded.filter(({ distinct }) => distinct?.size === 1);
  draft.fill('currency', [
    ...single.filter(({ example }) => example === reading.homeCurrency),
    ...coded.filter(({ place }) => priced.some((each) => each.place === place - 1)),
    ...single,
  ]);
}

/** "Account number" is the holder's in one export, and the other party's in the next. The holder's never changes. */
export function inferAccounts(draft: Draft): void {
  const { clues, reading } = draft;
  const { columns, sample } = reading.survey;
  const named = clues.account;
  const isNumber = (each: Profile): boolean => isIban(each) || (hints(each, 'account') && /\d{4}/.test(each.example));
  const numbers = columns.filter((each) => (each === named || draft.free.has(each)) && isNumber(each));
  const isFull = (each: Profile): boolean => draft.cellsOf(each).every(Boolean);
  const own = numbers.find(
    (each) =>
      each.distinct?.size === 1 &&
      isFull(each) &&
      !hints(each, 'party', 'payee') &&
      (sample.length > 2 || each.place === 0 || numbers.length > 1),
  );
  const isGiven = Object.values(reading.options.map ?? {}).includes('account');
  const isListed =
    named?.distinct && isFull(named) && !/^(kontonummer|account number|card)/.test(plainName(named.heading));
  if (!isGiven) clues.account = own ?? (isListed ? named : undefined);
  if (own) draft.free.delete(own);
  draft.partyAccount = numbers.find(
    (each) => each !== clues.account && (hints(each, 'party') || each.distinct?.size !== 1),
  );
}

export function inferWords(draft: Draft): void {
  const { fields, clues, reading } = draft;
  const isText = (each: Profile): boolean => each.filled > 0 && !each.isNumeric && !each.isDated && !isIban(each);
  const hinted = (hint: Hint, ...not: Hint[]): Profile[] =>
    draft.where((each) => isText(each) && hints(each, hint) && !hints(each, ...not));

  const isStatus = (each: Profile): boolean => [...(each.distinct?.keys() ?? [])].some((word) => UNBOOKED.test(word));
  if (clues.status && !isStatus(clues.status) && hinted('status').some(isStatus)) clues.status = undefined;
  draft.clue('status', hinted('status').filter(isStatus));

  const [headed] = [
    ...(fields.get('vendor') ?? []),
    ...(fields.get('description') ?? []).filter((each) => each === draft.party),
  ];
  const all = reading.survey.columns.filter(
    (each) => isText(each) && !hints(each, 'account') && (each === headed || draft.free.has(each)),
  );
  const [payer, payee] = (['payer', 'payee'] as const).map((role, index) =>
    all.find((each) => hints(each, role) && !hints(each, index ? 'payer' : 'payee')),
  );
  const isGiven = Object.values(reading.options.map ?? {}).includes('vendor');
  const party =
    clues.party ??
    headed ??
    [...hinted('party', 'account'), ...hinted('name').filter(({ distinct }) => distinct?.size !== 1)][0];
  draft.parties = payer && payee && !isGiven ? { in: payer, out: payee } : { in: party, out: party };
  for (const each of Object.values(draft.parties)) if (each) draft.free.delete(each);

  const longest = (columns: Profile[]): Profile[] => columns.toSorted((a, b) => b.characters - a.characters);
  const described = (fields.get('description') ?? []).filter((each) => each !== headed && each.filled > 0);
  fields.delete('description');
  for (const each of described) draft.append('description', each);
  draft.fill('description', longest(hinted('description')));
  draft.kind = hinted('kind')[0];
  if (draft.guesses.has('description'))
    draft.fill(
      'description',
      longest(draft.where((each) => isText(each) && !(party && hints(each, 'account', 'kind')))),
    );
  placeParty(draft, draft.table.key === 'revenue' ? 'in' : 'out');
}

/** A table without a column for the other party has it in the description. */
function placeParty(draft: Draft, flow: Flow): void {
  const party = draft.parties[flow];
  if (!party || draft.fields.get('vendor')?.includes(party)) return;
  draft.fields.delete('vendor');
  draft.append(draft.has('vendor') ? 'vendor' : 'description', party);
}

function isIban({ example }: Profile): boolean {
  return IBAN.exec(example)?.[0] === example;
}
