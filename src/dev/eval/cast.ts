// The people of a case: their books before the chat, their phones, and how they send each kind of message.
import { runAction } from '../../core/actions/runner.js';
import { type Actor, ROLES } from '../../core/auth/actor.js';
import { findActor } from '../../core/auth/users.js';
import { UserError } from '../../core/errors.js';
import { FONT_FILES } from '../../core/fonts/files.js';
import { openGuestChat } from '../../core/messaging/guests/guest.js';
import type { Handset } from '../simulator/graph.js';
import type { Case, Message, Writer } from './cases.js';
import type { Scene } from './stage.js';

const CAST: Record<Writer, { name: string; phone: string }> = {
  admin: { name: 'Olivia', phone: '12025550101' },
  member: { name: 'Max', phone: '12025550102' },
  viewer: { name: 'Vera', phone: '12025550103' },
  // Whichever customer the case gives this number.
  customer: { name: 'Customer', phone: '12025550104' },
};
const LINE_PIXELS = 44;

/** A step names a table or an action, and holds one input or several. `by` says whose it is. */
export async function setUp({ books }: Scene, each: Case, at: number): Promise<void> {
  const actors = new Map<unknown, Actor | undefined>();
  const { business } = await books.appContext();
  for (const role of ROLES) {
    const { data } = await books.operate('admit_user', { name: CAST[role].name, phone: `+${CAST[role].phone}`, role });
    actors.set(role, await findActor(books.prisma, business, (data as { id: number }).id));
  }
  for (const [name, inputs] of each.given.flatMap((step) => Object.entries(step))) {
    const action = (await books.appContext()).catalog.has(name) ? `add_${name}` : name;
    for (const { by = 'admin', ...input } of [inputs].flat()) {
      const actor = actors.get(by);
      if (!actor) throw new UserError(`${each.name}: "by" takes ${ROLES.join(', ')}.`);
      const request = { action, input, at, explicit: true };
      const result = await books.pass(actor, (tx, app) => runAction(tx, app, actor, request));
      if (result.status === 'done') continue;
      const reason = result.status === 'refused' ? result.message : result.reply.text;
      throw new UserError(`${each.name}: the given "${name}" cannot be set up. ${reason}`);
    }
  }
}

/** The case's day is long past, so the 24-hour windows are opened by hand on both sides. */
export async function pickUpPhones({ books, meta }: Scene): Promise<Record<Writer, Handset>> {
  await openGuestChat(books.prisma, CAST.customer.phone);
  await books.prisma.chat.updateMany({ data: { lastInboundAt: new Date() } });
  const phones = Object.entries(CAST).map(([writer, owner]) => {
    const handset = meta.phone(owner);
    handset.noteSent('earlier', Date.now());
    return [writer, handset];
  });
  return Object.fromEntries(phones);
}

export async function send(handset: Handset, message: Message, sentAt: number): Promise<string> {
  if ('say' in message) return handset.say(message.say, { sentAt });
  if ('quote' in message) return handset.say(message.quote, { sentAt, quote: handset.received[0]?.id });
  if ('forward' in message)
    return handset.send({ type: 'text', text: { body: message.forward }, context: { forwarded: true } }, { sentAt });
  const file =
    'file' in message
      ? { name: message.file, mimeType: 'text/plain', bytes: Buffer.from(message.content) }
      : { name: 'picture.png', mimeType: 'image/png', bytes: await draw(message.picture) };
  return handset.attach(file, { sentAt, caption: message.caption });
}

/** A message as a run's report shows it. */
export function titleOf(message: Message): string {
  if ('say' in message) return message.say;
  if ('quote' in message) return `(reply) ${message.quote}`;
  if ('forward' in message) return `(forwarded) ${message.forward}`;
  return `(${'file' in message ? message.file : 'picture'}) ${message.caption ?? ''}`.trim();
}

/** Black on white, as a plain screenshot. */
async function draw(text: string): Promise<Buffer> {
  const { renderAsync } = await import('@resvg/resvg-js');
  const lines = text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').split('\n');
  const body = lines.map((line, index) => `<text x="32" y="${(index + 1.5) * LINE_PIXELS}">${line}</text>`);
  const size = `width="720" height="${(lines.length + 1) * LINE_PIXELS}"`;
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-size="28">${body.join('')}</svg>`;
  const font = { fontFiles: [FONT_FILES.regular], defaultFontFamily: 'DejaVu Sans', loadSystemFonts: false };
  return (await renderAsync(svg, { background: 'white', font })).asPng();
}
