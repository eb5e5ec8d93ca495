// Maps columns by the headings that exports usually have. The fingerprints of stored lines depend on which columns this
// takes for description, vendor, id and account, so better ways to find those belong in infer-details.ts.

import type { Column } from '../../../core/tables/table.js';
import { columnsMeaning, type Draft } from './draft.js';
import type { Profile } from './survey.js';
import { CONTINUED, flowNamed, type Meaning, plainName } from './vocabulary.js';

/** Shorter ids tend to be row numbers, which differ from one export to the next. */
const MIN_ID_LENGTH = 8;

export function takeSynonyms(draft: Draft): void {
  const { table, columns } = draft;
  const only = (type: Column['type']): string | undefined => {
    const [first, second] = columns.filter((column) => column.type === type);
    return second ? undefined : first?.key;
  };
  draft.fill(table.dateColumn, draft.meaning('date'));
  draft.fill(table.currencyColumn, draft.meaning('currency'));
  draft.fill(only('money'), draft.meaning('amount'));
  draft.fill(only('phone'), draft.meaning('phone'));
  draft.fill(only('email'), draft.meaning('email'));
}

export function takeStatement(draft: Draft): void {
  const sole = (profiles: Profile[]): Profile[] => (profiles.length === 1 ? profiles : []);
  const figures = (meaning: Meaning): Profile[] =>
    draft.meaning(meaning).filter(({ numbers, filled }) => numbers > 0 || filled === 0);

  draft.fill('date', draft.meaning('date'));
  draft.fill('date', sole(draft.where(({ isDated }) => isDated)));
  draft.fill('currency', draft.meaning('currency'));
  draft.fill('tax_rate', [...figures('rate'), ...figures('tax').filter(isRate)]);
  draft.fill('tax_amount', figures('tax'));
  const isTwoSided = figures('debit').length > 0 && figures('credit').length > 0;
  if (!isTwoSided && !draft.clues.debit && !draft.clues.credit)
    draft.fill(
      'gross_amount',
      figures('amount').filter((each) => !isUnitPrice(draft, each)),
    );
  preferTotal(draft, figures('amount'));
  if (isTwoSided || !draft.fields.has('gross_amount')) {
    draft.clue('debit', figures('debit'));
    draft.clue('credit', figures('credit'));
  }
  draft.clue('refunded', figures('refunded'));
  draft.isTakings = draft.clues.refunded !== undefined;
  draft.clue('status', draft.meaning('status'));
  draft.clue('account', draft.meaning('account'));
  draft.clue(
    'id',
    draft.meaning('id').filter(({ characters, filled }) => characters >= filled * MIN_ID_LENGTH),
  );
  const isExplained = (profile: Profile): boolean =>
    (['balance', 'fee'] as const).some((meaning) => draft.meaning(meaning).includes(profile));
  const [amount] = sole(draft.where((profile) => profile.isNumeric && !isExplained(profile)));
  if (!draft.hasAmount && amount?.marks.size) draft.guess('gross_amount', [amount]);
  draft.clue(
    'direction',
    draft.where((profile) => namesFlows(profile, draft.fields.get('gross_amount')?.[0])),
  );

  draft.fill('description', draft.meaning('description'));
  const parts = draft.where(({ heading, filled }) => filled > 0 && CONTINUED.test(plainName(heading)));
  for (const part of parts.sort((a, b) => a.heading.localeCompare(b.heading, 'en', { numeric: true }))) {
    draft.append('description', part);
  }
  const [party] = draft.meaning('party');
  draft.party = party;
  if (party) draft.append(draft.has('vendor') ? 'vendor' : 'description', party);
  const texts = draft.where(({ isNumeric, isDated, filled }) => filled > 0 && !isNumeric && !isDated);
  if (!party)
    draft.guess(
      'description',
      texts.toSorted((a, b) => b.characters - a.characters),
    );
}

function isUnitPrice({ reading }: Draft, { heading }: Profile): boolean {
  return /^pre|^price/.test(plainName(heading)) && columnsMeaning(reading, 'quantity').length > 0;
}

/** In "Amount, VAT, Total" the amount is net. Each line then has to add up, so a wrong guess cannot pass. */
function preferTotal(draft: Draft, others: Profile[]): void {
  const { fields, reading } = draft;
  const [amount] = fields.get('gross_amount') ?? [];
  const total = others.find(({ heading, filled }) => filled > 0 && /^(total|gross|brutto)/.test(plainName(heading)));
  const isTaxed = fields.has('tax_amount') || fields.has('tax_rate');
  const wasSaid = Object.values(reading.options.map ?? {}).includes('gross_amount');
  if (!amount || !total || !isTaxed || wasSaid || fields.has('net_amount')) return;
  if (/gross|brutto/.test(plainName(amount.heading))) return;
  fields.delete('gross_amount');
  draft.append('gross_amount', total);
  draft.append('net_amount', amount);
}

function isRate({ heading, units }: Profile): boolean {
  return heading.includes('%') || units.has('%');
}

/** Whether a column says which way each line's money went. It takes more evidence where the amounts have signs. */
function namesFlows({ distinct, heading, filled }: Profile, amount: Profile | undefined): boolean {
  // Single letters count only under a heading that announces them: a category may be "D" too.
  const isAnnounced = /typ|tipo|soll|debit|^(d ?c|c ?d|s ?h|dr ?cr|cr ?dr)$|natureza/.test(plainName(heading));
  const words = [...(distinct ?? [])].filter(([value]) => flowNamed(value) && (value.length > 1 || isAnnounced));
  const count = words.reduce((sum, [, times]) => sum + times, 0);
  // With no sign to go by, a single "Deposit" shows that the lines do not all go one way.
  if (!amount?.negatives && isAnnounced) return count > 0;
  if (!amount?.negatives || !amount.positives) return count > 0 && count >= filled / 2;
  return count === filled && new Set(words.map(([value]) => flowNamed(value))).size === 2;
}
