import { z } from 'zod';
import { type Card, defineAction, type Outcome } from '../../../core/actions/action.js';
import { readBytes, storeFile } from '../../../core/files/store.js';
import { say } from '../../../core/i18n/translate.js';
import { Refusal } from '../../../core/refusal.js';
import { runParser, SandboxError } from '../../../core/sandbox/run.js';
import { oneLine } from '../../../core/tables/display.js';
import { resolveFile } from '../../../core/tables/links.js';
import { TEXTS as CORE_TEXTS } from '../../../core/texts.js';
import { saveInvoiceSettings } from '../issuer.js';
import { TEXTS } from '../texts.js';

export const setLogo = defineAction({
  name: 'set_logo',
  description: "Puts a picture that was sent on invoices and quotes as the business's logo.",
  input: z.object({ file_id: z.int32().nullable().describe('Null removes the logo') }),
  roles: ['admin'],
  risk: 'approval',
  isForChat: true,
  async run(ctx, { file_id: given }): Promise<Outcome & { plan?: { id: number; card: Card } }> {
    const { cards } = CORE_TEXTS;
    const what = say(ctx.actor.locale, TEXTS.details.logo);
    const [done, proposal] = given === null ? [cards.deleted, cards.delete] : [cards.saved, cards.save];
    const headings = {
      done: say(ctx.actor.locale, done, { what }),
      proposal: say(ctx.actor.locale, proposal, { what }),
    };
    if (given === null) {
      await saveInvoiceSettings(ctx.tx, { logoId: null });
      return { data: {}, card: { ...headings, lines: [] } };
    }
    const id = await resolveFile(ctx, String(given));
    const { name } = await ctx.tx.file.findUniqueOrThrow({ where: { id }, select: { name: true } });
    const card = { ...headings, lines: [oneLine(name)] };
    return { data: {}, card, plan: { id, card } };
  },
  async complete({ db, transact, actor, signal }, { id, card }) {
    const redrawer = new URL('../pdf/logo.js', import.meta.url);
    const bytes = await runParser<Uint8Array>(redrawer, await readBytes(db, id), { signal }).catch((error) => {
      if (!(error instanceof SandboxError)) throw error;
      throw Refusal.plain('invalid', say(actor.locale, TEXTS.details.badLogo), 'file_id');
    });
    await transact(async (tx) => {
      const { fileId } = await storeFile(tx, null, { name: 'logo.png', mimeType: 'image/png', bytes });
      await saveInvoiceSettings(tx, { logoId: fileId });
    });
    return { data: {}, card };
  },
});
