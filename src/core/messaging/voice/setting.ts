// Each person chooses whether their voice notes are answered by one.
import { z } from 'zod';
import { defineAction } from '../../actions/action.js';
import type { Command } from '../../agent/assistant.js';
import { ROLES } from '../../auth/actor.js';
import { fold } from '../../i18n/fold.js';
import { keywords } from '../../i18n/keywords.js';
import { say } from '../../i18n/translate.js';
import { Refusal } from '../../refusal.js';
import { TEXTS } from '../../texts.js';

export const setVoiceReplies = defineAction({
  name: 'set_voice_replies',
  description: "Turns on or off spoken answers to this user's voice notes.",
  input: z.object({ on: z.boolean() }),
  roles: ROLES,
  risk: 'write',
  keyNeeds: 'a_person',
  isForChat: true,
  async run({ tx, actor: { userId, locale }, canSpeak }, { on }) {
    if (userId === null) throw new Refusal('invalid', 'Only a user has settings of their own.');
    if (on && !canSpeak) throw Refusal.plain('invalid', say(locale, TEXTS.voice.notSetUp));
    await tx.user.update({ where: { id: userId }, data: { voiceReplies: on } });
    const what = say(locale, on ? TEXTS.voice.on : TEXTS.voice.off);
    const card = { done: what, proposal: say(locale, TEXTS.cards.change, { what }) };
    return { data: { on }, card: { ...card, lines: on ? [say(locale, TEXTS.voice.explained)] : [] } };
  },
});

export const voiceCommand: Command = {
  names: keywords(TEXTS.commands.voiceName),
  help: TEXTS.commands.voice,
  read(text) {
    const on = keywords(TEXTS.commands.voiceOn).includes(fold(text));
    const off = keywords(TEXTS.commands.voiceOff).includes(fold(text));
    return on || off ? { action: setVoiceReplies.name, input: { on } } : undefined;
  },
};
