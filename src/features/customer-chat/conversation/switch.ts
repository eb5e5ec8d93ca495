// Whether customers who write get an answer. An admin's choice goes before the setting CUSTOMER_CHAT.
import { z } from 'zod';
import { type AppContext, defineAction } from '../../../core/actions/action.js';
import type { Command } from '../../../core/agent/assistant.js';
import type { Tx } from '../../../core/db/database.js';
import { fold } from '../../../core/i18n/fold.js';
import { keywords } from '../../../core/i18n/keywords.js';
import { say } from '../../../core/i18n/translate.js';
import { TEXTS } from './texts.js';

declare module '../../../core/feature-hooks.js' {
  interface FeatureState {
    /** The setting CUSTOMER_CHAT. */
    chatsWithCustomers?: boolean;
  }
}

export async function isChatOn(tx: Tx, app: AppContext): Promise<boolean> {
  return (await tx.customerChatSwitch.findFirst())?.isOn ?? app.chatsWithCustomers ?? false;
}

export const setCustomerChat = defineAction({
  name: 'set_customer_chat',
  description: 'Switches on or off that customers who write get answers, such as what they owe.',
  input: z.object({ on: z.boolean() }),
  roles: ['admin'],
  risk: 'write',
  isForChat: true,
  async run({ tx, actor: { locale } }, { on: isOn }) {
    await tx.customerChatSwitch.upsert({ where: { id: 1 }, create: { id: 1, isOn }, update: { isOn } });
    const card = {
      done: say(locale, isOn ? TEXTS.switch.on : TEXTS.switch.off),
      proposal: say(locale, isOn ? TEXTS.switch.turnOn : TEXTS.switch.turnOff),
      lines: isOn ? [say(locale, TEXTS.switch.terms)] : [],
    };
    return { data: { on: isOn }, card, approver: isOn ? 'asker' : undefined };
  },
});

export const chatCommand: Command = {
  names: keywords(TEXTS.commands.chatName),
  help: TEXTS.commands.chat,
  section: 'admin',
  read(text) {
    const on = keywords(TEXTS.commands.on).includes(fold(text));
    return on || keywords(TEXTS.commands.off).includes(fold(text))
      ? { action: setCustomerChat.name, input: { on } }
      : undefined;
  },
};
