// Quick commands: what Kontor offers when there is no model, or the model is away.

import type { ActionCall } from '../actions/action.js';
import { SIGN_IN_MINUTES, SIGN_IN_PATH } from '../auth/sign-ins.js';
import { takeAmount } from '../i18n/amount.js';
import { fold } from '../i18n/fold.js';
import { formatMoney } from '../i18n/format.js';
import { type Phrase, phrase, say } from '../i18n/phrase.js';
import type { Command } from './assistant.js';

const WHICH_AMOUNT = phrase(
  'Which amount do you mean?',
  '¿Qué importe quieres decir?',
  'Qual valor você quis dizer?',
  'Welchen Betrag meinst du?',
);

const CONSOLE = {
  link: phrase(
    'This link opens the console as you. It works once, for {minutes} minutes. Do not pass it on.',
    'Este enlace abre la consola en tu nombre. Sirve una vez, durante {minutes} minutos. No lo reenvíes.',
    'Este link abre o console em seu nome. Ele vale uma vez, por {minutes} minutos. Não o repasse.',
    'Dieser Link öffnet die Konsole in deinem Namen. Er gilt einmal, {minutes} Minuten lang. Gib ihn nicht weiter.',
  ),
  forAdmins: phrase(
    'The console is for admins only.',
    'La consola es solo para administradores.',
    'O console é só para administradores.',
    'Die Konsole ist nur für Admins.',
  ),
  notPublished: phrase(
    'The console has no public address (CONSOLE_URL). On the computer that runs Kontor, open it with: kontor console',
    'La consola no tiene dirección pública (CONSOLE_URL). En el equipo donde corre Kontor, ábrela con: kontor console',
    'O console não tem endereço público (CONSOLE_URL). No computador que executa o Kontor, abra-o com: kontor console',
    'Die Konsole hat keine öffentliche Adresse (CONSOLE_URL). Öffne sie auf dem Rechner, auf dem Kontor läuft, mit: kontor console',
  ),
};

const PERIODS: Record<string, string[]> = {
  this_month: ['', 'month', 'mes', 'monat'],
  today: ['hoy', 'hoje', 'heute'],
  this_week: ['week', 'semana', 'woche'],
  this_quarter: ['quarter', 'trimestre', 'quartal'],
  this_year: ['year', 'ano', 'jahr'],
  last_month: ['mes pasado', 'mes passado', 'letzter monat'],
};
const PERIOD = /^(today|yesterday|(this|last)_(week|month|quarter|year)|[12]\d{3}(-(0[1-9]|1[0-2]|Q[1-4]))?)$/;
const FORGET = /^(?:forget|olvidar|esquecer|vergessen) +#?(\d{1,9})$/;

function entry(table: string, names: string[], help: Phrase): Command {
  return {
    names,
    help,
    read(text, { locale }, { business }) {
      const taken = takeAmount(text, locale, business.currency);
      if (taken.kind === 'none' || (taken.kind === 'amount' && Number(taken.amount) === 0)) return undefined;
      const { currency, rest } = taken;
      const add = (amount: string): ActionCall => ({
        action: `add_${table}`,
        input: { gross_amount: amount, currency, description: rest || null },
      });
      if (taken.kind === 'amount') return add(taken.amount);
      const options = taken.amounts.map((amount) => ({ ...add(amount), title: formatMoney(amount, currency, locale) }));
      return { question: say(locale, WHICH_AMOUNT), options };
    },
  };
}

export const COMMANDS: Command[] = [
  entry(
    'expense',
    ['expense', 'gasto', 'despesa', 'ausgabe'],
    phrase(
      '/expense 12.50 lunch – money paid out',
      '/expense 12,50 comida – un gasto',
      '/expense 12,50 almoço – uma despesa',
      '/expense 12,50 Mittagessen – eine Ausgabe',
    ),
  ),
  entry(
    'revenue',
    ['revenue', 'ingreso', 'receita', 'einnahme'],
    phrase(
      '/revenue 900 workshop – money received',
      '/revenue 900 taller – un ingreso',
      '/revenue 900 oficina – uma receita',
      '/revenue 900 Workshop – eine Einnahme',
    ),
  ),
  {
    names: ['report', 'informe', 'relatorio', 'bericht'],
    help: phrase(
      '/report – this month, or add today, week, year or last month',
      '/report – este mes, o añade hoy, semana, año o mes pasado',
      '/report – este mês, ou acrescente hoje, semana, ano ou mês passado',
      '/report – dieser Monat, oder ergänze heute, Woche, Jahr oder letzter Monat',
    ),
    read(text) {
      const words = fold(text).replace(/\s+/g, ' ');
      const named = Object.entries(PERIODS).find(([, names]) => names.includes(words))?.[0];
      const period = named ?? words.replace(' ', '_').replace('-q', '-Q');
      return PERIOD.test(period) ? { action: 'report', input: { period } } : undefined;
    },
  },
  {
    names: ['undo', 'deshacer', 'desfazer', 'ruckgangig'],
    help: phrase(
      '/undo – take back your last change',
      '/undo – deshace tu último cambio',
      '/undo – desfaz sua última alteração',
      '/undo – nimmt deine letzte Änderung zurück',
    ),
    // "/undo 12" must not take back some other change than the one that was meant.
    read: (text) => (text ? undefined : { action: 'undo', input: {} }),
  },
  // A fact has no undo, so one that a model got wrong must be able to go without that model's help.
  {
    names: ['facts', 'datos', 'fatos', 'merksatze'],
    help: phrase(
      '/facts – what I remember, or add forget 3',
      '/facts – lo que recuerdo, o añade olvidar 3',
      '/facts – o que eu lembro, ou acrescente esquecer 3',
      '/facts – was ich mir gemerkt habe, oder ergänze vergessen 3',
    ),
    read(text) {
      if (!text) return { action: 'list_facts', input: {} };
      const id = FORGET.exec(fold(text))?.[1];
      return id ? { action: 'forget_fact', input: { id: Number(id) } } : undefined;
    },
  },
  {
    names: ['console', 'consola', 'konsole'],
    help: phrase(
      '/console – for admins: a link to the console',
      '/console – para administradores: un enlace a la consola',
      '/console – para administradores: um link para o console',
      '/console – für Admins: ein Link zur Konsole',
    ),
    read(_text, { kind, role, locale }, { consoleUrl }) {
      if (kind !== 'user' || role !== 'admin') return { reply: { text: say(locale, CONSOLE.forAdmins) } };
      if (!consoleUrl) return { reply: { text: say(locale, CONSOLE.notPublished) } };
      const words = say(locale, CONSOLE.link, { minutes: SIGN_IN_MINUTES });
      return { reply: { text: `${words}\n${new URL(SIGN_IN_PATH, consoleUrl)}`, signIn: true } };
    },
  },
];
