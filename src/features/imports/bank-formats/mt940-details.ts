// MT940's field :86:, which the standard leaves as free text and each country's banks structure in their own way.
import type { StatementLine } from './statement.js';
import { cleanText, sepaPurpose, unwrap } from './values.js';

type Details = Pick<StatementLine, 'party' | 'partyAccount' | 'text' | 'code'>;

const ROW_WIDTH = 65;
const SUBFIELD_WIDTH = 27;
const NUMBERED = /^(\d{3})?([?~<>^])\d\d/;
const KEYWORD =
  /\/(ADDR|BBAN|BENM|BIC|CDTRREF|CDTRREFTP|CHGS|CNTP|CSID|EREF|EXCH|IBAN|ID|ISDT|MARF|NAME|NRTX|OCMT|ORDP|PREF|PURP|REMI|RTRN|SVCL|TRCD|TRTP|ULTB|ULTC|ULTD)\//;

export function detailsOf(rows: string[]): Details {
  // Rows are wrapped anywhere, even inside a tag.
  const joined = rows.join('').trim();
  const [, kind = '', separator] = NUMBERED.exec(joined) ?? [];
  if (separator) return numberedDetails(joined, kind, separator);
  if (joined.search(KEYWORD) === 0) return keywordDetails(joined);
  return { text: sepaPurpose(unwrap(rows, ROW_WIDTH)) };
}

/** German banks and their neighbours: 166?00GUTSCHRIFT?20SVWZ+Invoice 7?31DE02…?32Name. */
function numberedDetails(joined: string, kind: string, separator: string): Details {
  const subfields = joined.split(new RegExp(`\\${separator}(?=\\d\\d)`)).slice(1);
  const read = (numbers: RegExp): string =>
    unwrap(
      subfields.filter((subfield) => numbers.test(subfield)).map((subfield) => subfield.slice(2)),
      SUBFIELD_WIDTH,
    );
  return {
    party: cleanText(read(/^3[23]/)),
    partyAccount: cleanText(read(/^38/)) ?? cleanText(read(/^31/)),
    text: sepaPurpose(read(/^(2\d|6[0-5])/)),
    code: cleanText(`${kind} ${read(/^00/)}`),
  };
}

/** Dutch banks and SWIFT's own guide: /EREF/123/BENM//NAME/Name/REMI/Invoice 7. */
function keywordDetails(joined: string): Details {
  const pieces = joined.split(KEYWORD);
  const read = (keyword: string): string | undefined =>
    pieces.find((_, at) => at % 2 === 0 && pieces[at - 1] === keyword)?.replace(/\/$/, '');
  const [account, , name] = read('CNTP')?.split('/') ?? [];
  const remittance = read('REMI')?.replace(/^(USTD\/\/?|STRD\/(CUR|ISO)\/)/, '');
  return {
    party: cleanText(read('NAME') ?? name),
    partyAccount: cleanText(read('IBAN') ?? read('BBAN') ?? account),
    text: cleanText(remittance) ?? cleanText(read('CDTRREF')) ?? cleanText(read('EREF')),
    code: cleanText(read('TRTP')),
  };
}
