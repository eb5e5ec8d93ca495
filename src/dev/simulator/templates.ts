// What Meta refuses in a new template, and in the resumable upload of its sample document.
import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import type { JsonObject } from '../../core/json.js';
import { isDeliverable } from './media.js';
import { check, MetaRefusal, type Template } from './rules.js';

const SAMPLE_TYPES = ['application/pdf', 'image/jpeg', 'image/jpg', 'image/png', 'video/mp4'] as const;

export interface Uploads {
  sessions: Map<string, { signature: string; length: number; type: string }>;
  /** For each handle, whether its file is a PDF. */
  handles: Map<string, boolean>;
}

const session = z.object({
  file_name: z.string().min(1),
  file_length: z.string().regex(/^[1-9]\d*$/),
  file_type: z.enum(SAMPLE_TYPES),
});

/** The id carries a query of its own, so a client that escapes it fails. */
export function startUpload({ sessions }: Uploads, query: URLSearchParams): JsonObject {
  const { file_length: length, file_type: type } = check(session, Object.fromEntries(query), 100);
  const [id, signature] = [`upload:${randomBytes(12).toString('base64url')}`, randomBytes(9).toString('base64url')];
  sessions.set(id, { signature, length: Number(length), type });
  return { id: `${id}?sig=${signature}` };
}

export function finishUpload(
  { sessions, handles }: Uploads,
  { id, query, offset, bytes }: { id: string; query: URLSearchParams; offset: unknown; bytes: Buffer },
): JsonObject {
  const started = sessions.get(id);
  if (started?.signature !== query.get('sig')) throw new MetaRefusal(100, 'Invalid upload session');
  if (offset !== '0') throw new MetaRefusal(100, 'The header file_offset must be 0');
  if (bytes.length !== started.length) throw new MetaRefusal(100, 'The file does not have the length that was given');
  const handle = `4::${randomBytes(24).toString('base64')}`;
  handles.set(handle, isDeliverable({ name: 'sample.pdf', mimeType: started.type, bytes }, 'document'));
  return { h: handle };
}

const variablesIn = (text: string): string[] => text.match(/\{\{.*?\}\}/g) ?? [];

const header = z.object({
  type: z.literal('HEADER'),
  format: z.literal('DOCUMENT'),
  example: z.object({ header_handle: z.tuple([z.string()]) }),
});
const body = z
  .object({
    type: z.literal('BODY'),
    text: z.string().min(1).max(1024),
    example: z.object({ body_text: z.tuple([z.array(z.string().regex(/^[^\n\t]+$/))]) }).optional(),
  })
  .refine(({ text }) => !/^[^\p{L}\p{N}]*\{\{|\}\}[^\p{L}\p{N}]*$/u.test(text), 'a variable at the start or the end')
  .refine(({ text }) => !/\n{3}/.test(text), 'more than two line breaks in a row')
  .refine(({ text }) => variablesIn(text).every((each, at) => each === `{{${at + 1}}}`), 'variables out of sequence')
  // Meta publishes no ratio. Three words for each variable, and one more, is what providers advise.
  .refine(({ text }) => text.split(/\s+/).length > 3 * variablesIn(text).length, 'too many variables for its length')
  .refine(
    ({ text, example }) => variablesIn(text).length === (example?.body_text[0].length ?? 0),
    'each variable needs an example',
  );
const title = z
  .string()
  .min(1)
  .max(25)
  .refine((text) => !/[\n*_~]|\{\{|\p{Extended_Pictographic}/u.test(text), 'no variables, emoji or formatting');
const buttons = z.object({
  type: z.literal('BUTTONS'),
  buttons: z
    .array(z.object({ type: z.literal('QUICK_REPLY'), text: title }))
    .min(1)
    .max(10)
    .refine((all) => new Set(all.map(({ text }) => text)).size === all.length, 'duplicate button text'),
});
const newTemplate = z.object({
  name: z.string().regex(/^[a-z0-9_]{1,512}$/),
  // Of the languages that Kontor speaks, Meta has no bare `pt` and no `de_DE`.
  language: z.string().regex(/^(?!pt$|de_DE$)[a-z]{2,3}(_[A-Z]{2})?$/),
  category: z.enum(['UTILITY', 'MARKETING', 'AUTHENTICATION']),
  components: z
    .array(z.discriminatedUnion('type', [header, body, buttons]))
    .refine((all) => new Set(all.map(({ type }) => type)).size === all.length, 'a component twice'),
});

/** Throws `MetaRefusal` where Meta would refuse the template. */
export function readTemplate({ handles }: Uploads, submitted: JsonObject): Template {
  const { components, ...template } = check(newTemplate, submitted, 100);
  const handle = components.find((part) => part.type === 'HEADER')?.example.header_handle[0];
  if (handle !== undefined && !handles.get(handle))
    throw new MetaRefusal(131009, 'The handle is not that of an uploaded PDF', 400, 2494102);
  const text = components.find((part) => part.type === 'BODY')?.text;
  if (!text) throw new MetaRefusal(100, 'A template needs a BODY');
  const titles = components.find((part) => part.type === 'BUTTONS')?.buttons.map((button) => button.text);
  return { ...template, body: text, hasDocument: handle !== undefined, buttons: titles };
}

export function describeTemplate({ body, hasDocument, buttons = [], ...template }: Template): JsonObject {
  const quickReplies = buttons.map((text) => ({ type: 'QUICK_REPLY', text }));
  const components = [
    hasDocument && { type: 'HEADER', format: 'DOCUMENT' },
    { type: 'BODY', text: body },
    buttons.length > 0 && { type: 'BUTTONS', buttons: quickReplies },
  ];
  return { status: 'APPROVED', category: 'UTILITY', ...template, components: components.filter(Boolean) };
}
