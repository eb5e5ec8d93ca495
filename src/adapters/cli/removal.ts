import { createInterface } from 'node:readline/promises';
import { Option } from 'commander';
import type { Books } from '../../app/books.js';
import type { Done } from '../../core/actions/action.js';
import { UserError } from '../../core/errors.js';

export const yesOption = (): Option => new Option('--yes', 'do not ask, even if something depends on it');

/** First names what the action would stop. Only a terminal is then asked, so that a script goes on. */
export async function operateRemoval(books: Books, action: string, input: object, isConfirmed = false): Promise<Done> {
  const [{ previewDependents }, { operatorOf }] = await Promise.all([
    import('../../app/dependents.js'),
    import('../../core/auth/users.js'),
  ]);
  const dependents = await previewDependents(books, operatorOf((await books.appContext()).business), action, input);
  for (const line of dependents) console.error(line);
  if (dependents.length > 0 && !isConfirmed && process.stdin.isTTY && process.stderr.isTTY) {
    const terminal = createInterface({ input: process.stdin, output: process.stderr });
    const answer = await terminal.question('Go on? [y/N] ').catch(() => '');
    terminal.close();
    if (!/^y(es)?$/i.test(answer.trim())) throw new UserError('Nothing was changed.');
  }
  return books.operate(action, input);
}
