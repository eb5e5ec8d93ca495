/**
 * The words of one language that Kontor reads: in what people send, and in a model's reply before it goes out.
 * What Kontor says is in the catalogues.
 *
 * A list is one string of entries parted by white space. Case does not matter, and `_` stands for a space within an
 * entry. An entry may be a regular expression, such as `invoices?`, unless its list is marked "plain". A list may be
 * empty, and those that English has no use for may be left out.
 *
 * People mix languages, so the lists of all languages are tried on every text. Leave out a word that means something
 * else in another language. In the examples, the entry is in [brackets].
 */
export interface WordList {
  /** Meta's code for the language of a message template: `en_US`. */
  templateLanguage: string;
  /** Frequent words, which tell that a text is in this language: [the], [you], [spent]. */
  common: string;
  /** A whole message that asks for nothing, without accents: [good morning]. */
  greetings: string;
  /** "taxi [and] lunch", "two hundred [and] five" */
  and: string;
  /** Words that give one amount to several things: "bus and tram, 3 [each]". */
  each?: string;
  /** Other words that join two requests: "taxi 12 [plus] lunch 9". */
  also: string;
  /** Endings of plural nouns: "3 ticket[s]". */
  pluralEndings: string;
  /** Plural endings that many other words have too. German: "3 Fahrt[en]". */
  weakPluralEndings?: string;
  /** Words with a plural's ending that are no plural: "number 3 [was] paid". */
  notPlurals: string;

  // Numbers in words. These lists are plain, accents do not matter, and a slash parts the forms of one number.

  /** From zero upwards, as far as each number is one word: [zero] [one] [two]. */
  ones: string;
  /** From twenty to ninety, unless `ones` goes that far: [twenty] [thirty]. */
  tens?: string;
  /** From 100 to 900, where each is one word. Spanish: [cien/ciento] [doscientos/doscientas]. */
  hundreds?: string;
  /** 0.5, then 1.5 and 2.5 where each is one word: [half]. */
  halves: string;
  /** By what they add to the next number, or to one. Hindi: "[paune] teen sau" is (3 − ¼) × 100. */
  fractionsBefore?: Record<string, string>;
  /** Words that multiply a number in words, by their factor: "two [dozen]", "two [hundred]". */
  multipliers: Record<number, string>;
  /** Words that multiply digits too, by their factor, with and without accents: "2.5 [million]", "2.5[m]". */
  scales: Record<number, string>;
  /** "eighteen [point] four" */
  point: string;
  /** Skipped within a number: "one and [a] half". */
  fillers: string;
  /** Everyday words of this language that are numbers in another: [once] is eleven in Spanish. */
  falseFriends: string;
  /**
   * The reverse: number words that are words or names in another language. They count only in a text of this
   * language, or beside another of its number words. Hindi: [do] is two in "do sau".
   */
  homographs?: string;
  /** Where numbers are written as one word, the parts that mark such a word. German: "zwei[hundert]elf". */
  compoundJoints?: string;
  /** Forms that are never a part of such a word. German: [eine], or "eineinhalb" would start with it. */
  notInCompounds?: string;

  // Around numbers

  /** Two words of which the second is no number here, without accents. Spanish: [por ciento]. */
  notNumbers?: string;
  /** Number words that mostly count nothing when they stand alone: "the last [one]". */
  ordinaryNumbers: string;
  /** Scales that are also units or everyday words: "5[m] cable", "80 [grand] hotel". */
  doubtfulScales: string;
  /** Plain. Words that only may be a scale, so a typed amount is asked about. Spanish: "20 [lucas]". */
  slangScales?: Record<number, string>;
  /** A scale that can follow another. Spanish: "2 mil [millones]". */
  secondScales?: string;
  /** Short forms to spell out first, as case-sensitive patterns. German: the T of "12 [T]€" becomes "Tsd ". */
  shorthand?: Record<string, string>;
  /** "[minus] 40" */
  minus: string;
  /** "19 [per cent]" */
  percent: string;
  /** "3 hours [and a half]" */
  andAHalf: string;
  /** "half [an] hour", "2 and [a] half" */
  indefiniteArticles: string;
  /** Units that mean one when no number precedes them: "an [hour] and a half". */
  singleUnits: string;
  /** "3 [hours]" */
  hours: string;
  /** "3 [hrs] 30 min" */
  shortHours: string;
  /** "3 h 30 [minutes]" */
  minutes: string;
  /** Other units: "3 [days]", "3 [times]". */
  measures: string;
  /** What goods are counted in: "3 [bags] of cement 21". */
  quantities?: string;
  /** Beside `each`, words that make an amount the price of one: "3 bags, 7 [per] bag". */
  perUnit?: string;
  /** "3 bags [at] 7" */
  beforeUnitPrice?: string;
  /** Before a number of people: "40 [lunch for] 2". */
  beforeHeadCount?: string;

  // Money

  /** Plain. The names of currencies: "12 [bucks]". Signs and codes need no entry. */
  currencies: Partial<Record<CurrencyName, string>>;
  /** Names that are also weights or everyday words: "5 [pounds] flour". */
  doubtfulCurrencies: string;
  /** "[half of] 80" */
  shareOf?: string;
  /** The tax may come on top of the amount: "100 [plus VAT]". */
  withoutTax?: string;
  /** Plain. The hundredth part: "50 [cents]". */
  cents: string;
  /** Between the whole and the cents: "twelve [oh] five". */
  beforeCents: string;
  /** Between a number and its currency. Spanish: "2 millones [de] euros". */
  beforeCurrency?: string;

  // Dates and times, whose digits are no figures

  /** In full and short: "3 [Jan]". */
  months: string;
  /** "[Monday] 14" */
  weekdays: string;
  /** Plain. Names of past days that Intl lacks, by how many days back: [last night]. */
  daysBack?: Record<number, string>;
  /** Before the day of an entry: "lunch 12 [on] Friday". */
  beforeDate?: string;
  /** After it. Hindi: "सोमवार [को]". */
  afterDate?: string;
  /** "May 3[rd]" */
  dayEndings: string;
  /** Endings of ordinals that are not used for days. Spanish: "1[er] trimestre". */
  ordinalEndings?: string;
  /** Before a day that stands alone. Spanish: "el [día] 14". */
  beforeDay?: string;
  /** Before a day that is written with a dot. German: "[am] 3.5." */
  beforeDottedDay?: string;
  /** After such a day. German: "3.5. [bis] 7.5." */
  afterDottedDay?: string;
  /** "3rd [of] May" */
  dayToMonth: string;
  /** Spanish: "mayo [de] 2026". */
  monthToYear?: string;
  /** "[since] 2019" */
  beforeYear: string;
  /** After these, a number that looks like a year is an amount: "[spent] 2019". */
  notBeforeYear: string;
  /** "3 [to] 7 May" */
  until: string;
  /** Between that word and the last day. Spanish: "3 y [el] 7 de mayo". */
  afterUntil?: string;
  /** Plural endings that make the number after a month a count. Spanish: "en mayo 3 factur[as]". */
  pluralEndingsAfterMonth?: string;
  /** "3 [pm]" */
  clock: string;
  /** Before a time that has a `clock` word. German: "[um] 3 Uhr". */
  beforeClock?: string;
  /** What starts like a `clock` word and is none. German: "3 [am Montag]". A date has become ░ by then. */
  notClock?: string;
  /** These alone make a number a time. Spanish: "[a las] 3". */
  atHour?: string;

  // Numbers that name something, or repeat the question

  /** "invoice [no.] 12" */
  numberSigns: string;
  /** "[week] 12", "[step] 2" */
  numbered: string;
  /** After an ordinal that is written with a dot. German: "3. [Quartal]". */
  afterDottedOrdinal?: string;
  /** "[form] 941" */
  forms: string;
  /** The usual lengths of a period or a ranking: "the last [thirty] days". */
  lengths: string;
  /** "the [last] 30 days" */
  beforePeriod: string;
  /** "the last 30 [days]" */
  periods: string;
  /** "[top] 5" */
  beforeRanking: string;
  /** "the 5 [biggest]", "3 [options]" */
  afterRanking: string;
  /** The rest of the line is an example: "for [example], taxi 12". */
  examples: string;
  /** "Please pay [within] 7 days" */
  within: string;
  /** "Please pay within 7 [days]" */
  daysAndWeeks: string;
  /** Words that make a sentence a request: "[Please] pay within 7 days". */
  requests: string;
  /** The same, if a colon or a quotation follows: "[like]: taxi 12". */
  like: string;
  /** The next quotation is something to type: "[try] 'taxi 12'". */
  beforeQuotedExample: string;

  // What a figure in a reply says

  /** What the books hold: "3 [invoices]". */
  records: string;
  /** "you [spent] 40" */
  beforeResult: string;
  /** Some of the rows: "[of which] 2". */
  beforePart: string;
  /** "2 [of] them", "2 [are] overdue" */
  afterPart: string;
  /** "[those] 2" */
  definiteArticles: string;
  /** "[roughly] 1,200" */
  about: string;
  /** "[more than] 1,200" */
  over: string;
  /** "[nearly] 1,200" */
  under: string;
  /** "[none] is over 72" */
  negations: string;
  /** Between `about`, `over` or `under` and the number. Spanish: "cerca [de] [los] 1.200". */
  afterHedge?: string;

  // Whether a reply says that something was saved, changed, deleted or sent

  claims: Claims;
  /** A sentence that opens with one states nothing: "[Once] it is saved, you can undo it". */
  conditions: string;
  /** With `here`, only the answer is done: "[Done], here is the total". */
  ready: string;
  /** "Done, [here] is the total" */
  here: string;
  /** Signs that a clause describes the books as they were, such as a time or an author: "it was sent [yesterday]". */
  history: string;
  /** Plurals after a number that count no records: "12 [dollars]". */
  moneyPlurals: string;

  // Voice notes

  /**
   * What a transcriber invents for silence, having learned from subtitles: [thanks for watching].
   * Each is a regular expression in lower case, with plain spaces and no punctuation.
   */
  silencePhrases?: string[];
}

/**
 * `active` and `passive` are regular expressions, each tried on one clause. In them `{done}` stands for any word of
 * `done`, and `«is are»` for any one whole word of that list.
 */
export interface Claims {
  /** Languages that share participles name one family, so that a denial in one is no claim in the other. */
  family: string;
  /** [saved], [deleted] */
  done: string;
  /** The speaker says that they did it: [I have saved]. */
  active: string[];
  /** Nobody is named, so the same words can describe records that were there before: [has been saved]. */
  passive: string[];
  /** Before or within the claim, these make it a denial, a condition or a plan: "[nothing] was saved". */
  unreal: string;
}

/** `sterling` is the British pound alone, and `pound` any. */
export type CurrencyName =
  | 'dollar'
  | 'peso'
  | 'euro'
  | 'sterling'
  | 'pound'
  | 'real'
  | 'yen'
  | 'yuan'
  | 'rupee'
  | 'franc'
  | 'krona'
  | 'sol'
  | 'zloty'
  | 'naira';
