import type { WordList } from './word-list.js';

const JUST = '(?:«just now also already successfully all both gone_ahead_and went_ahead_and» )*';

export const en: WordList = {
  templateLanguage: 'en_US',
  common: 'the you your and for of on is are have has this that with it to from spent paid expenses? invoices? i there',
  greetings: 'hi hello hey good_morning good_evening',
  and: 'and',
  each: 'each every apiece both twice',
  also: 'also plus',
  pluralEndings: 's',
  notPlurals: 'is was has when then',

  ones: `zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen
    seventeen eighteen nineteen`,
  tens: 'twenty thirty forty fifty sixty seventy eighty ninety',
  halves: 'half',
  multipliers: { 12: 'dozen', 100: 'hundred' },
  scales: {
    1000: 'thousand grand',
    100000: 'lakh lakhs lac',
    1000000: 'm mn mm million millions',
    10000000: 'crore crores cr',
    1000000000: 'b bn billion',
  },
  point: 'point',
  fillers: 'a',
  falseFriends: 'once elf dos null quince dez doze media um',

  ordinaryNumbers: 'one half grand lac dozen',
  doubtfulScales: 'm mm b cr lac grand',
  minus: 'minus',
  percent: 'per_?cent pct',
  andAHalf: 'and_a_half',
  indefiniteArticles: 'an?',
  singleUnits: 'hour day kilo',
  hours: 'hours?',
  shortHours: 'hrs?',
  minutes: 'mins? minutes',
  measures: 'hrs? days? times',

  currencies: {
    dollar: 'dollar dollars buck bucks',
    peso: 'peso pesos',
    euro: 'euro euros',
    sterling: 'quid',
    pound: 'pound pounds',
    yen: 'yen',
    yuan: 'yuan',
    rupee: 'rupee rupees',
    franc: 'franc francs',
    krona: 'kronor kroner',
    zloty: 'zloty',
    naira: 'naira',
  },
  doubtfulCurrencies: 'pounds? real soles',
  cents: 'cent cents pence',
  beforeCents: 'with oh',

  months: `jan(?:uary)? feb(?:ruary)? mar(?:ch)? apr(?:il)? may june? july? aug(?:ust)? sept?(?:ember)? oct(?:ober)?
    nov(?:ember)? dec(?:ember)?`,
  weekdays: 'monday tuesday wednesday thursday friday saturday sunday',
  dayEndings: 'st nd rd th',
  dayToMonth: 'of',
  beforeYear: 'in since year',
  notBeforeYear: 'spent paid total:',
  until: 'to through and',
  clock: String.raw`a\.m\. p\.m\. am pm o['’]clock`,

  numberSigns: String.raw`no\. id number`,
  numbered: 'week quarter step option',
  forms: 'form',
  lengths: 'two three four five six seven ten twelve thirty',
  beforePeriod: 'the these last past next previous first',
  periods: 'hours days weeks months quarters years',
  beforeRanking: 'top',
  afterRanking: 'biggest largest highest best latest most things ways options questions',
  within: 'within within_the_next in_the_next',
  daysAndWeeks: 'days weeks',
  requests: 'please kindly ask request appreciate grateful look_forward (?:could|would|can)_you',
  examples: String.raw`e\.g example`,
  like: 'like',
  beforeQuotedExample: 'try say such_as',

  records: `expenses? invoices? customers? clients? records? entry entries payments? sales? orders? transactions?
    receipts? purchases? tasks? projects?`,
  beforeResult: 'total spent paid costs? owes? have has had is was are were found c[ao]mes?_to',
  beforePart: 'of_which of_these of_those other first last',
  afterPart: 'of are were is was',
  definiteArticles: 'the these those',
  about: String.raw`about around roughly approx(?:imately|\.)? close_to some`,
  over: String.raw`over above past more_than topp?(?:ed|s) exceed\p{L}*`,
  under: 'under below less_than shy_of short_of almost nearly',
  negations: 'no not none nothing never',

  claims: {
    family: 'english',
    done: String.raw`saved recorded booked logged added(?!_(?:\p{L}+_)?up) created entered registered stored filed
      updated changed corrected edited fixed renamed moved marked deleted removed cancell?ed voided undone undid
      reverted restored sent e?mailed issued scheduled imported`,
    active: [
      `«i we»(?:'ve| have)? ${JUST}(?:{done}|put|set up)(?! (?:nothing|no|none) ?)`,
      "{done} successfully|successfully {done}|(?:is|are|'s) now {done}",
      '^(?:all )?(?:done|all set)$|consider it done',
      '^saved (?:for|on) |(?:has|have) been «saved added deleted»$',
      '^(?:new )?«invoice expense customer task note reminder entry payment» {done} (?:for|as|to) ',
      String.raw`^(?:just )?{done} (?:\p{Sc}|(?!«on in by so»)\S+ (?:as|to) (?:an?|your) )`,
    ],
    passive: [
      `(?:has|have|'s) ${JUST}been ${JUST}{done}`,
      `(?: is| are|'s| was| were) ${JUST}{done}(?: now| for you| to your books)?$`,
      String.raw`^(?:just )?{done}(?:$|:|(?= (?:[\p{Sc}\d#]|«it that the your an? as to expense invoice customer»)))`,
      String.raw`^(?:\S+ ){1,3}(?<!«you \p{L}+[^s]s be» ){done}(?:$|:)`,
    ],
    unreal: String.raw`\p{L}*n't not no(?!_(?:problem|worries)) nothing none neither never if once when after before
      until whether will may_(?:have|be) might can could would should want you`,
  },
  conditions: 'if once when as_soon_as',
  ready: 'done',
  here: 'here',
  history: String.raw`on_(?:\p{L}+_)?\d+\p{L}* by ago last so_far this_(?:week|month|year) in_(?!your|the)\p{L}+ most
    yesterday (?<!^|ok_|okay_)that_(?:was|were|is|are|has|have) which what status every total average still yet`,
  moneyPlurals: 'euros dollars pesos',
  silencePhrases: [
    'you',
    'thanks?( you)?( (so|very) much)? for watching( and see you next time)?',
    '(please |dont forget to )?(like and )?subscribe( to (my|the|our) channel)?',
    'subtitles by the amaraorg community',
  ],
};
