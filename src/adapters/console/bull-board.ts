// Bull Board, for looking only: a job is a wake-up, and there is nothing in one to edit or to run again.
import type { Queue } from 'bullmq';
import type { Express, RequestHandler } from 'express';

/** It is a React app that sets styles inline. */
const POLICY =
  "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; font-src 'self'; " +
  "connect-src 'self'; base-uri 'self'; form-action 'none'; frame-ancestors 'none'";
/** Its page asks Google for a font. */
const OUTSIDE_LINK = /<link href="https?:[^>]*>/g;

export function bullBoard(queue: Queue, path: string): RequestHandler {
  let loading: Promise<Express> | undefined;
  return async (request, response, next) => {
    loading ??= createBoard(queue, path);
    const board = await loading;
    response.set('Content-Security-Policy', POLICY);
    response.render = (view: string, options?: object) =>
      board.render(view, options, (error, page) =>
        error ? next(error) : response.send(page.replace(OUTSIDE_LINK, '')),
      );
    board(request, response, next);
  };
}

async function createBoard(queue: Queue, path: string): Promise<Express> {
  const [{ createBullBoard }, { BullMQAdapter }, { ExpressAdapter }] = await Promise.all([
    import('@bull-board/api'),
    import('@bull-board/api/bullMQAdapter'),
    import('@bull-board/express'),
  ]);
  const serverAdapter = new ExpressAdapter().setBasePath(path);
  const uiConfig = {
    boardTitle: 'Kontor',
    boardLogo: { path: '/console/assets/logo.svg' },
    miscLinks: [{ text: 'Back to the console', url: '/console/queues' }],
    hideDocsLink: true,
    // The embedded database cannot tell its clients apart, and would be shown as having no workers.
    showWorkers: false,
  };
  const queues = [new BullMQAdapter(queue, { readOnlyMode: true, displayName: 'Wake-ups' })];
  createBullBoard({ queues, serverAdapter, options: { uiConfig } });
  return serverAdapter.getRouter().disable('x-powered-by');
}
