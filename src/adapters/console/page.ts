// What a page is. It shows itself on GET, and its forms post back to its own address, each under an `intent`.

import { type ZodType, z } from 'zod';
import type { AppServices } from '../../app/services.js';
import type { AppContext, Done, Refused, Request, Result, Waiting } from '../../core/actions/action.js';
import { decide } from '../../core/actions/taps.js';
import type { Actor } from '../../core/auth/actor.js';
import { storeGenerated } from '../../core/files/store.js';
import type { Label } from '../../core/i18n/translate.js';
import type { QueryContext } from '../../core/query/source.js';
import { Refusal, type RefusalCode } from '../../core/refusal.js';
import type { ConsoleExtension, Slot } from './extension.js';
import type { Field } from './forms.js';
import type { Content } from './html.js';
import { TEXTS } from './texts.js';

export const MAX_UPLOAD_MB = 25;

export interface Page {
  /** Below /console, with Express's parameters. */
  path: string;
  show(context: PageContext): Promise<View | Download>;
  forms?: Record<string, (context: PageContext) => Promise<Next | View | Download>>;
  /** The slot that it shows, whose forms it then takes too. */
  slot?: Slot;
}

export interface PageContext {
  services: AppServices;
  extensions: ConsoleExtension[];
  app: AppContext;
  /** An admin or the operator. */
  actor: Actor;
  /** A text in the admin's language. */
  say(text: Label, values?: Record<string, string | number>): string;
  /** For reading, and for retrying or dropping a failed message. Every other change goes through `perform`. */
  ctx: QueryContext;
  params: Record<string, string>;
  query: Record<string, string>;
  /** What was posted. It is still there when a page is shown again after a refusal, so nothing typed is lost. */
  form: Record<string, string>;
  /** Why the form was refused. `form` shows it at the field that it names, and notes that field's label here. */
  problem?: { code: RefusalCode; message: string; field?: string; shownAt?: string };
  /** The fields of the posted form with what is stored now, which `form` notes when the page is drawn. */
  storedFields?: Field[];
  upload?: File;
  /** A press of a button is its own approval. Throws `NotDone` for a refusal or a question. */
  perform(action: string, input: unknown, more?: Pick<Request, 'picks'>): Promise<Done>;
}

export interface View {
  title: string;
  /** A line below the title. */
  about?: Content;
  back?: { label: string; href: string };
  /** Beside the title. */
  tools?: Content;
  body: Content;
}

/** Where the browser goes after a form, by default back to the page, and what it is told there. */
export interface Next {
  to?: string;
  /** In WhatsApp's markup. */
  text: string;
  /** Offers to undo this change. */
  changeId?: number;
}

export interface Download {
  name: string;
  mimeType?: string;
  content: Iterable<Uint8Array> | AsyncIterable<string | Uint8Array>;
}

/** Only these are shown in the browser. Any other file is saved. */
export function isPicture(mimeType: string): boolean {
  return ['image/png', 'image/jpeg', 'image/webp', 'image/gif'].includes(mimeType);
}

export class NotDone extends Error {
  constructor(readonly result: Refused | Waiting) {
    super(result.status);
  }
}

export function doneOrThrow(result: Result): Done {
  if (result.status === 'done') return result;
  throw new NotDone(result);
}

/** A number in an address that no row can have finds nothing, as any other unknown one does. */
export function idIn(text: string | undefined): number {
  return /^\d{1,9}$/.test(text ?? '') ? Number(text) : 0;
}

/** A value that a page has put into a link or a button. */
export function readJson<T>(shape: ZodType<T>, text: string, whenGarbled = TEXTS.problems.garbled.en): T {
  try {
    return shape.parse(JSON.parse(text));
  } catch {
    throw new Refusal('invalid', whenGarbled);
  }
}

/** Gives the stored file's id. */
export async function storeUpload({ services, actor }: PageContext, upload: File): Promise<number> {
  const file = { name: upload.name, mimeType: upload.type, bytes: new Uint8Array(await upload.arrayBuffer()) };
  return (await services.books.prisma.$transaction((tx) => storeGenerated(tx, actor.userId, file))).fileId;
}

export async function storedFile({ ctx, say }: PageContext, id: number): Promise<Download> {
  const file = await ctx.tx.file.findUnique({ where: { id } });
  if (!file) throw new Refusal('not_found', say(TEXTS.problems.noFile));
  return { name: file.name, mimeType: file.mimeType, content: [file.bytes] };
}

const operatorsAnswer = z.object({
  action: z.string(),
  input: z.unknown(),
  picks: z.record(z.string(), z.string()).optional(),
});

/** A button of a question or a proposal. The operator's answers are stored nowhere, so their buttons carry them. */
export async function answerTap({ services, actor, perform, say, form: { key = '' } }: PageContext): Promise<Done> {
  if (actor.kind === 'operator' && key.startsWith('{')) {
    const { action, input, picks } = readJson(operatorsAnswer, key, say(TEXTS.problems.garbled));
    return perform(action, input, { picks });
  }
  return doneOrThrow(await services.books.pass(actor, (tx, app) => decide(tx, app, actor, key)));
}
