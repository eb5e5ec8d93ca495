// A line's category from the bank's own words and code.
import type { Side } from '../names.js';
import type { StatementLine } from '../statement.js';
import { plainWords } from './payee.js';
import { BILL, MEANINGS, type Meaning, REFUND, TAX_NAMES, TAX_OFFICE } from './vocabulary.js';

export interface Reading {
  category: string;
  /** What the wording leaves open. */
  doubt?: Meaning['doubt'] | 'category';
  otherKind?: string;
}

const PATTERNS = MEANINGS.map((meaning) => ({
  ...meaning,
  says: pattern(meaning.says),
  codes: pattern(meaning.codes),
  hints: pattern(meaning.hints),
}));
const IS = { taxOffice: pattern(TAX_OFFICE), tax: pattern(TAX_NAMES), bill: pattern(BILL), refund: pattern(REFUND) };

export function readWording(side: Side, line: StatementLine): Reading | undefined {
  const code = spaced(line.code);
  const all = `${code}|${spaced(line.text)}|${spaced(line.party)}`;
  const meanings = PATTERNS.filter((meaning) => meaning[side]);
  const settled = meanings.filter(({ says, codes }) => says.test(all) || codes.test(code));
  if (settled.length === 0 && IS.taxOffice.test(all)) {
    return { category: 'tax_payment', doubt: IS.tax.test(all) ? undefined : 'category' };
  }
  const meaning = settled[0] ?? meanings.find(({ hints }) => hints.test(all));
  const category = meaning?.[side];
  if (!category) return undefined;

  const isByBank = meaning.codes.test(code) || meaning.says.test(code);
  const isRefund = side === 'revenue' && category !== 'tax_payment' && IS.refund.test(all);
  const isDisputed =
    settled.some((other) => other[side] !== category) || (!isByBank && (isRefund || IS.bill.test(all)));
  const doubt = settled.length === 0 || isDisputed ? 'category' : meaning.doubt;
  return { category, doubt, otherKind: meaning.otherKind };
}

function spaced(text = ''): string {
  return ` ${plainWords(text).join(' ')} `;
}

/** Matches whole words in what `spaced` returns. */
function pattern(list?: string): RegExp {
  const phrases = list?.split(',').map((each) => each.trim());
  const sources = phrases?.map(
    (each) => `${each.startsWith('*') ? '' : ' '}${plainWords(each).join(' ')}${each.endsWith('*') ? '' : ' '}`,
  );
  return new RegExp(sources?.join('|') ?? '(?!)');
}
