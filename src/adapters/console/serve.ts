// Runs a page for one request: reads its form, submits it, and sends the page that follows.

import { pipeline } from 'node:stream/promises';
import type { Request, RequestHandler, Response } from 'express';
import type { AppServices } from '../../app/services.js';
import { findAction } from '../../core/actions/lookup.js';
import { refused } from '../../core/actions/results.js';
import { isForTheseBooks, readUndoButton, undoButtonId } from '../../core/agent/undo-buttons.js';
import { Prisma } from '../../core/db/generated/client.js';
import { say } from '../../core/i18n/translate.js';
import { Refusal } from '../../core/refusal.js';
import { isLoopback } from '../../dev/simulator/gate.js';
import { mergeEdits } from './edits.js';
import type { ConsoleExtension } from './extension.js';
import { type Banner, frame } from './layout.js';
import { type Answer, answerOnce } from './once.js';
import {
  answerTap,
  type Download,
  doneOrThrow,
  isPicture,
  type Next,
  NotDone,
  type Page,
  type PageContext,
  type View,
} from './page.js';
import { inPlainWords } from './problems.js';
import type { SignedIn } from './sign-in.js';
import { TEXTS } from './texts.js';

/** Any page can offer to undo, and can answer a question from the action runner. */
const COMMON_FORMS: Page['forms'] = { undo, tap: answerTap };

export function serve(services: AppServices, extensions: ConsoleExtension[], page: Page): RequestHandler {
  const slotForms = extensions.map(({ slots }) => page.slot && slots?.[page.slot]?.forms);
  const forms = new Map([COMMON_FORMS, ...slotForms, page.forms].flatMap((each) => Object.entries(each ?? {})));
  const sessions = services.books.prisma.consoleSession;

  return async (request, response) => {
    const signedIn = response.locals as SignedIn;
    const { tokenHash, notice } = signedIn.session;
    const context = await pageContextOf(services, extensions, signedIn, request);
    const hasSimulator = !context.app.business.connectedToMeta && isLoopback(request);

    async function draw(shown: View | Download, banner?: Banner): Promise<Answer> {
      if ('content' in shown) return shown;
      if (notice) await sessions.updateMany({ where: { tokenHash }, data: { notice: Prisma.DbNull } });
      const place = { path: request.path, hasSimulator };
      const told = banner ?? (notice ? await bannerOf(context, notice as unknown as Next) : undefined);
      return { status: response.statusCode, markup: frame(context, place, shown, told) };
    }

    const show = (): Promise<View | Download> =>
      page.show(context).catch((error) => {
        const result = unmet(error);
        response.status(result.status === 'refused' && result.code === 'not_found' ? 404 : 400);
        const body = result.status === 'refused' ? result.message : result.reply.text;
        return { title: context.say(TEXTS.problems.nothingToShow), body };
      });

    async function submit(): Promise<Answer> {
      try {
        const run = forms.get(context.form.intent ?? '');
        if (!run) throw new Refusal('invalid', context.say(TEXTS.problems.noForm));
        if (context.form.intent === 'save' && context.form.shown) {
          await page.show(context);
          if (context.storedFields) mergeEdits(context, context.storedFields);
        }
        const next = await run(context);
        if ('body' in next || 'content' in next) return await draw(next);
        return { to: next.to, text: next.text, changeId: next.changeId };
      } catch (error) {
        const result = unmet(error);
        if (result.status === 'refused') context.problem = { ...result };
        const shown = await show();
        response.status(result.status === 'refused' ? 422 : 200);
        if (result.status !== 'refused') return draw(shown, result.reply);
        const label = context.problem?.shownAt;
        return draw(shown, {
          text: label ? context.say(TEXTS.problems.seeField, { label }) : result.message,
          isProblem: true,
        });
      }
    }

    const answer = await (request.method === 'POST' ? answerOnce(context, tokenHash, submit) : show().then(draw));
    if ('content' in answer) return download(response, answer);
    if ('markup' in answer) return void response.status(answer.status).send(answer.markup);
    const { to = request.originalUrl, ...told } = answer;
    await sessions.updateMany({ where: { tokenHash }, data: { notice: told } });
    response.redirect(303, to);
  };
}

/** A page may stay open while the books are replaced, so its Undo is bound to them as a chat's is. */
async function undo({ ctx, form, perform, say }: PageContext): Promise<Next> {
  const button = readUndoButton(form.key ?? '');
  if (!button || !(await isForTheseBooks(ctx.tx, button)))
    throw new Refusal('conflict', say(TEXTS.problems.otherBooks));
  return perform('undo', { change_ids: button.changeIds });
}

async function bannerOf({ ctx }: PageContext, { text, changeId }: Next): Promise<Banner> {
  return { text, undoId: changeId ? await undoButtonId(ctx.tx, [changeId]) : undefined };
}

/** The refusal or question that an error stands for. Any other error is thrown again. */
function unmet(error: unknown): NotDone['result'] {
  if (error instanceof NotDone) return withButtons(error.result);
  if (error instanceof Refusal) return refused(error);
  throw error;
}

/** The operator has no chat in which a question's answers are stored, so each button carries its own. */
function withButtons(result: NotDone['result']): NotDone['result'] {
  if (result.status !== 'refused' || !result.unanswered) return result;
  const choices = result.unanswered.answers.map(({ title, description, request: { action, input, picks } }) => ({
    id: JSON.stringify({ action, input, picks }),
    title,
    description,
  }));
  return { status: 'waiting', reply: { text: `❓ ${result.unanswered.question}`, choices } };
}

async function pageContextOf(
  services: AppServices,
  extensions: ConsoleExtension[],
  { actor, app }: SignedIn,
  request: Request,
): Promise<PageContext> {
  const { books } = services;
  const { business, catalog } = app;
  const posted = await readForm(request);
  const context: PageContext = {
    services,
    extensions,
    app,
    actor,
    say: (text, values) => say(actor.locale, text, values),
    ctx: { tx: books.prisma, actor, business, catalog, at: new Date(), forModel: false, isLiteral: true },
    params: textsOf(Object.entries(request.params)),
    query: textsOf(Object.entries(request.query)),
    form: textsOf(posted),
    upload: posted.map(([, value]) => value).find((value) => value instanceof File),
    async perform(action, input, more) {
      const result = await books.perform(actor, { action, input, explicit: true, ...more });
      if (result.status !== 'refused') return doneOrThrow(result);
      throw new NotDone(inPlainWords(context, result, findAction(app, actor, action)?.input, input));
    },
  };
  return context;
}

/** What cannot be read as a form is an empty one, which names no intent. */
async function readForm({ body, headers }: Request): Promise<[string, unknown][]> {
  if (!body) return [];
  const message = new globalThis.Response(body, { headers: { 'content-type': headers['content-type'] ?? '' } });
  return [...(await message.formData().catch(() => []))];
}

/** Browsers send a line break as CR LF, and Postgres takes no NUL. */
function textsOf(pairs: [string, unknown][]): Record<string, string> {
  return Object.fromEntries(
    pairs.flatMap(([name, value]) => (typeof value === 'string' ? [[name, value.replace(/\r(?=\n)|\0/g, '')]] : [])),
  );
}

/** A browser must never open someone's HTML or SVG as a page of this origin. */
async function download(response: Response, { name, mimeType = '', content }: Download): Promise<void> {
  if (isPicture(mimeType)) response.type(mimeType);
  else response.attachment(name).type('application/octet-stream');
  await pipeline(content, response).catch((error) => {
    if (error.code !== 'ERR_STREAM_PREMATURE_CLOSE') throw error;
  });
}
