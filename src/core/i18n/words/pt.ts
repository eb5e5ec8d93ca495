import type { WordList } from './word-list.js';

export const pt: WordList = {
  templateLanguage: 'pt_BR',
  common: `o os em e com do da das você seus? suas? é são há tem um uma não mês gastou paguei despesas? faturas? foi
    foram`,
  greetings: 'ola oi bom_dia boa_tarde',
  and: 'e',
  each: 'cada amb[oa]s',
  also: '',
  pluralEndings: 's',
  notPlurals: 'das dos nos mais',

  ones: `zero um/uma dois/duas três quatro cinco seis sete oito nove dez onze doze treze catorze/quatorze quinze
    dezesseis/dezasseis dezessete/dezassete dezoito dezenove/dezanove`,
  tens: 'vinte trinta quarenta cinquenta sessenta setenta oitenta noventa',
  hundreds: `cem/cento duzentos/duzentas trezentos/trezentas quatrocentos/quatrocentas quinhentos/quinhentas
    seiscentos/seiscentas setecentos/setecentas oitocentos/oitocentas novecentos/novecentas`,
  halves: 'meio/meia',
  multipliers: { 12: 'dúzia dúzias' },
  scales: { 1000: 'mil', 1000000: 'mi milhão milhao milhões milhoes', 1000000000: 'bi bilhão bilhao bilhões bilhoes' },
  point: 'ponto vírgula',
  fillers: '',
  falseFriends: 'dos doce ten null',

  notNumbers: 'por_cento',
  ordinaryNumbers: 'uma? mei[oa] mil',
  doubtfulScales: 'mi bi',
  minus: 'menos',
  percent: 'por_?cento',
  andAHalf: 'e_mei[oa]',
  indefiniteArticles: '',
  singleUnits: 'hora dia',
  hours: 'horas?',
  shortHours: '',
  minutes: 'minutos',
  measures: 'dias? vezes',

  currencies: {
    dollar: 'dólar dólares dolar dolares',
    peso: 'peso pesos',
    euro: 'euro euros',
    pound: 'libra libras',
    real: 'real reais',
    yen: 'iene ienes',
    rupee: 'rupias',
    franc: 'francos',
  },
  doubtfulCurrencies: 'libras? real',
  cents: 'centavo centavos cêntimos',
  beforeCents: 'com',
  beforeCurrency: 'de',

  months: `jan(?:eiro)? fev(?:ereiro)? mar(?:ço)? abr(?:il)? maio? jun(?:ho)? jul(?:ho)? ago(?:sto)? set(?:embro)?
    out(?!_of)(?:ubro)? nov(?:embro)? dez(?:embro)?`,
  weekdays: '(?:segunda|terça|quarta|quinta|sexta)-feira sábado domingo',
  dayEndings: '',
  beforeDay: 'dia',
  dayToMonth: 'de',
  monthToYear: 'de',
  beforeYear: 'em ano desde',
  notBeforeYear: 'gastou total:',
  until: 'a e até',
  afterUntil: 'dia',
  pluralEndingsAfterMonth: 'as os',
  clock: '',
  atHour: 'às',

  numberSigns: String.raw`n\.?[º°] núm\. número`,
  numbered: 'semana trimestre passo opção',
  forms: 'modelo formul[aá]rio',
  lengths: 'dois duas três quatro cinco seis sete dez doze trinta',
  beforePeriod: 'n?os [uú]ltim[oa]s pr[oó]xim[oa]s primeir[oa]s',
  periods: 'dias semanas meses anos',
  beforeRanking: 'top',
  afterRanking: 'maiores melhores principais coisas opções',
  examples: 'exemplo',
  like: '',
  beforeQuotedExample: 'ex tente escreva',

  records: `despesas? gastos? faturas? clientes? registros? lançamentos? vendas? pagamentos? pedidos? compras? receitas?
    tarefas? projetos?`,
  beforeResult: 'total gastou tem é são foi foram',
  beforePart: 'quais outr[oa]s',
  afterPart: 'del[ae]s estão',
  definiteArticles: '[oa]s es[st]?[ea]s',
  about: String.raw`aprox(?:imadamente|\.)? cerca em_torno por_volta perto uns umas`,
  over: String.raw`mais super\p{L}+ acima pass(?:a|ou)`,
  under: 'quase menos abaixo',
  negations: 'não nenhuma? nada nunca',
  afterHedge: '[nd]?[oa]s? de',

  claims: {
    family: 'iberian',
    done: `(?:guard|regist|registr|anot|cri|atualiz|modific|alter|elimin|apag|envi|cancel|anul|marc|adicion)ad[oa]s?
      (?:cadastr|lanç|grav|program|agend)ad[oa]s? (?:corrig|exclu|remov|revert|emit)[ií]d[oa]s? salv[oa]s?
      desfeit[oa]s?`,
    active: [
      '«(?:salv|guard|regist|registr|anot|adicion|cadastr|lanc|cri|atualiz|alter|mud|apagu|envi|cancel|marqu|agend)ei»',
      '«corrigi excluí removi desfiz reverti emiti»',
      '«acab(?:o|ei)_de» (?:guard|salv|regist|anot|agreg|adicion|cri|ac?tualiz|elimin|apag|exclu|envi)',
      '{done} «com_sucesso»',
      '^«pronto prontinho feito»$',
    ],
    passive: [
      '«foi foram ficou» {done}',
      '«j[aá]_está» «(?:guard|regist|registr|anot|lanç)ad[oa] salv[oa]»$',
      String.raw`^(?:(?!\S+s )\S+ ){0,4}(?=\p{L}+[oa](?!\p{L})){done}(?:$|:| como )`,
    ],
    unreal: 'não nada nenhuma? nunca sem quando assim_que ser[áa]? tem há (?<!(?:ya|já)_)está total',
  },
  conditions: 'se_você quando assim_que',
  ready: 'pronto prontinho',
  here: 'aqui segue',
  history: String.raw`em_\d+ no_dia ontem [nd]?este_m[eê]s passad[oa] últim[oa] pel[oa] em_\p{L}+(?:o|il) que status
    estado cada total m[eé]dio ainda`,
  moneyPlurals: 'euros reais dólares',
  silencePhrases: [
    'obrigad[oa] por assistir(em)?',
    '(se inscreva|inscrevase) no canal',
    'legendas pela comunidade (de )?amaraorg',
  ],
};
