// Hindi in Devanagari and in Latin letters, as people type it. A model wrote it, and no native speaker has checked it.
import type { WordList } from './word-list.js';

/** "Gave", "took" and "went" after a verb's stem say that it is complete. With "jaa…" next, it is yet to happen. */
const COMPLETE = '«(?:दि|लि|कि)(?:या|ए|ये) दीं? लीं? गया ग[एई]ं? गय[ेी] चुक[ाीे] (?:di|li|ki|ga)(?:ya|ye|yi) di li gai»';
const NOT_YET = '(?! (?:जा|ja|«होगा होगी होता hoga hogi hota»))';

export const hi: WordList = {
  templateLanguage: 'hi',
  common: `है हैं था का की के को में से ने पर और मैंने आपने आपका यह लिए दिया दिए रुपये रुपए खर्च कुल नहीं
    hai hain tha ka ki ke ko aur maine aapne aapka liye diya diye mila mile rupaye rupay kharcha? nahin? kitna`,
  greetings: 'नमस्ते नमस्कार सुप्रभात namaste namaskar',
  // No "and" stands within a number, so "do sau aur teen sau" is two.
  and: '',
  each: 'प्रत्येक हरेक हर_एक दोनों har_ek dono',
  also: 'और तथा aur',
  pluralEndings: '',
  notPlurals: '',

  ones: `शून्य/shunya एक/ek दो/do तीन/teen चार/chaar/char पाँच/पांच/paanch/panch छह/छः/छ/छे/chhe/chhah/che सात/saat/sat
    आठ/aath नौ/nau
    दस/das ग्यारह/gyarah/gyara बारह/barah/baarah/bara तेरह/terah चौदह/chaudah/chauda पंद्रह/पन्द्रह/pandrah/pandra
    सोलह/solah सत्रह/सतरह/satrah अठारह/अट्ठारह/atharah/athara उन्नीस/unnis/unnees
    बीस/bees इक्कीस/ikkis/ikkees बाईस/बाइस/bais/baais तेईस/तेइस/teis चौबीस/chaubis/chaubees
    पच्चीस/पचीस/pachchis/pachis/pachees/pacchis छब्बीस/chhabbis/chabbis सत्ताईस/सत्ताइस/sattais
    अट्ठाईस/अट्ठाइस/अठाईस/atthais/athais उनतीस/उन्तीस/untis/untees
    तीस/tees इकतीस/इकत्तीस/iktis/ikattis बत्तीस/battis तैंतीस/taintis चौंतीस/chauntis पैंतीस/paintis/paintees
    छत्तीस/chhattis/chattis सैंतीस/saintis अड़तीस/adtis/artis उनतालीस/उनचालीस/untalis
    चालीस/chalis/chaalis/chalees इकतालीस/iktalis बयालीस/bayalis तैंतालीस/taintalis चौवालीस/चवालीस/chauvalis/chawalis
    पैंतालीस/paintalis छियालीस/छयालीस/chhiyalis सैंतालीस/saintalis अड़तालीस/adtalis/artalis उनचास/unchas
    पचास/pachas/pachaas इक्यावन/ikyavan/ikyawan बावन/bavan/bawan तिरपन/तिरेपन/tirpan चौवन/chauvan/chauwan पचपन/pachpan
    छप्पन/chhappan/chappan सत्तावन/sattavan/sattawan अट्ठावन/अठावन/atthavan/athawan उनसठ/unsath
    साठ/saath/sath इकसठ/iksath बासठ/basath तिरसठ/तिरेसठ/tirsath चौंसठ/chaunsath पैंसठ/painsath छियासठ/chhiyasath
    सड़सठ/सरसठ/sadsath/sarsath अड़सठ/adsath/arsath उनहत्तर/unhattar
    सत्तर/sattar इकहत्तर/ikhattar बहत्तर/bahattar तिहत्तर/tihattar चौहत्तर/chauhattar पचहत्तर/pachhattar/pachattar
    छिहत्तर/chhihattar सतहत्तर/sathattar अठहत्तर/athhattar उन्यासी/उनासी/unyasi/unasi
    अस्सी/assi इक्यासी/ikyasi बयासी/bayasi तिरासी/tirasi चौरासी/chaurasi पचासी/pachasi छियासी/chhiyasi
    सत्तासी/सतासी/sattasi अट्ठासी/अठासी/atthasi/athasi नवासी/navasi/nawasi
    नब्बे/nabbe इक्यानवे/इक्यानबे/ikyanve बानवे/बानबे/banve तिरानवे/तिरानबे/tiranve चौरानवे/चौरानबे/chauranve
    पचानवे/पंचानवे/पचानबे/pachanve छियानवे/छियानबे/chhiyanve सत्तानवे/सत्तानबे/sattanve अट्ठानवे/अट्ठानबे/atthanve
    निन्यानवे/निन्यानबे/ninyanve`,
  halves: 'आधा/आधी/आधे/aadha/aadhi/aadhe/adha डेढ़/dedh/derh ढाई/अढ़ाई/dhai/dhaai/adhai',
  fractionsBefore: {
    '-0.25': 'पौने पौना पौन paune pauna paun pone',
    '0.25': 'सवा sawa sava',
    '0.5': 'साढ़े साढे साड़े saadhe sadhe saade sade sarhe',
  },
  multipliers: { 12: 'दर्जन darjan' },
  scales: {
    100: 'सौ sau',
    1000: 'हज़ार हजार hazaar hazar hajaar hajar',
    100000: 'लाख lakh laakh',
    10000000: 'करोड़ करोड crore karod karor',
    1000000000: 'अरब',
  },
  point: 'दशमलव पॉइंट dashamlav',
  fillers: '',
  falseFriends: '',
  homographs: `ek do teen char panch che saat sat nau das bara bees bais teis tees artis saath sath sattar assi adha pone
    sawa sava sade saade sau hajar`,

  // "Do" is also "give", which ends most requests, and "saath" is also "with".
  notNumbers: `(?:कर|दे|भेज|लिख|जोड़|डाल|बना|बता|दिखा|हटा|बदल|रहने)_दो
    (?:kar|de|bhej|likh|jod|daa?l|bana|bata|dikha|hata|badal|rehne)_do (?:ke|mere|uske|apne|ek)_saa?th`,
  ordinaryNumbers: 'एक दो आध[ाीे] अरब ek do aa?dh[aie] saa?th',
  doubtfulScales: 'sau hajar अरब',
  slangScales: { 100: 'सैकड़ा', 100000: 'पेटी peti', 10000000: 'खोखा khokha' },
  minus: 'माइनस',
  percent: 'प्रतिशत फ़?ीसदी परसेंट pratishat',
  andAHalf: '',
  indefiniteArticles: '',
  singleUnits: '',
  hours: 'घंट[ाे] घण्ट[ाे] घंटों ghant[ae]',
  shortHours: '',
  minutes: 'मिनट',
  measures: 'दिन बार baar',
  quantities: 'किलो लीटर मीटर बोरी पैकेट पीस नग लोग',
  perUnit: 'प्रति के_भाव के_हिसाब prati ke_bhaa?v ke_hisaa?b',

  currencies: {
    dollar: 'डॉलर',
    euro: 'यूरो',
    pound: 'पाउंड',
    rupee: 'रुपया रुपये रुपए रुपयों रूपये रूपए रु रु. रु॰ rupaya rupaye rupay rupaiye rupye',
  },
  doubtfulCurrencies: '',
  withoutTax: String.raw`(?:प्लस|बिना)_(?:जीएसटी|gst|टैक्स) (?:जीएसटी|gst|टैक्स)_(?:अलग|alag) (?<=\+_?)जीएसटी`,
  cents: 'पैसे पैसा paise',
  beforeCents: 'और aur',

  months: `जनवरी फ़?रवरी मार्च अप्रैल मई जून जुलाई अगस्त सित(?:ं|म्)बर अक्[टत]ूबर नव(?:ं|म्)बर दिस(?:ं|म्)बर
    (?:जन|फ़?र|जुल|अग|सित|अक्[टत]ू|नव|दिस)॰`,
  weekdays: 'सोमवार मंगलवार बुधवार गुरुवार शुक्रवार शनिवार रविवार',
  // "Kal" is tomorrow too, but an entry tells of the past.
  daysBack: { 0: 'आज_सुबह aaj aaj_subah', 1: 'कल_रात कल_शाम kal kal_raat kal_shaam', 2: 'parso' },
  beforeDate: 'पिछले pichh?le',
  afterDate: 'को ko',
  dayEndings: '',
  ordinalEndings: 'वाँ वां वीं वें',
  dayToMonth: '',
  beforeYear: 'साल वर्ष सन्? saal',
  notBeforeYear: 'कुल कुल: खर्च kul',
  until: 'से',
  clock: 'बजे baje तारीख़? taa?r(?:ee|i)kh',

  numberSigns: String.raw`नंबर नं\.? क्रमांक संख्या`,
  numbered: 'सप्ताह तिमाही चरण विकल्प',
  forms: 'फ़?ॉर्म धारा',
  lengths: 'दो तीन चार पा[ँं]च छह सात दस बारह तीस',
  beforePeriod: 'पिछले अगले पहले इन pichh?le agle',
  periods: 'घंटों दिन दिनों हफ़?्त(?:े|ों) महीन(?:े|ों) साल सालों dino haft[eo] mahin[eo]',
  beforeRanking: 'टॉप शीर्ष',
  afterRanking: 'सबसे तरीक़?े विकल्प sabse',
  within: 'अगले कृपया',
  daysAndWeeks: 'दिन दिनों हफ़?्त(?:े|ों)',
  requests: 'कृपया अनुरोध निवेदन kripya',
  examples: 'उदाहरण मसलन',
  like: 'जैसे jaise',
  beforeQuotedExample: 'लिखें लिखिए कहें',

  records: `ख़?र्च(?:े|ों)? बिल(?:ों)? इनवॉइस चालान ग्राहक(?:ों)? एंट्री रिकॉर्ड भुगतान रसीद(?:ें)? ऑर्डर लेन-?देन kharche
    grahak`,
  beforeResult: 'कुल बाक़?ी बक़?ाया kul baa?ki',
  beforePart: 'इनमें_से उनमें_से जिनमें_से inme_se',
  afterPart: '',
  definiteArticles: 'ये वे इन उन',
  about: 'लगभग क़?रीब तक़?रीबन lagbhag kareeb',
  // These follow the number in Hindi, so such a figure has to be exact.
  over: '',
  under: '',
  negations: 'नहीं nahin?',

  claims: {
    family: 'hindi',
    done: `सेव दर्ज नोट रिकॉर्ड बुक अपडेट डिलीट रद्द कैंसल जारी ठीक ऐड जोड़ा? जोड़[ेी] लिखा? बदला? हटा(?:या)? मिटा(?:या)?
      भेजा? भेज[ेी] बना(?:या)? बन जुड़ सहेजा? चढ़ा save darj note record book update delete cancel add jod likh badal hata
      bhej bana ban`,
    active: [
      `«मैंने हमने maine humne» .*{done}(?: «कर kar»)?(?: ${COMPLETE}| «है हैं की hai»|$)${NOT_YET}`,
      `{done}(?: «कर kar»)? «(?:दि|लि)(?:या|ए|ये) दीं? लीं? (?:di|li)(?:ya|ye) di li»(?! «गया ग[एई] gaya था थी थे tha»)${NOT_YET}`,
      '^(?:काम |kaam )?«हो_गया कर_दिया ho_gaya kar_diya»(?: «है hai»)?$',
    ],
    passive: [`{done}(?: «कर हो kar ho»)?(?: ${COMPLETE}){1,2}(?: «है हैं hai hain»)?(?:$|:)`],
    unreal: 'नहीं न मत अगर यदि जब आपने nahin? agar jab aapne',
  },
  conditions: 'अगर यदि जब जैसे_ही agar jab',
  ready: 'हो_गया ho_gaya',
  here: 'यह_रहा ये_रहे yeh?_raha',
  history: 'कल परसों पिछल[ेी] पहले अब_तक इस_(?:महीने|हफ़?्ते|साल) कुल औसत द्वारा kal pichh?le pehle ab_tak kul',
  moneyPlurals: '',
  silencePhrases: ['(वीडियो )?देखने के लिए (धन्यवाद|शुक्रिया)', '(चैनल को )?सब्सक्राइब (करें|कीजिए|करो)'],
};
