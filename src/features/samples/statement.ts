// Today's statement of the sample bank. It pays the overdue invoice and the bill, and brings one expense that is new.
import type { AppContext } from '../../core/actions/action.js';
import type { Tx } from '../../core/db/database.js';
import { Exact } from '../../core/i18n/numerals.js';
import { today } from '../../core/tables/context.js';
import { addDays, balanceOn, readAccounts } from '../banking/index.js';
import { BANK, BILL, contextOf, HOTEL, INVOICE_AMOUNT, SERIES } from './add.js';

export const STATEMENT_NAME = 'sample-statement.ofx';

const LINES: [amount: string, party: string, text: string][] = [
  [String(INVOICE_AMOUNT), HOTEL.name, `${SERIES}001`],
  [`-${BILL.gross_amount}`, BILL.vendor, BILL.number],
  ['-12', BANK.name, 'Account fee'],
];

/** Undefined once the sample account is gone. */
export async function sampleStatement(tx: Tx, app: AppContext): Promise<Buffer | undefined> {
  const ctx = contextOf(tx, app);
  const account = (await readAccounts(ctx)).find(({ number }) => number === BANK.number);
  if (!account) return undefined;
  const day = today(ctx).replaceAll('-', '');
  const opening = await balanceOn(ctx, account, addDays(today(ctx), -1));
  const closing = Exact.sum(opening, ...LINES.map(([amount]) => amount)).toFixed();
  const lines = LINES.map(
    ([amount, party, text], index) =>
      `<STMTTRN><TRNTYPE>OTHER<DTPOSTED>${day}<TRNAMT>${amount}<FITID>${index + 1}<NAME>${party}<MEMO>${text}</STMTTRN>`,
  );
  return Buffer.from(`OFXHEADER:100

<OFX><STMTRS><CURDEF>${account.currency}<BANKACCTFROM><ACCTID>${BANK.number}</BANKACCTFROM>
<BANKTRANLIST>
${lines.join('\n')}
</BANKTRANLIST>
<LEDGERBAL><BALAMT>${closing}<DTASOF>${day}</LEDGERBAL></STMTRS></OFX>
`);
}

/** The changes that imported it and still stand, the latest first. */
export async function sampleImports(tx: Tx): Promise<number[]> {
  const imports = await tx.$queryRaw<{ id: number }[]>`
    SELECT c.id FROM imports i JOIN changes c ON c.id = i.change_id
    WHERE i.file_name = ${STATEMENT_NAME} AND c.undone_by_id IS NULL ORDER BY c.id DESC`;
  return imports.map(({ id }) => id);
}
