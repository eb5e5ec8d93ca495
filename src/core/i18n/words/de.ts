import type { WordList } from './word-list.js';

export const de: WordList = {
  templateLanguage: 'de',
  common: `der die das du sie und für von im ist sind hast haben mit den ich es deine? ihre? ausgaben rechnung(?:en)?
    gibt`,
  greetings: 'hallo guten_morgen guten_tag',
  and: 'und',
  each: 'je jeweils jede[mnrs]? beide zweimal',
  also: '',
  pluralEndings: '',
  weakPluralEndings: 'en',
  notPlurals: 'das es wurden haben stehen',

  ones: `null ein/eins/eine/einen/einem/einer zwei/zwo drei vier fünf/fuenf sechs sieben acht neun zehn elf zwölf/zwoelf
    dreizehn vierzehn fünfzehn/fuenfzehn sechzehn siebzehn achtzehn neunzehn`,
  tens: 'zwanzig dreißig vierzig fünfzig/fuenfzig sechzig siebzig achtzig neunzig',
  halves: 'halb/halbe/halben/halbes/einhalb anderthalb',
  multipliers: { 12: 'dutzend', 100: 'hundert' },
  scales: { 1000: 'tausend tsd', 1000000: 'mio million millionen', 1000000000: 'mrd milliarde milliarden' },
  point: 'komma',
  fillers: '',
  falseFriends: 'dez ten um media',
  compoundJoints: 'hundert tausend und einhalb',
  notInCompounds: 'eine einen einem einer',

  ordinaryNumbers: String.raw`ein\p{L}{0,2} halb\p{L}*`,
  doubtfulScales: '',
  shorthand: { '(?<=\\d ?)T(?=€|EUR|CHF)': 'Tsd ' },
  minus: 'minus',
  percent: 'prozent',
  andAHalf: '',
  indefiniteArticles: 'eine?',
  singleUnits: 'kilo',
  hours: 'stunden?',
  shortHours: String.raw`std\.?`,
  minutes: 'minuten',
  measures: 'tagen? mal',

  currencies: { dollar: 'dollar', euro: 'euro', pound: 'pfund', rupee: 'rupien', franc: 'franken', krona: 'kronen' },
  doubtfulCurrencies: 'pfund',
  cents: 'cent rappen',
  beforeCents: '',

  months: `jan(?:uar)? jänner feb(?:ruar)? märz? mrz apr(?:il)? mai juni? juli? aug(?:ust)? sept?(?:ember)? okt(?:ober)?
    nov(?:ember)? dez(?:ember)?`,
  weekdays: '',
  dayEndings: '',
  beforeDottedDay: 'am vom zum bis seit ab dem den der',
  afterDottedDay: 'bis',
  dayToMonth: '',
  beforeYear: 'jahr seit',
  notBeforeYear: 'gesamt: summe:',
  until: 'bis und',
  afterUntil: 'zum dem',
  pluralEndingsAfterMonth: 'en',
  clock: 'uhr',
  beforeClock: 'um',
  notClock: String.raw`am_(?:[\d░]|\p{L}+tag|mittwoch)\p{L}*`,

  numberSigns: String.raw`nr\.? nummer`,
  numbered: 'kw woche quartal schritt option',
  afterDottedOrdinal: 'quartal halbjahr platz stelle woche',
  forms: 'formular',
  lengths: 'zwei drei vier fünf sechs sieben zehn zwölf dreißig',
  beforePeriod: 'den letzten? nächsten? vergangenen ersten',
  periods: 'tagen? wochen monaten? jahren?',
  beforeRanking: 'top',
  afterRanking: 'größten höchsten besten dinge möglichkeiten',
  examples: String.raw`z\._?b beispiel\p{L}*`,
  like: '',
  beforeQuotedExample: String.raw`schreib\p{L}*`,

  records: `ausgaben? einnahmen? rechnung(?:en)? kunden? eintrag einträgen? buchung(?:en)? zahlung(?:en)? belegen?
    aufgaben?`,
  beforeResult: 'insgesamt hast hat ist sind war waren beträgt',
  beforePart: 'davon anderen ersten letzten',
  afterPart: 'davon sind',
  definiteArticles: 'die den diese[nr]?',
  about: String.raw`rund etwa ungefähr circa ca\.`,
  over: 'über mehr_als gut',
  under: 'knapp fast unter',
  negations: 'nicht nichts keine[rs]? kein nie',
  afterHedge: 'die den',

  claims: {
    family: 'german',
    done: `gespeichert gebucht verbucht erfasst eingetragen angelegt erstellt hinzugefügt notiert geändert aktualisiert
      korrigiert gelöscht entfernt storniert rückgängig_gemacht gesendet versendet verschickt geschickt markiert
      umbenannt`,
    active: [
      '(?:«ich_habe? habe?_ich»|^habe?) .*{done}',
      String.raw`«erfolgreich soeben jetzt nun» (?:\S+ ){0,3}{done}`,
      '^(?:alles |ist )?(?:erledigt|fertig)$',
    ],
    passive: ['«wurden?» .*{done}', String.raw`^(?!als )(?:\S+ ){0,4}{done}(?:$|:)`],
    unreal: String.raw`nicht nichts kein\p{L}* nie wenn sobald falls ob wird werden soll kann du hast haben sind
      insgesamt`,
  },
  conditions: 'wenn sobald falls',
  ready: 'fertig',
  here: 'hier',
  history: String.raw`am_\d+ gestern bisher zuletzt letzte\p{L}? diese[nm]_monat im_(?!system)\p{L}+ bereits status
    jede[rs]? summe durchschnitt\p{L}* noch`,
  moneyPlurals: '',
  silencePhrases: [
    '(vielen dank|danke) fürs zuschauen',
    'untertitel der amaraorggemeinschaft',
    'untertitel(ung)? (im auftrag )?des zdf( für funk)?( \\d{4})?',
    'untertitel von stephanie geiges',
    '(copyright )?(wdr|swr) \\d{4}',
  ],
};
