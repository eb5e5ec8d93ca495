// Quick commands: what Kontor offers when there is no model, or the model is away.

import { SIGN_IN_MINUTES, SIGN_IN_PATH } from '../auth/sign-ins.js';
import { fold } from '../i18n/fold.js';
import { phrase, say } from '../i18n/phrase.js';
import type { Command } from './assistant.js';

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

const FORGET = /^(?:forget|olvidar|esquecer|vergessen) +#?(\d{1,9})$/;

export const STANDARD_COMMANDS: Command[] = [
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
