// What exports call things, in the languages that banks most often write. Words are in the form of `plainName`.
import { fold } from '../../../core/i18n/fold.js';
import { isCurrency } from '../../../core/i18n/format.js';
import type { Flow } from './numbers.js';

const list = (text: string): string[] => text.split(/,\s*/);

/**
 * Where a file has several headings of one meaning, the earliest here is used. A new word here could change the
 * fingerprints of lines that are stored already, so new words go into hints.ts.
 */
const HEADINGS = {
  date: list(`date, transaction date, trans date, booking date, buchungstag, buchungsdatum, datum, fecha,
    fecha operacion, fecha de operacion, f operacion, data, data lancamento, data de lancamento, data movimento,
    date operation, date de l operation, data operazione, completed date, posted date, post date, posting date,
    journal date, created, created date, date time, timestamp, started date, value date, wertstellung, valutadatum,
    fecha valor, f valor, data valor`),
  amount: list(`amount, gross, gross amount, transaction amount, total, total amount, betrag, umsatz, brutto, importe,
    monto, valor, montante, montant, importo, bedrag, value, sum, summe, cost, price, preis, precio, preco`),
  debit: list(`debit, debits, debit amount, withdrawal, withdrawals, withdrawal amount, withdrawal amt, paid out,
    money out, out, outflow, spent, soll, belastung, ausgang, ausgaben, cargo, cargos, debe, debito, debitos, retiro,
    retiros, saida, saidas, uscite, addebiti, expense, expenses, ausgabe, gasto, gastos, despesa, despesas`),
  credit: list(`credit, credits, credit amount, deposit, deposits, deposit amount, deposit amt, paid in, money in, in,
    inflow, received, haben, gutschrift, eingang, einnahmen, abono, abonos, haber, credito, creditos, deposito,
    depositos, entrada, entradas, entrate, accrediti, income, einnahme, ingreso, ingresos, receita, receitas`),
  description: list(`description, desc, transaction description, verwendungszweck, beschreibung, descripcion, concepto,
    descricao, historico, libelle, descrizione, omschrijving, narrative, narration, particulars, details,
    transaction details, payment reference, buchungstext, memo, text, title, item, purpose, detalle, lancamento,
    reference, notes, note, comments`),
  party: list(`payee, merchant, merchant name, supplier, counterparty, counter party, partner name, beneficiary, payer,
    auftraggeber empfanger, beguenstigter zahlungspflichtiger, name zahlungsbeteiligter, zahlungsempfanger,
    zahlungsempfanger in, empfanger, auftraggeber, beneficiario, comercio, estabelecimento, favorecido, name`),
  currency: list('currency, currency code, ccy, wahrung, waehrung, moneda, divisa, moeda, devise'),
  tax: list('vat, vat amount, gst, sales tax, mwst, ust, iva, tva'),
  rate: list('vat rate, gst rate, mwst satz, ust satz, tipo iva, tipo de iva'),
  balance: list(`balance, running balance, running bal, closing balance, saldo, kontostand, saldo nach buchung, solde`),
  quantity: list('quantity, qty, units, menge, anzahl, cantidad, quantidade'),
  fee: list('fee, fees, gebuhr, gebuhren, comision, tarifa'),
  refunded: list('amount refunded, refunded amount'),
  status: list('status, state, estado, situacao, info'),
  id: list('transaction id, id, fitid, transaktionscode, identificador'),
  account: list(`account number, account name, account, card no, card number, kontonummer, auftragskonto, konto,
    iban auftragskonto, cuenta, conta`),
  journal: list('journal number, journal no, journal id, journal'),
  phone: list('phone, phone number, mobile, tel, telephone, whatsapp, handy, movil, celular'),
  email: list('email, e mail, email address, e mail address, mail, correo electronico'),
};
export type Meaning = keyof typeof HEADINGS;

const KNOWN = new Set(Object.values(HEADINGS).flat());

const FLOWS = new Map<string, Flow>([
  ...list(`debit, dr, d, db, dbit, withdrawal, out, expense, s, soll, ausgabe, af, cargo, gasto, debito, saida,
    despesa, purchase, sent, paid out, money out, lastschrift, belastung, ausgang, retiro, egreso, debet, outflow,
    outgoing, -`).map((word): [string, Flow] => [word, 'out']),
  ...list(`credit, cr, c, crdt, deposit, in, income, revenue, h, haben, einnahme, bij, abono, ingreso, credito, entrada,
    receita, received, paid in, money in, gutschrift, eingang, deposito, k, kredit, inflow, incoming, +`).map(
    (word): [string, Flow] => [word, 'in'],
  ),
]);

/** One text cut into numbered columns, as German banks do. */
export const CONTINUED = /^(vwz|verwendungszweck|verwendungszweckzeile|description|memo) ?\d+$/;

export const TOTAL =
  /^(grand |sub ?)?(totals?|totale?s?|sum|summe|gesamt(summe|betrag)?|suma|soma|saldo|balance|कुल|कुल योग|योग)\W*$/i;

/** Unlike "Total" alone, this cannot be the fuel brand. */
export const TOTAL_OF =
  /^(grand |sub ?)?(totals?|summe) ((for|für) \S+( \d{4})?$|(expenses|costs|income|revenue|debits|credits|amount|ausgaben|einnahmen|gastos|ingresos|despesas|receitas)\W*$)/i;

export const OPENING =
  /^((opening|beginning|starting|previous) balance|balance (brought forward|at start|b\/f)|anfangssaldo|alter (kontostand|saldo)|saldo (anterior|inicial|iniziale)|beginsaldo|solde (initial|précédent)|ancien solde|प्रारंभिक शेष)/i;

export const CLOSING =
  /^((closing|ending) balance|balance (carried forward|at end|c\/f)|(end|schluss|eind)saldo|neuer (kontostand|saldo)|saldo (final|do dia)|solde final|nouveau solde|अंतिम शेष)/i;

export const IBAN = /\b[A-Z]{2}\d\d(?: ?[A-Z\d]{4}){2,7}(?: ?[A-Z\d]{1,3})?\b/;

/** A status that says that no money has moved, or not yet. */
export const UNBOOKED =
  /^(pending|failed|declined|denied|cancell?ed|reverted|voided|uncaptured|incomplete|(umsatz )?vorgemerkt|ausstehend|storniert|abgelehnt|pendiente|pendente|rechazad[oa]|recusad[oa]|cancelad[oa]|en attente|in behandeling|reserv(ed|iert|erat|eret|ert))$/i;

export const OWN_TRANSFER_WORDS =
  /\b(transfer (to|from) (savings|checking|chk|sav|cash)|(account|internal) transfer|own accounts?|autopay (pymt|payment)|umbuchung|kontoübertrag|traspaso|entre (cuentas|contas)|mesma titularidade|virement interne)\b/i;

export const PRIVATE_WORDS =
  /\b(owner'?s? (draw|drawings?|contribution)|private drawings?|privat(entnahme|einlage)|retiro personal|retirada (de|do) sócio)\b/i;

/** "Amount (EUR)", "amount_eur" and "AMOUNT" are all "amount". */
export function plainName(heading: string): string {
  const spaced = heading.replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2').replace(/(?<=\S.*)[([].*[)\]]/, '');
  const words: string[] = fold(spaced).match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
  const isPriced = words.length > 1 && isCurrency(words.at(-1)?.toUpperCase() ?? '') && !KNOWN.has(words.join(' '));
  const unpriced = words.slice(0, words.at(-2) === 'in' ? -2 : -1).join(' ');
  return isPriced && KNOWN.has(unpriced) ? unpriced : words.join(' ');
}

export function isKnownHeading(heading: string): boolean {
  return KNOWN.has(plainName(heading));
}

/** The indexes of the `names` that have the meaning, best first. Spaces do not count. */
export function placesOf(meaning: Meaning, names: string[]): number[] {
  const joined = names.map((name) => name.replaceAll(' ', ''));
  return HEADINGS[meaning].flatMap((word) =>
    joined.flatMap((name, place) => (name === word.replaceAll(' ', '') ? place : [])),
  );
}

export function flowNamed(cell: string): Flow | undefined {
  return FLOWS.get(fold(cell).replace('.', ''));
}
