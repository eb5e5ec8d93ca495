// What Meta refuses in a send. The limits are not imported from the product, so that a wrong one there fails a test.
import { z } from 'zod';

/** The business's own. */
const COUNTRY_CODE = '1';
const MARKUP = /(?<![\p{L}\p{N}])([*_~`])\S(.*\S)?\1(?![\p{L}\p{N}])/u;

export interface Template {
  name: string;
  language: string;
  /** With `{{1}}` or `{{name}}` placeholders. */
  body: string;
  /** Its header is a document. */
  hasDocument?: boolean;
  /** The titles of its quick replies. */
  buttons?: string[];
  /** APPROVED and UTILITY, unless given. */
  status?: string;
  category?: string;
}

/** A message as the phone shows it. */
export interface Shown {
  text: string;
  choices: { id: string; title: string; description?: string }[];
  /** Present when the choices are a list, not buttons. */
  listLabel?: string;
  template?: { name: string; language: string; parameters: string[] };
}

/** Thrown to answer a call with one of Meta's errors. */
export class MetaRefusal extends Error {
  constructor(
    readonly code: number,
    details: string,
    readonly status = code === 190 || code === 0 ? 401 : 400,
    readonly subcode?: number,
  ) {
    super(details);
  }
}

const upTo = (max: number): z.ZodString => z.string().max(max).regex(/\S/, 'must not be empty');
const title = (max: number): z.ZodString => upTo(max).refine((text) => !MARKUP.test(text), 'markdown is not allowed');
const isUnique = (values: string[]): boolean => new Set(values).size === values.length;
const textHeader = z.object({ type: z.literal('text'), text: upTo(60) });
/** In a header it takes no caption. */
const documentHeader = z.object({
  type: z.literal('document'),
  document: z.strictObject({ id: z.string(), filename: upTo(240).optional() }),
});
const frame = {
  header: textHeader.optional(),
  footer: z.object({ text: upTo(60) }).optional(),
};

const buttons = z.object({
  ...frame,
  type: z.literal('button'),
  header: z.discriminatedUnion('type', [textHeader, documentHeader]).optional(),
  body: z.object({ text: upTo(1024) }),
  action: z.object({
    buttons: z
      .array(z.object({ type: z.literal('reply'), reply: z.object({ id: upTo(256), title: title(20) }) }))
      .min(1)
      .max(3)
      .refine((all) => isUnique(all.map(({ reply }) => reply.title)), 'duplicate button title')
      .refine((all) => isUnique(all.map(({ reply }) => reply.id)), 'duplicate button id'),
  }),
});

const row = z.object({ id: upTo(200), title: title(24), description: z.string().max(72).optional() });
const list = z.object({
  ...frame,
  type: z.literal('list'),
  body: z.object({ text: upTo(4096) }),
  action: z.object({
    button: upTo(20),
    sections: z
      .array(z.object({ title: upTo(24).optional(), rows: z.array(row).min(1) }))
      .min(1)
      .refine((all) => all.flatMap(({ rows }) => rows).length <= 10, 'more than 10 rows')
      .refine((all) => isUnique(all.flatMap(({ rows }) => rows.map(({ id }) => id))), 'duplicate row id'),
  }),
});

const parameter = z.object({ type: z.literal('text'), text: z.string(), parameter_name: z.string().optional() });
const headerPart = z.object({ type: z.literal('header'), parameters: z.tuple([documentHeader]) });
const bodyPart = z.object({ type: z.literal('body'), parameters: z.array(parameter) });
const buttonPart = z.object({
  type: z.literal('button'),
  sub_type: z.literal('quick_reply'),
  index: z.string().regex(/^\d$/),
  parameters: z.tuple([z.object({ type: z.literal('payload'), payload: upTo(128) })]),
});
const template = z.object({
  name: upTo(512),
  language: z.object({ code: z.string() }),
  components: z.array(z.discriminatedUnion('type', [headerPart, bodyPart, buttonPart])).optional(),
});

const envelope = z.object({
  messaging_product: z.literal('whatsapp'),
  recipient_type: z.literal('individual').optional(),
  to: z.string().optional(),
  recipient: z.string().optional(),
  biz_opaque_callback_data: z.string().max(512).optional(),
});

const attachment = z.object({ id: z.string(), caption: z.string().max(1024).optional() });

const content = z.discriminatedUnion('type', [
  z.object({ type: z.literal('text'), text: z.object({ body: upTo(4096) }) }),
  z.object({ type: z.literal('interactive'), interactive: z.discriminatedUnion('type', [buttons, list]) }),
  z.object({ type: z.literal('template'), template }),
  z.object({ type: z.literal('audio'), audio: z.strictObject({ id: z.string(), voice: z.boolean().optional() }) }),
  z.object({ type: z.literal('image'), image: attachment.strict() }),
  z.object({ type: z.literal('document'), document: attachment.extend({ filename: upTo(240).optional() }) }),
]);

/** `voice` is a voice note, and `audio` a plain audio file. */
export type MediaKind = 'image' | 'document' | 'audio' | 'voice';

export interface Send {
  to: { phone: string } | { bsuid: string };
  reference?: string;
  shown: Shown;
  media?: { kind: MediaKind; id: string; filename?: string };
}

/** Throws `MetaRefusal` where Meta would refuse. */
export function readSend(body: Record<string, unknown>, templates: Template[]): Send {
  const { to, recipient, biz_opaque_callback_data: reference } = check(envelope, body, 100);
  const message = check(content, body, body.type === 'interactive' ? 131009 : 100);
  const send = { to: readRecipient(to, recipient), reference, shown: show(message, templates) };
  if (message.type === 'image') return { ...send, media: { kind: 'image', ...message.image } };
  if (message.type === 'audio')
    return { ...send, media: { kind: message.audio.voice ? 'voice' : 'audio', id: message.audio.id } };
  const document = documentIn(message);
  return document ? { ...send, media: { kind: 'document', ...document } } : send;
}

function documentIn(message: z.infer<typeof content>): { id: string; filename?: string } | undefined {
  if (message.type === 'template')
    return message.template.components?.find((part) => part.type === 'header')?.parameters[0].document;
  const holder = message.type === 'interactive' ? message.interactive.header : message;
  return holder?.type === 'document' ? holder.document : undefined;
}

export function check<T>(schema: z.ZodType<T>, body: unknown, code: number): T {
  const result = schema.safeParse(body);
  if (!result.success) throw new MetaRefusal(code, z.prettifyError(result.error));
  return result.data;
}

function readRecipient(to?: string, recipient?: string): Send['to'] {
  if (to !== undefined) {
    // Meta has also been seen to accept a BSUID here and drop the message. A refusal is easier to notice.
    if (!/^\+?[\d ()-]{5,}$/.test(to)) throw new MetaRefusal(131009, '`to` must be a phone number');
    const digits = to.replace(/\D/g, '');
    // Without a plus, Meta may take it for a number in the business's own country.
    return { phone: to.startsWith('+') || digits.startsWith(COUNTRY_CODE) ? digits : COUNTRY_CODE + digits };
  }
  if (recipient === undefined) throw new MetaRefusal(100, 'The parameter to is required');
  if (!/^[A-Z]{2}\.(ENT\.)?[A-Za-z0-9]{1,128}$/.test(recipient)) {
    throw new MetaRefusal(131009, '`recipient` must be a business-scoped user id');
  }
  return { bsuid: recipient };
}

function show(message: z.infer<typeof content>, templates: Template[]): Shown {
  if (message.type === 'text') return { text: message.text.body, choices: [] };
  if (message.type === 'template') return fill(message.template, templates);
  if (message.type === 'audio') return { text: '', choices: [] };
  if (message.type === 'image') return { text: message.image.caption ?? '', choices: [] };
  if (message.type === 'document') return { text: message.document.caption ?? '', choices: [] };
  const { interactive } = message;
  const heading = interactive.header?.type === 'text' && interactive.header.text;
  const text = [heading, interactive.body.text, interactive.footer?.text].filter(Boolean).join('\n');
  if (interactive.type === 'button') return { text, choices: interactive.action.buttons.map(({ reply }) => reply) };
  const { sections, button } = interactive.action;
  return { text, choices: sections.flatMap(({ rows }) => rows), listLabel: button };
}

function fill({ name, language, components = [] }: z.infer<typeof template>, templates: Template[]): Shown {
  const approved = templates
    .filter(({ status = 'APPROVED' }) => status === 'APPROVED')
    .find((known) => known.name === name && known.language === language.code);
  if (!approved) throw new MetaRefusal(132001, `Template ${name} does not exist in ${language.code}`, 404);

  if (components.some((part) => part.type === 'header') !== Boolean(approved.hasDocument))
    throw new MetaRefusal(132012, 'header: Format mismatch');
  const choices = (approved.buttons ?? []).map((title) => ({ id: title, title }));
  for (const { index, parameters } of components.filter((part) => part.type === 'button')) {
    const choice = choices[Number(index)];
    if (!choice) throw new MetaRefusal(132018, `Template does not contain a button at index ${index}`);
    choice.id = parameters[0].payload;
  }
  const given = components.flatMap((part) => (part.type === 'body' ? part.parameters : []));
  const placeholders = new Set(approved.body.match(/(?<=\{\{)\w+(?=\}\})/g));
  if (given.length !== placeholders.size) throw new MetaRefusal(132000, 'Number of parameters does not match');
  const values = new Map(given.map((one, index) => [one.parameter_name ?? String(index + 1), one.text]));
  if ([...placeholders].some((key) => !values.has(key))) throw new MetaRefusal(132012, 'Parameter format mismatch');

  const parameters = [...values.values()];
  if (parameters.includes('')) throw new MetaRefusal(131008, 'A parameter has no text');
  if (parameters.some((text) => /[\n\t]| {5}/.test(text))) {
    throw new MetaRefusal(100, 'Param text cannot have new-line/tab characters or more than 4 consecutive spaces');
  }
  const text = approved.body.replace(/\{\{(\w+)\}\}/g, (_, key) => values.get(key) ?? '');
  if (text.length > 1024) throw new MetaRefusal(132005, 'Translated text too long');
  return { text, choices, template: { name, language: language.code, parameters } };
}
