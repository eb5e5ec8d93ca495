// Many verdicts as one change, which one undo takes back.
import { z } from 'zod';
import { defineAction } from '../../../core/actions/action.js';
import { say } from '../../../core/i18n/translate.js';
import { TEXTS } from '../texts.js';
import { decideBankLine, reviewRecords } from './decide.js';

/** `match` names the match that was shown, so that no other is taken. */
const shown = { match: z.string().optional() };
export const verdictInput = z.union([
  z.object({ line: decideBankLine.input, ...shown }),
  z.object({ records: reviewRecords.input, ...shown }),
]);
export type Verdict = z.infer<typeof verdictInput>;

export const MAX_VERDICTS = 50;

export const decideItems = defineAction({
  name: 'decide_review_items',
  description: 'Decides several items of the review list, all of them or none.',
  input: z.object({ verdicts: z.array(verdictInput).min(1).max(MAX_VERDICTS) }),
  roles: ['admin'],
  risk: 'write',
  keyNeeds: 'a_person',
  isForChat: true,
  savesForeignText: true,
  async run(ctx, { verdicts }) {
    const lines: string[] = [];
    for (const verdict of verdicts) {
      // A verdict names its record by its first edit, so each has a list of its own.
      const own = { ...ctx, edits: [], picks: { match: verdict.match ?? '' } };
      const { card } = await ('line' in verdict
        ? decideBankLine.run(own, verdict.line)
        : reviewRecords.run(own, verdict.records));
      for (const edit of own.edits) ctx.edits.push(edit);
      lines.push([card?.done, ...(card?.lines ?? [])].join(' · '));
    }
    const done = say(ctx.actor.locale, TEXTS.review.decided, { count: verdicts.length });
    return { data: { decided: verdicts.length }, card: { done, proposal: done, lines } };
  },
});
