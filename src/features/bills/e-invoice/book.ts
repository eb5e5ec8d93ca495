// From an e-invoice that has been read to a supplier's bill.
import { z } from 'zod';
import { type ActionContext, defineAction } from '../../../core/actions/action.js';
import { ROLES } from '../../../core/auth/actor.js';
import { currencyDigits } from '../../../core/i18n/format.js';
import { Exact } from '../../../core/i18n/numerals.js';
import { say, type Translations } from '../../../core/i18n/translate.js';
import { Refusal } from '../../../core/refusal.js';
import { withoutArchived, writableTable } from '../../../core/tables/access.js';
import { describeRecord, recordName } from '../../../core/tables/card.js';
import { oneLine } from '../../../core/tables/display.js';
import { resolveFile } from '../../../core/tables/links.js';
import type { Row } from '../../../core/tables/table.js';
import { TEXTS as CORE_TEXTS } from '../../../core/texts.js';
import { type Issuer, readIssuer } from '../../invoices/index.js';
import { round } from '../../money/index.js';
import { type AddedBill, addBill, asAlert } from '../add.js';
import { billTable } from '../table.js';
import { amountsOf, signed } from './amounts.js';
import type { EInvoice } from './invoice.js';
import { compare, earlierBills, findDeposits, numberOf } from './related.js';
import { TEXTS } from './texts.js';

/** These words come from a file, and later turns read them, so there is little room for instructions in them. */
const MAX_WORDS_LENGTH = 60;
const MAX_TERMS_LENGTH = 160;
const [PRO_FORMA, CORRECTED] = ['325', '384'];
/** Reverse charge, and a supply from another EU country. */
const BUYER_OWES_TAX = ['AE', 'K'];

export interface BookedEInvoice extends Pick<AddedBill, 'outcome' | 'warnings'> {
  table: string;
  bill: Row;
  /** Where there is no card, since nothing was written. */
  text?: string;
}

/** No agent or route may have it, since it trusts its input to come from `findEInvoice`. */
export const bookEInvoice = defineAction({
  name: 'book_e_invoice',
  description: "Saves an e-invoice as a supplier's bill, with the file attached, unless the books already have it.",
  input: z.object({ file_id: z.int32(), invoice: z.unknown() }),
  roles: ROLES,
  risk: 'write',
  onlyAdds: true,
  savesForeignText: true,
  async run(ctx, input) {
    const { locale, kind } = ctx.actor;
    const invoice = input.invoice as EInvoice;
    const table = writableTable(ctx.catalog, ctx.actor, billTable(ctx.catalog).key);
    const receipt = await resolveFile(ctx, String(input.file_id));
    const issuer = await readIssuer(ctx.tx);
    await refuseOwn(ctx, invoice, issuer);
    const earlier = await earlierBills(ctx, invoice);
    const deposits = findDeposits(ctx, invoice, earlier);
    const amounts = amountsOf(invoice, deposits.sure);
    const values = withoutArchived(table, valuesOf(invoice, amounts, deposits.sure));
    const { row, outcome, ...remarks } = await addBill(ctx, { values, system: { ...amounts, receipt } });

    const isNew = outcome === 'added';
    const doubts = isNew ? doubtsAbout(locale, invoice, issuer, earlier) : [];
    // A program or the terminal has no buttons, so it gets the bill with a warning.
    const warnings = [
      ...remarks.warnings,
      ...(isNew ? warningsAbout(locale, invoice, issuer, deposits.possible) : []),
      ...(kind === 'user' ? [] : doubts),
    ];
    const what = recordName(locale, table, String(row.id));
    const details = [...(await describeRecord(ctx, table, row)), ...describeTerms(locale, invoice, deposits.sure)];
    const data: BookedEInvoice = { table: table.key, bill: row, outcome, warnings };
    const alerts = warnings.map(asAlert);
    if (outcome === 'known') {
      const text = [say(locale, TEXTS.bills.known, { what }), ...alerts].join('\n');
      if (kind === 'user') throw Refusal.plain('conflict', text);
      return { data: { ...data, text } };
    }
    return {
      data,
      records: [{ table: table.key, id: String(row.id) }],
      foreignText: true,
      doubts: kind === 'user' ? doubts : [],
      card: {
        done: say(locale, isNew ? CORE_TEXTS.cards.saved : TEXTS.bills.attached, { what }),
        proposal: say(locale, CORE_TEXTS.cards.save, { what: say(locale, table.label) }),
        lines: [...details, ...alerts],
        notes: remarks.notes,
      },
    };
  },
});

/** The business is the seller if the file has its name, or its tax id and the number of an invoice that it issued. */
async function refuseOwn(ctx: ActionContext, { seller, number }: EInvoice, issuer?: Issuer): Promise<void> {
  if (!issuer) return;
  const { hasName, hasTaxId } = compare(seller, issuer);
  const isIssued = async (): Promise<boolean> =>
    ctx.catalog.get('invoice')?.builtIn === true &&
    (await ctx.tx.$executeRaw`SELECT FROM books.invoice WHERE number = ${number}`) > 0;
  if ((hasName && hasTaxId !== false) || ((hasName || hasTaxId) && (await isIssued()))) {
    throw Refusal.plain(
      'invalid',
      say(ctx.actor.locale, TEXTS.bills.own, { number: oneLine(number, MAX_WORDS_LENGTH) }),
    );
  }
}

function valuesOf(invoice: EInvoice, { gross_amount = null }: Row, deposits: Row[]): Row {
  const { seller, payment, currency } = invoice;
  const digits = currencyDigits(currency);
  const billed = Exact.sum(0, ...deposits.map((bill) => String(bill.gross_amount)));
  const prepaid = round(signed(invoice, invoice.prepaid).minus(billed), digits);
  const rounding = round(signed(invoice, invoice.rounding), digits);
  const discount = payment.discounts.find(({ amount }) => Number(amount) > 0 && Number(amount) < Number(gross_amount));
  return {
    vendor: oneLine(seller.name, MAX_WORDS_LENGTH),
    number: oneLine(invoice.number, MAX_WORDS_LENGTH),
    description: oneLine([...new Set(invoice.items)].join(', '), MAX_WORDS_LENGTH),
    date: invoice.date,
    due_date: invoice.dueDate ?? null,
    currency,
    gross_amount,
    rounding_amount: rounding.isZero() ? null : rounding.toFixed(digits),
    prepaid_amount: prepaid.isZero() ? null : prepaid.toFixed(digits),
    discount_amount: discount ? round(new Exact(discount.amount), digits).toFixed(digits) : null,
    discount_until: discount?.until ?? null,
    // A credit note names the account that the refund goes to.
    bank_account: Number(gross_amount) > 0 ? payment.accounts.map(({ number }) => number).join(', ') : null,
  };
}

/** Reasons why it may be no bill to pay. */
function doubtsAbout(locale: string, invoice: EInvoice, issuer: Issuer | undefined, earlier: Row[]): string[] {
  const { type, number, precedingNumbers } = invoice;
  const corrected =
    type === CORRECTED && earlier.find((bill) => [number, ...precedingNumbers].includes(String(bill.number)));
  const { hasName, hasTaxId } = issuer ? compare(invoice.seller, issuer) : {};
  return [
    (hasName || hasTaxId) && say(locale, TEXTS.doubts.mayBeOwn),
    type === PRO_FORMA && say(locale, TEXTS.doubts.proForma),
    corrected && say(locale, TEXTS.doubts.corrects, { number: numberOf(corrected) }),
    invoice.isCreditNote && Number(invoice.gross) < 0 && say(locale, TEXTS.doubts.negativeCredit),
  ].flatMap((doubt) => doubt || []);
}

function warningsAbout(locale: string, invoice: EInvoice, issuer?: Issuer, deposit?: Row): string[] {
  const { buyer } = invoice;
  const isForOthers = issuer && buyer.name && !Object.values(compare(buyer, issuer)).some(Boolean);
  return [
    ...invoice.warnings.map((warning) => say(locale, TEXTS.warnings[warning])),
    isForOthers && say(locale, TEXTS.warnings.otherBuyer, { name: oneLine(buyer.name ?? '', MAX_WORDS_LENGTH) }),
    deposit && say(locale, TEXTS.deposits.possible, { number: numberOf(deposit) }),
  ].flatMap((warning) => warning || []);
}

/** What the file says that the bill has no column for. */
function describeTerms(locale: string, invoice: EInvoice, deposits: Row[]): string[] {
  const { payment } = invoice;
  const line = (text: Translations, value: string | false | undefined): string[] =>
    value ? [say(locale, text, { value: oneLine(value, MAX_TERMS_LENGTH) })] : [];
  return [
    ...line(TEXTS.deposits.deducted, deposits.map(numberOf).join(', ')),
    ...line(TEXTS.terms.payee, payment.payee !== invoice.seller.name && payment.payee),
    ...line(TEXTS.terms.reference, payment.reference !== invoice.number && payment.reference),
    ...line(TEXTS.terms.terms, payment.terms),
    ...(payment.isDirectDebit ? [say(locale, TEXTS.terms.directDebit)] : []),
    ...(invoice.taxes.some(({ category = '' }) => BUYER_OWES_TAX.includes(category))
      ? [say(locale, TEXTS.terms.reverseCharge)]
      : []),
  ];
}
