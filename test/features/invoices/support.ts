// Runs actions without a chat.
import { completeAction, runAction } from '../../../src/core/actions/runner.js';
import { findActor } from '../../../src/core/auth/users.js';
import type { Installation } from '../../support/kontor.js';

const transactIn = (k: Installation) => (work) => k.db.$transaction(work, { maxWait: 60_000, timeout: 60_000 });

/** As if the person had given this very command at that moment. It leaves out the `complete` step, such as a PDF. */
export async function begin(k: Installation, { id }: { id: number }, action: string, input: object, at = Date.now()) {
  const app = await k.kontor.books.appContext();
  const actor = await findActor(k.db, app.business, id);
  return transactIn(k)((tx) => runAction(tx, app, actor, { action, input, at, explicit: true }));
}

export async function finish(k: Installation, begun) {
  const app = await k.kontor.books.appContext();
  return completeAction({ app, db: k.db, transact: transactIn(k), ask: async () => undefined }, begun);
}

export async function act(...args: Parameters<typeof begin>) {
  return finish(args[0], await begin(...args));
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
