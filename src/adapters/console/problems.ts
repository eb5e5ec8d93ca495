// A refusal as a form shows it: at its field, and in a person's words.
import type { ZodType, z } from 'zod';
import type { Refused } from '../../core/actions/action.js';
import type { PageContext } from './page.js';
import { TEXTS } from './texts.js';

/** What an action's schema finds wrong is worded for programs, so it is said again. Other refusals pass through. */
export function inPlainWords(
  context: PageContext,
  refused: Refused,
  schema: ZodType | undefined,
  input: unknown,
): Refused {
  const issue = refused.code === 'invalid' && schema?.safeParse(input, { reportInput: true }).error?.issues[0];
  return issue ? { ...refused, message: describe(context, issue) } : refused;
}

function describe({ say }: PageContext, issue: z.core.$ZodIssue): string {
  if (String(issue.input ?? '').trim() === '') return say(TEXTS.problems.required);
  if (issue.code === 'too_big') {
    const limit = Number(issue.maximum);
    return say(issue.origin === 'string' ? TEXTS.problems.tooLong : TEXTS.problems.tooLarge, { limit });
  }
  if (issue.code === 'too_small') return say(TEXTS.problems.tooSmall);
  return say(
    issue.code === 'invalid_type' && issue.expected === 'int' ? TEXTS.problems.notWhole : TEXTS.problems.unfit,
  );
}
