import { z } from 'zod';
import { defineAction } from '../actions/action.js';
import { readBytes, storeFile } from '../files/store.js';
import { say } from '../i18n/translate.js';
import { Refusal } from '../refusal.js';
import { runParser, SandboxError } from '../sandbox/run.js';
import { oneLine } from '../tables/display.js';
import { resolveFile } from '../tables/links.js';
import { TEXTS } from '../texts.js';

export const installFont = defineAction({
  name: 'install_font',
  description: 'Adds a font file that was sent, for a script that invoices and charts cannot print.',
  input: z.object({ file_id: z.int32() }),
  roles: ['admin'],
  risk: 'approval',
  isForChat: true,
  async run(ctx, input) {
    const id = await resolveFile(ctx, String(input.file_id));
    const { name } = await ctx.tx.file.findUniqueOrThrow({ where: { id }, select: { name: true } });
    const what = say(ctx.actor.locale, TEXTS.fonts.title);
    const card = {
      done: say(ctx.actor.locale, TEXTS.cards.saved, { what }),
      proposal: say(ctx.actor.locale, TEXTS.cards.save, { what }),
      lines: [oneLine(name)],
    };
    return { data: {}, card, plan: { id, name, card } };
  },
  async complete({ db, transact, actor, signal }, { id, name, card }) {
    const bytes = await readBytes(db, id);
    const codePoints = await runParser<number[]>(new URL('./inspect.js', import.meta.url), bytes, { signal }).catch(
      (error) => {
        if (!(error instanceof SandboxError)) throw error;
        throw Refusal.plain('invalid', say(actor.locale, TEXTS.fonts.unusable), 'file_id');
      },
    );
    await transact(async (tx) => {
      // A copy that nobody owns outlasts the erasure of whoever sent it.
      const { fileId } = await storeFile(tx, null, { name, mimeType: 'application/font-sfnt', bytes });
      await tx.font.createMany({ data: [{ fileId, codePoints }], skipDuplicates: true });
    });
    return { data: { characters: codePoints.length }, card };
  },
});
