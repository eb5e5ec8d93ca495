// The routes behind the chat page and the terminal chat.
import { fileURLToPath } from 'node:url';
import express, { type ErrorRequestHandler, type Response, type Router } from 'express';
import { z } from 'zod';
import type { Address } from '../../core/messaging/types.js';
import { type Bubble, type ChatEvent, Chats, type Draft } from './chats.js';
import { gate } from './gate.js';
import type { MetaSimulator } from './graph.js';
import { isPicture } from './media.js';
import type { Step } from './tour.js';

/** Who can be played, and the sample books. */
export interface Cast {
  /** An admin first, then a member, a viewer, one whose role is `stranger`, and the customers who have a phone. */
  people(): Promise<{ name: string; role: string; address: Address }[]>;
  hasModel: boolean;
  hasSamples(): Promise<boolean>;
  addSamples(): Promise<void>;
  removeSamples(): Promise<void>;
  /** What to try next with the sample books, after these messages. */
  nextStep?(bubbles: Bubble[]): Promise<Step | undefined>;
}

interface Stage {
  meta: MetaSimulator;
  token: string;
  cast: Cast;
  /** Where the chats are kept. */
  folder: string;
  /** A new one-time link. Whoever may play the admin may as well sign in as one. */
  consoleLink(): Promise<string>;
}

export interface Person {
  /** The key of this person's chat. */
  chat: string;
  name: string;
  role: string;
}

export interface Scene {
  people: Person[];
  suggestions: string[];
  hasModel: boolean;
  hasSamples: boolean;
  step?: { hint: string; label?: string };
}

const PUBLIC = fileURLToPath(new URL('public', import.meta.url));
const MAX_AUDIO = '32mb';
/** What WhatsApp lets a person send. */
const MAX_FILE = '100mb';
const AUDIO_TYPE = /^audio\/[\w.+-]+(; ?codecs="?[\w., ]+"?)?$/;
const COMMANDS = ['/expense 12.50 lunch', '/revenue 900 workshop', '/report', '/help'];
const SENTENCES = ['Paid 18.40 for a taxi yesterday', 'Add customer Acme, Berlin', 'What did I spend this month?'];

const id = z.string().min(1).max(512);
const draftSchema = z.union([
  z.object({ text: z.string().trim().min(1).max(65_536), quotedId: id.optional() }),
  z.object({
    choice: z.object({ id, title: z.string(), description: z.string().optional() }),
    listLabel: z.string().optional(),
    quotedId: id,
  }),
]);

const fileSchema = z.object({
  name: z.string().min(1).max(255),
  caption: z.string().trim().max(1024).optional(),
  quotedId: id.optional(),
});

/** Serves `/simulator` and what lies below it, so mount it at the root. */
export async function simulatorRoutes({ meta, token, cast, folder, consoleLink }: Stage): Promise<Router> {
  const chats = new Chats(folder).setMaxListeners(0);

  async function followPeople(): Promise<Person[]> {
    return (await cast.people()).map(({ name, role, address }) => {
      const chat = address.phone ?? address.bsuid ?? name;
      chats.follow(chat, meta.phone({ ...address, name }));
      return { chat, name, role };
    });
  }

  async function send(response: Response, chat: string, draft: Draft): Promise<void> {
    await followPeople();
    const bubble = chats.send(chat, draft);
    if (bubble) response.status(202).json(bubble);
    else refuse(response, 404, 'The simulator has no such person.');
  }

  // Kontor may write before any page is open.
  await followPeople();

  const routes = express.Router();
  routes.use(gate(token));
  routes.get('/', (_, response) => response.sendFile('index.html', { root: PUBLIC }));
  routes.use('/assets', express.static(PUBLIC, { index: false }));

  routes.get('/console', async (_, response) => response.redirect(303, await consoleLink()));

  routes.get('/scene', async (_, response) => {
    const step = await cast.nextStep?.(chats.history().bubbles);
    const scene: Scene = {
      people: await followPeople(),
      suggestions: cast.hasModel ? [...SENTENCES, ...COMMANDS] : COMMANDS,
      hasModel: cast.hasModel,
      hasSamples: await cast.hasSamples(),
      step: step && { hint: step.hint, label: step.move?.label },
    };
    response.json(scene);
  });

  routes.post('/step', async (_, response) => {
    const { move } = (await cast.nextStep?.(chats.history().bubbles)) ?? {};
    if (move) await send(response, move.chat, move.draft);
    else refuse(response, 409, 'There is no next step.');
  });

  routes.get('/events', (_, response) => {
    const write = (event: ChatEvent): void => void response.write(`data: ${JSON.stringify(event)}\n\n`);
    response.writeHead(200, { 'Content-Type': 'text/event-stream' });
    write(chats.history());
    chats.on('event', write);
    response.on('close', () => chats.off('event', write));
  });

  routes.post('/chats/:chat/messages', express.json({ limit: '1mb' }), async (request, response) => {
    const draft = draftSchema.safeParse(request.body);
    if (!draft.success) return refuse(response, 400, 'Send a text of up to 65,536 characters, or a choice.');
    await send(response, request.params.chat, draft.data);
  });

  routes.post('/chats/:chat/audio', express.raw({ type: 'audio/*', limit: MAX_AUDIO }), async (request, response) => {
    const mimeType = request.headers['content-type'] ?? '';
    if (!AUDIO_TYPE.test(mimeType) || !request.body?.length) return refuse(response, 415, 'That file holds no audio.');
    const quotedId = id.safeParse(request.query.quotedId).data;
    await send(response, request.params.chat, { audio: { bytes: request.body, mimeType }, quotedId });
  });

  routes.post('/chats/:chat/files', express.raw({ type: () => true, limit: MAX_FILE }), async (request, response) => {
    const details = fileSchema.safeParse(request.query);
    if (!details.success) return refuse(response, 400, 'Name the file, and keep its caption to 1,024 characters.');
    if (!request.body?.length) return refuse(response, 400, 'That file is empty.');
    const { name, caption, quotedId } = details.data;
    const mimeType = request.headers['content-type']?.split(';')[0] || 'application/octet-stream';
    await send(response, request.params.chat, {
      file: { name, mimeType, bytes: request.body },
      caption: caption || undefined,
      quotedId,
    });
  });

  routes.get('/files/:id', (request, response) => {
    const file = chats.file(request.params.id);
    if (!file) return refuse(response, 404, 'The simulator keeps only the newest files.');
    // A browser must never open someone's HTML or SVG as a page of this origin.
    if (isPicture(file.mimeType)) response.type(file.mimeType);
    else response.attachment(file.name).type('application/octet-stream');
    response.send(file.bytes);
  });

  routes.get('/recordings/:id', (request, response) => {
    const recording = chats.recording(request.params.id);
    if (!recording) return refuse(response, 404, 'The simulator keeps only the newest recordings.');
    const { bytes, mimeType } = recording;
    // A browser reads the end of an Ogg file to learn its length.
    const ranges = request.range(bytes.length);
    const part = Array.isArray(ranges) ? ranges[0] : undefined;
    if (part) response.status(206).set('Content-Range', `bytes ${part.start}-${part.end}/${bytes.length}`);
    response.set('Accept-Ranges', 'bytes').type(mimeType);
    response.send(part ? bytes.subarray(part.start, part.end + 1) : bytes);
  });

  routes.put('/samples', async (_, response) => {
    if (!(await cast.hasSamples())) await cast.addSamples();
    response.sendStatus(204);
  });

  routes.delete('/samples', async (_, response) => {
    await cast.removeSamples();
    response.sendStatus(204);
  });

  routes.use(explain);
  return express.Router().use('/simulator', routes);
}

/** Whoever holds the link runs this installation, so they may read what went wrong. */
const explain: ErrorRequestHandler = (error: Error & { status?: number }, _request, response, _next) => {
  refuse(response, error.status ?? 500, error.status === 413 ? 'That is too large to send.' : error.message);
};

function refuse(response: Response, status: number, text: string): void {
  response.status(status).type('text').send(text);
}
