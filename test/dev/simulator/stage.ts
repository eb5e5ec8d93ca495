// The simulator with a small bot behind it, which speaks to it over HTTP as the product does.
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import express from 'express';
import { createGraph } from '../../../src/adapters/whatsapp/graph.js';
import { hasValidSignature } from '../../../src/adapters/whatsapp/signature.js';
import { readWebhook } from '../../../src/adapters/whatsapp/webhook.js';
import { compose } from '../../../src/core/messaging/format/compose.js';
import { startMetaSimulator } from '../../../src/dev/simulator/graph.js';
import { simulatorRoutes } from '../../../src/dev/simulator/page.js';

export const PEOPLE = ['admin', 'member', 'viewer', 'stranger'].map((role, index) => ({
  name: `Test ${role}`,
  role,
  address: { phone: `1202555011${index}` },
}));

const MENUS = {
  buttons: ['Undo', 'Keep'].map((title) => ({ id: title.toLowerCase(), title })),
  list: ['Travel', 'Meals'].map((title) => ({ id: title.toLowerCase(), title, description: `Costs of ${title}` })),
};

export async function serve(handler) {
  const server = createServer(handler);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const close = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  return { origin: `http://127.0.0.1:${server.address().port}`, close };
}

/** The bot echoes all but the stranger, files too. A text that ends in `buttons` or `list` gets those, and `wait` no answer. */
export async function startStage({ hasModel = true } = {}) {
  const folder = await mkdtemp(join(tmpdir(), 'kontor-chats-'));
  const meta = await startMetaSimulator({ statuses: false });
  const { graphUrl, appSecret, phoneNumberId } = meta.credentials;
  const graph = createGraph({ ...meta.credentials, url: graphUrl });
  const heard = [];
  const books = { hasSamples: false };

  async function answer({ id, from, content }) {
    if (from.phone === PEOPLE[3].address.phone) return;
    await graph.markRead(id, true);
    if (content.text === 'wait') return;
    let text = content.type === 'tap' ? `Tapped ${content.id}` : `Echo: ${content.text}`;
    if (content.type === 'audio') text = `Heard ${(await graph.download(content.media, 1e6)).length} bytes`;
    if (content.type === 'file') {
      const file = { name: content.filename ?? 'photo.png', mimeType: content.media.mimeType };
      const bytes = await graph.download(content.media, 1e6);
      await graph.send(from, { type: 'text', text: `Got ${content.kind}: ${content.caption}` }, id);
      return graph.send(
        from,
        { type: 'file', fileId: 1, ...file, mediaId: await graph.upload({ ...file, bytes }) },
        id,
      );
    }
    const choices = MENUS[content.text?.split(' ').at(-1)];
    for (const message of compose({ text, choices, listLabel: 'Choose' })) await graph.send(from, message, id);
  }

  const webhook = await serve(async (request, response) => {
    const body = await buffer(request);
    if (!hasValidSignature(body, request.headers['x-hub-signature-256'], appSecret))
      return response.writeHead(401).end();
    response.end();
    for (const item of readWebhook(body, phoneNumberId)) {
      if (item.kind !== 'message') continue;
      heard.push(item.message);
      answer(item.message).catch(() => {}); // A test that needs the answer fails for the lack of it.
    }
  });
  meta.connect(webhook.origin);

  const token = 'link-token';
  const cast = {
    hasModel,
    people: async () => PEOPLE,
    hasSamples: async () => books.hasSamples,
    addSamples: async () => void Object.assign(books, { hasSamples: true }),
    removeSamples: async () => void Object.assign(books, { hasSamples: false }),
  };
  const page = await serve(express().use(await simulatorRoutes({ meta, token, cast, folder })));
  const url = `${page.origin}/simulator`;
  async function close() {
    await Promise.all([page.close(), webhook.close(), meta.close()]);
    await rm(folder, { recursive: true, force: true });
  }
  return { url, token, link: `${url}?token=${token}`, graph, heard, books, close };
}
