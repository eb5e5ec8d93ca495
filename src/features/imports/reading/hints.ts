// Parts of headings, and words in cells, that suggest a meaning. A hint only chooses among columns whose values fit.
import { fold } from '../../../core/i18n/fold.js';
import type { Profile } from './survey.js';

const HINTS = {
  date: /date|datum|fecha|\bdat[ao]\b|\bdt\b|\btime\b|\bday\b|\btag\b|paiva|दिनांक|तारीख|तिथि/,
  valueDate: /valu|valor|valeur|wert|rente|ertek|\bdue\b/,
  amount:
    /amount|\bamt\b|betrag|bedrag|montant|import[eo]|monto|valor|bel[oø]+[pb]|castka|kwota|osszeg|summa|maara|राशि|रकम/,
  debit:
    /\b(out|dr|af|uit|ut|ud)\b|deb[ie]t|withdr|outgoing|outflow|belast|ausgang|auszahl|\bsoll|cargo|retir|saida|uscit|नामे|निकासी|डेबिट/,
  credit:
    /\b(in|cr|bij|inn|ind)$|\b(in|cr) amount|[ck]redit|deposit|incoming|inflow|gutschr|eingang|einzahl|haben|abono|entra[dt]|जमा|क्रेडिट/,
  balance: /\bbal\b|balance|saldo|solde|kontostand|guthaben|zustatek|egyenleg|शेष|बैलेंस/,
  runningTotal: /total|sum|umul/,
  fee: /\bfees?\b|gebuhr|comision|tarifa|frais|commission|शुल्क/,
  /** Of the purchase abroad, where the account moved by another amount. */
  foreign: /orig|foreign|local|fremd|oorspr|ursprung|puvodni/,
  notAmount: /\brate\b|kurs|koers|taux|cambio|price|preis|precio|preco|quantity|qty|\b(id|no|nr|number|ref)\b/,
  settledCurrency: /(converted|fee|settlement) currency/,
  status: /status|\bstate\b|estado|statut|\bstato\b|\betat\b/,
  kind: /typ|tipo|tipus|art$|soort|buchungstext|vorgang|^code$|reporting category/,
  description:
    /descri|beschreib|beskriv|omschrijv|zweck|detail|narrat|memo|libelle|concept|mededeling|message|zprava|kozlemeny|te[xk]s?t$|opis|tytul|causale|remark|reason|label|विवरण|ब्यौरा/,
  party:
    /party|partner|partij|payee|merchant|handelaar|benefici|begunstig|contrepartie|mottag|modtag|protiuct|tegenrek|gegenkonto/,
  name: /^(naam|nom|nombre|nome|navn|namn)\b/,
  payer: /payer|sender|zahlungspflichtig|auftraggeber|ordenante|remitente|pagador|^from$/,
  payee: /payee|recipient|beneficia|empfanger|begu?e?nstigt|^to$/,
  account:
    /account(?! ?(holder|name))|konto|iban|rekening(?!houder)|cuenta|conta\b|compte|szamlaszam|cislo|\bbic\b|blz|खाता/,
};
export type Hint = keyof typeof HINTS;

/** How a card's issuer words the holder's payment. */
export const CARD_PAYMENT =
  /payment.{0,12}thank you|thank you.{0,12}payment|paiement.{0,5}merci|(pago|abono).{0,12}gracias|pagamento (de |da )?fatura|zahlung.{0,25}(besten|vielen) dank/i;

/** What else reduces a card's debt. */
export const CARD_CREDIT =
  /refund|return|reversal|cash ?back|auto ?pay|payment received|pagamento recebido|erstattung|devoluci|reembolso|estorno/i;

/** What a savings account is paid. A card is charged interest, and a transfer may go either way. */
export const DEPOSIT =
  /\b(deposit|savings?|interest(?! charge)|transfer from|einzahlung|gutschrift|(haben)?zinsen|sparrate|sparplan|dep[oó]sito|ingreso|abono|ahorro|intereses|poupan[cç]a|rendimentos?)\b/i;

/** A payment service's line that reserves money, or releases it. */
export const HOLD =
  /^(memo|(general |open |void of )?authori[sz]ation|(account|payment|temporary) (hold|release)\b.*|(reversal|cancellation) of .*hold\b.*|.*einbehaltung.*|allgemeine autorisierung|.*retenci[oó]n .*(autorizaci[oó]n|cuenta).*)$/i;

/** A payment service's line that moves the holder's own money: a top-up, a payout or a change of currency. */
export const OWN_MOVEMENT =
  /^(exchange|payout|conversion|(auto |apple pay |google pay )?top-up( by .*)?|topped up .*|converted [\d.,]+ [a-z]{3} to .*|(general )?currency conversion|bank deposit to pp account|general (credit )?card deposit|(general|user initiated) withdrawal.*|(allgemeine )?währungsumrechnung|.* als zahlungsquelle|bankgutschrift auf paypal-konto|allgemeine abbuchung.*|conversi[oó]n de divisas.*|conversão de moeda.*|conversion de devise.*)$/i;

export function hints({ heading }: Pick<Profile, 'heading'>, ...meanings: Hint[]): boolean {
  const name = fold(heading.replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2'))
    .replace(/[^\p{L}\p{M}\p{N}]+/gu, ' ')
    .replace(/ (eur|usd|gbp|chf|\d+)? ?$/, '')
    .trim();
  return meanings.some((meaning) => HINTS[meaning].test(name));
}
