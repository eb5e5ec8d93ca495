// Digits that are not figures are blanked out before a text is read. The text keeps its length,
// so a place in the blanked text is the same place in the original.
import { everywhere, oneOf, pattern } from './pattern.js';
import { CENTS, SIGN } from './units.js';

const MONTH = oneOf(
  'jan(?:uary|uar|eiro)? jänner ene(?:ro)? feb(?:ruary|ruar|rero)? fev(?:ereiro)? mar(?:ch|zo|ço)? märz? mrz',
  'apr(?:il)? abr(?:il)? mayo? maio? jun(?:e|i|io|ho)? jul(?:y|i|io|ho)? aug(?:ust)? ago(?:sto)?',
  'sept?(?:ember|iembre)? set(?:embro|iembre)? o[ck]t(?:ober|ubre)? out(?!_of)(?:ubro)? nov(?:ember|iembre|embro)?',
  'de[cz](?:ember|embro)? dic(?:iembre)?',
);

/** Around a whole number that is no part of a longer one, of an amount or of a percentage. */
const START = String.raw`(?<![\p{L}\d\p{Sc}]|\d[.,'’]|R\$\s)`;
const END = String.raw`(?![\p{L}\d]|[.,'’]\d|\s?%|\s?(?:${SIGN}|${CENTS})(?!\s?\d))`;

const DAY_NUMBER = String.raw`(?:3[01]|[12]\d|0?[1-9])`;
const MONTH_NUMBER = '(?:1[0-2]|0?[1-9])';
const DAY = String.raw`${DAY_NUMBER}(?:st|nd|rd|th|\.?[º°]|\.(?!\d))?`;
const YEAR = String.raw`(?:19|20)\d\d`;
const RECENT_YEAR = String.raw`20[1-3]\d`;
const UNTIL = String.raw`(?:\s?[-–]\s?| ${oneOf('to through and al? y e até bis und')} (?:el |dia |zum |dem )?)`;
const OF_YEAR = `(?:\\.?,? (?:del? )?${RECENT_YEAR}${END})?`;

const DATES_AND_TIMES = [
  pattern`${START}${YEAR}-\d\d(?:-\d\d(?:T[\d:.]+(?:Z|[+-][\d:]+)?)?)?(?!\d)`,
  pattern`${START}\d\d?([./-])\d\d?\1(?:${YEAR}|\d\d)${END}`,
  pattern`${START}(?:${YEAR}/${MONTH_NUMBER}(?:/\d\d)?|${MONTH_NUMBER}/${YEAR})${END}`,
  pattern`${START}(?:${DAY_NUMBER}/${MONTH_NUMBER}|${MONTH_NUMBER}/${DAY_NUMBER})${END}`,
  pattern`${oneOf('am vom zum bis seit ab dem den der')} ${DAY_NUMBER}\.(?:${MONTH_NUMBER}\.?)?(?!\d)(?! ${MONTH})`,
  pattern`${START}${DAY_NUMBER}\.(?:${MONTH_NUMBER}\.)?(?=\s?[-–]\s?[░\d]| bis)|${START}${DAY_NUMBER}\.${MONTH_NUMBER}\.(?=[:,)])`,
  pattern`${START}\d\d?:\d\d(?::\d\d)?(?!\d)`,
  pattern`${START}(?:um )?\d\d?(?:[.:]\d\d)?\s?(?:a\.m\.|p\.m\.|pm|am(?! (?:[\d░]|\p{L}+tag|mittwoch))|uhr|o['’]clock)(?!\p{L})`,
  pattern`${oneOf('a_las? às')} \d\d?(?:h\d{0,2})?${END}`,
  pattern`${START}(?:${DAY}${UNTIL})?${DAY}(?: de | of |[ /-]|(?<=\.))${MONTH}(?! ${DAY}${END})${OF_YEAR}`,
  pattern`${MONTH}\.? ${DAY}${END}(?! \p{L}+(?:en|as|os)(?!\p{L}))(?:${UNTIL}${DAY}${END}(?! \p{L}+s(?!\p{L})))?${OF_YEAR}`,
  pattern`${MONTH}\.?(?:,? |/| del? )${RECENT_YEAR}${END}|${MONTH}/\d\d${END}`,
  pattern`${oneOf('d[ií]a')} ${DAY}${END}`,
  pattern`${START}\d+(?:st|nd|rd|th|\.?[ºª]|\.?er)(?!\p{L})`,
].map(everywhere);

const COUNT = String.raw`(?:\d{1,3}|${oneOf(
  'two three four five six seven ten twelve thirty dos tres cuatro cinco seis siete diez doce treinta',
  'dois duas três quatro sete dez doze trinta zwei drei vier fünf sechs sieben zehn zwölf dreißig',
)})`;
const PERIOD = oneOf(
  'hours days weeks months quarters years d[ií]as semanas meses años anos tagen? wochen monaten? jahren?',
);
const WEEKDAY = oneOf(
  '(?:mon|tues|wednes|thurs|fri|satur|sun)day lunes martes miércoles jueves viernes sábado domingo',
  '(?:segunda|terça|quarta|quinta|sexta)-feira',
);
const EXAMPLE_CUE = oneOf(
  String.raw`e\.g example like try say such_as ejemplo prueba escribe exemplo ex tente escreva z\._?b beispiel\p{L}* schreib\p{L}*`,
);

const LABELS = [
  // What the user could type is not a statement about the books.
  pattern`["“„«_\x60](?<=${EXAMPLE_CUE}[^]{0,200}[\s(*].)[^"“”»_\x60\n]{1,80}["“”»_\x60]`,
  pattern`(?<![\p{L}\d/])/\p{L}+ [\d.,]+`,
  pattern`https?://\S+|(?<!\S)\S+@\S+`,
  pattern`^[ \t*_>]*\d\d?[.)](?=[*_]*\s)|\d\ufe0f?\u20e3|(?<!\S)\d\)`,
  pattern`(?:#|${oneOf(String.raw`no\. nr\.? n\.?[º°] núm\. id number número nummer`)}:? ?)\d[\d/-]*${END}`,
  pattern`${START}\d[\d.]*/\d+-\d+${END}`,
  pattern`\+\d{1,3}[ -]?\(?\d[\d ()-]{5,}\d(?![.,]?\d)|\(\d{2,4}\) ?\d[\d -]{5,}\d|${START}0\d[\d /-]{4,}\d`,
  pattern`${START}(?:\d{2,3} )?\d{3,5}-\d{4}${END}|${START}[1-4][tq]\d\d${END}|(?<= )['’]\d\d${END}`,
  pattern`${START}(?:\d+(?:-\d+){2,}|${YEAR}[-/]\d+)${END}`,
  /(?<!\p{L})(?:\p{Lu}{1,3}-\p{Lu}{1,2} \d{1,4}|\p{Lu}{2}\d\d(?: [\dA-Z]{2,4}){3,})(?![.,]?\d)/u,
  pattern`(?<![\p{L}\d])(?!${SIGN}-?\d|x\d)\p{L}+[-_]?\d+(?:[-/_]?[\p{L}\d])*(?![.,]?\d)`,
  pattern`${START}\d+\. ${oneOf('quartal halbjahr platz stelle woche')}`,
  pattern`${oneOf('week kw semana woche quarter quartal trimestre step paso passo schritt option opción opção')} \d\d?${END}`,
  pattern`${WEEKDAY},? ${DAY}${END}(?! \p{L}{3,}s(?!\p{L}))`,
  pattern`(?:§|${oneOf('form modelo formul[aá]rio formular')}) ?\d+${END}`,
  // A period or the length of a ranking repeats the question. It is no result.
  pattern`${oneOf('the these los n?os den last past next previous first [uú]ltim[oa]s pr[oó]xim[oa]s primei?r[oa]s letzten? nächsten? vergangenen ersten')} ${COUNT} ${PERIOD}`,
  pattern`${oneOf('top')}[ -]${COUNT}${END}`,
  pattern`${START}${COUNT} ${oneOf(
    'biggest largest highest best latest most mayores mejores principales maiores melhores principais',
    'größten höchsten besten things ways options questions cosas opciones coisas opções dinge möglichkeiten',
  )}`,
  pattern`${oneOf('in since year en año em ano desde jahr seit')} ${YEAR}${END}`,
  pattern`${START}(?=20)(?<!${oneOf('spent paid gastaste gastou total: gesamt: summe:')}[ *]+)20[0-3]\d${END}`,
].map(everywhere);

function blank(text: string, patterns: RegExp[]): string {
  return patterns.reduce((rest, next) => rest.replace(next, (found) => '░'.repeat(found.length)), text);
}

export function blankDates(text: string): string {
  return blank(text, DATES_AND_TIMES);
}

/** Blanks dates, and all else that names a thing and does not measure it: ids, codes, phones, list numbers. */
export function blankLabels(text: string): string {
  return blank(blankDates(text), LABELS);
}
