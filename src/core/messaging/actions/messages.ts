// A message from a program to a user. It joins the outbox, which owns order, retries and the 24-hour window.
import { z } from 'zod';
import { defineAction, textInput } from '../../actions/action.js';
import { findPerson } from '../../auth/actions/users.js';
import { fullName } from '../../auth/users.js';
import { say } from '../../i18n/translate.js';
import { Refusal } from '../../refusal.js';
import { oneLine } from '../../tables/display.js';
import { TEXTS } from '../../texts.js';
import { compose, composeTemplate } from '../format/compose.js';

export const messageOutput = z.object({
  id: z.guid(),
  user_id: z.int(),
  state: z
    .string()
    .describe('queued, sending, sent, delivered, read, failed or cancelled; or held, until the user writes again'),
  error_code: z.int().nullable().describe("Meta's code for the last failure"),
});

export const sendMessage = defineAction({
  name: 'send_message',
  description: "Sends a text or an approved template to one of Kontor's users on WhatsApp.",
  input: z.object({
    user: textInput.describe('Name, phone or id'),
    text: z.string().trim().min(1).max(4096).nullish().describe("In WhatsApp's markup"),
    template: z
      .strictObject({
        name: z.string().regex(/^[a-z0-9_]{1,512}$/),
        language: z
          .string()
          .regex(/^[a-z]{2,3}(_[A-Z]{2,3})?$/)
          .nullish()
          .describe('en_US, unless given'),
        parameters: z.union([z.array(z.string()).max(50), z.record(z.string(), z.string())]).nullish(),
      })
      .nullish()
      .describe('In place of text. Only a template reaches someone who has not written for 24 hours'),
  }),
  roles: ['admin'],
  risk: 'write',
  async run(ctx, { user: named, text, template }) {
    const { locale } = ctx.actor;
    const [message, ...more] = template
      ? [composeTemplate(template.name, template.language ?? 'en_US', template.parameters ?? [])]
      : compose({ text: text ?? '', listLabel: '' });
    if (!message || (template && text)) throw new Refusal('invalid', 'Give either a text or a template.', 'text');
    if (more.length > 0) throw new Refusal('limit', 'The text is too long for one message.', 'text');
    const user = await findPerson(ctx, named);
    const item = await ctx.tx.outboxItem.create({ data: { userId: user.id, message: { ...message } as object } });
    // The history keeps the card for good, so the message's words stay off it.
    const card = {
      done: say(locale, TEXTS.messages.queued),
      proposal: say(locale, TEXTS.messages.send),
      lines: [oneLine(fullName(user))],
    };
    return { data: toOutput(item), card };
  },
});

export const showMessage = defineAction({
  name: 'show_message',
  description: 'How far a message has got.',
  input: z.object({ id: z.guid() }),
  roles: ['admin'],
  risk: 'read',
  async run({ tx }, { id }) {
    const item = await tx.outboxItem.findUnique({ where: { reference: id } });
    if (!item) throw new Refusal('not_found', 'No message has that id. Old ones are forgotten.', 'id');
    return { data: toOutput(item) };
  },
});

function toOutput(item: {
  reference: string;
  userId: number;
  state: string;
  errorCode: number | null;
}): z.infer<typeof messageOutput> {
  return { id: item.reference, user_id: item.userId, state: item.state, error_code: item.errorCode };
}
