// Quick commands, which work without a model.

import { SIGN_IN_MINUTES, SIGN_IN_PATH } from '../auth/sign-ins.js';
import { idAfter, keywords } from '../i18n/keywords.js';
import { say } from '../i18n/translate.js';
import { voiceCommand } from '../messaging/voice/setting.js';
import { TEXTS } from '../texts.js';
import type { Command } from './assistant.js';

export const STANDARD_COMMANDS: Command[] = [
  {
    names: keywords(TEXTS.commands.undoName),
    help: TEXTS.commands.undo,
    section: 'entries',
    // "/undo 12" must not take back some other change than the one that was meant.
    read: (text) => (text ? undefined : { action: 'undo', input: {} }),
  },
  // Saving a fact has no undo, so a wrong one must be removable without the model that got it wrong.
  {
    names: keywords(TEXTS.commands.factsName),
    help: TEXTS.commands.facts,
    read(text) {
      if (!text) return { action: 'list_facts', input: {} };
      const id = idAfter(TEXTS.commands.factsForget, text);
      return id === undefined ? undefined : { action: 'forget_fact', input: { id } };
    },
  },
  voiceCommand,
  {
    names: keywords(TEXTS.commands.consoleName),
    help: TEXTS.commands.console,
    section: 'admin',
    read(_text, { kind, role, locale }, { consoleUrl }) {
      if (kind !== 'user' || role !== 'admin') return { reply: { text: say(locale, TEXTS.console.forAdmins) } };
      if (!consoleUrl) return { reply: { text: say(locale, TEXTS.console.notPublished) } };
      const words = say(locale, TEXTS.console.link, { minutes: SIGN_IN_MINUTES });
      return { reply: { text: `${words}\n${new URL(SIGN_IN_PATH, consoleUrl)}`, signIn: true } };
    },
  },
];
