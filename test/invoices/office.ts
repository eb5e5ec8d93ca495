// Kontor with its biller, and a way through the door that needs no chat.
import { completeAction, runAction } from '../../src/actions/door.js';
import { biller, owedCommand } from '../../src/assistant/invoices.js';
import { KONTOR } from '../../src/assistant/kontor.js';
import { remindersCommand, runSchedules, scheduler } from '../../src/assistant/schedule.js';
import { findActor } from '../../src/people/users.js';
import type { Installation } from '../support/kontor.js';

export const ASSISTANT = {
  ...KONTOR,
  agents: [...new Set([...KONTOR.agents, biller, scheduler])],
  commands: [...new Set([...KONTOR.commands, owedCommand, remindersCommand])],
  chores: [...new Set([...(KONTOR.chores ?? []), runSchedules])],
};

/** As if the person had given this very command at that moment. */
export async function act(k: Installation, { id }: { id: number }, action: string, input: object, at = Date.now()) {
  const office = await k.kontor.books.office();
  const actor = await findActor(k.db, office.business, id);
  const transact = (work) => k.db.$transaction(work, { maxWait: 60_000, timeout: 60_000 });
  const begun = await transact((tx) => runAction(tx, office, actor, { action, input, at, explicit: true }));
  return completeAction({ office, db: k.db, transact, ask: async () => undefined }, begun);
}

/** The text of each page. */
export async function pagesOf(bytes: Uint8Array): Promise<string[]> {
  const { getDocument } = await import('pdfjs-dist/legacy/build/pdf.mjs');
  const pdf = await getDocument({ data: new Uint8Array(bytes), verbosity: 0 }).promise;
  const pages = [];
  for (let number = 1; number <= pdf.numPages; number++) {
    const { items } = await (await pdf.getPage(number)).getTextContent();
    pages.push(
      items
        .map((item) => item.str)
        .join(' ')
        .replace(/\s+/g, ' '),
    );
  }
  await pdf.destroy();
  return pages;
}
