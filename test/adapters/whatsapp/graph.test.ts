import { inspect } from 'node:util';
import { afterAll, afterEach, expect, test } from 'vitest';
import { createGraph } from '../../../src/adapters/whatsapp/graph.js';
import { GraphError } from '../../../src/core/messaging/graph.js';
import { startMetaSimulator } from '../../../src/dev/simulator/graph.js';
import { serve } from '../../dev/simulator/stage.js';

const meta = await startMetaSimulator({ statuses: false });
const webhook = await serve((_, response) => response.end());
meta.connect(webhook.origin);
const settings = { ...meta.credentials, url: `${meta.credentials.graphUrl}/` };
const address = { phone: '12025550101', bsuid: 'US.1' };
const handset = meta.phone(address);
const inboundId = await handset.say('hello');
const graph = createGraph(settings);
const message = { type: 'text', text: 'private words' };

afterEach(() => meta.inject());
afterAll(() => Promise.all([meta.close(), webhook.close()]));

/** Every failure must be fit for the log, down to its hidden properties. */
async function failureOf(call) {
  const error = await call.catch((thrown) => thrown);
  expect(error).toBeInstanceOf(GraphError);
  expect(inspect(error, { depth: null, showHidden: true })).not.toMatch(
    new RegExp(`${settings.token}|${message.text}`),
  );
  return error;
}

const failedSend = (changes = {}) => failureOf(createGraph({ ...settings, ...changes }).send(address, message, 'r'));

test('sends to the phone when it is known, and to the BSUID in `recipient` when not', async () => {
  const id = await graph.send(address, message, 'first');
  await graph.send({ bsuid: address.bsuid }, message, 'second');
  const [first, second] = [await handset.next(), await handset.next()];
  expect(first).toMatchObject({
    id,
    text: message.text,
    body: { to: `+${address.phone}`, biz_opaque_callback_data: 'first' },
  });
  expect([first.body.recipient, second.body.to, second.body.recipient]).toEqual([undefined, undefined, address.bsuid]);
});

test('marks a message read, with or without typing', async () => {
  await graph.markRead(inboundId, false);
  expect([handset.read.has(inboundId), handset.typing]).toEqual([true, false]);
  await graph.markRead(inboundId, true);
  expect(handset.typing).toBe(true);
});

test("gives the business's number in digits", async () => {
  expect(await graph.displayNumber()).toBe('12025550100');
});

test.each([
  ['retry', [1, 2, 131000, 131016, 133004]],
  ['slow_down', [4, 80007, 130429, 131057, 2494100]],
  ['slow_down_recipient', [131056]],
  ['use_template', [131047]],
  ['try_other_number', [131030]],
  ['fix_account', [0, 190, 3, 10, 200, 299, 131005, 368, 131031, 131048, 131064, 131042, 33, 131037, 131045, 133010]],
  ['give_up', [100, 131008, 131009, 131021, 131026, 130403, 130497, 131049, 131053, 131062, 132000, 132001, 132015]],
])('decides on %s by the code, whatever the HTTP status', async (remedy, codes) => {
  for (const code of codes) {
    for (const status of [400, 500]) {
      meta.inject(() => ({ type: 'error', code, status }));
      expect(await failedSend()).toMatchObject({ code, remedy });
    }
  }
});

test.each([
  [{ type: 'error', code: 999999, status: 400 }, 'give_up', 'give_up'],
  [{ type: 'error', code: 999999, status: 503 }, 'retry', 'retry'],
  [{ type: 'http', status: 401 }, 'fix_account', 'fix_account'],
  [{ type: 'http', status: 404 }, 'give_up', 'give_up'],
  [{ type: 'http', status: 429 }, 'slow_down', 'slow_down'],
  [{ type: 'http', status: 502 }, 'await_status', 'retry'],
  [{ type: 'drop' }, 'await_status', 'retry'],
])('after %j a send calls for %s and a read receipt for %s', async (fault, forSend, forReceipt) => {
  meta.inject(() => fault);
  const before = meta.requests.length;
  expect((await failedSend()).remedy).toBe(forSend);
  expect((await failureOf(graph.markRead(inboundId, false))).remedy).toBe(forReceipt);
  expect(meta.requests).toHaveLength(before + 2);
});

test('a send that times out, or is answered without an id, may have gone out', async () => {
  meta.inject(() => ({ type: 'stall' }));
  expect(await failedSend({ timeoutMs: 50 })).toMatchObject({
    remedy: 'await_status',
    message: expect.stringContaining('time-out'),
  });
  meta.inject(() => ({ type: 'http', status: 200 }));
  expect((await failedSend()).remedy).toBe('await_status');
});

test('a send that found nobody listening surely did not go out', async () => {
  const stopped = await serve(() => {});
  await stopped.close();
  expect((await failedSend({ url: stopped.origin })).remedy).toBe('retry');
});

test.each([
  [{ token: 'expired' }, 'WHATSAPP_API_TOKEN'],
  [{ phoneNumberId: '42' }, 'WHATSAPP_PHONE_NUMBER_ID'],
])('with %j the error names the setting to mend', async (wrong, setting) => {
  expect(await failedSend(wrong)).toMatchObject({ remedy: 'fix_account', message: expect.stringContaining(setting) });
});

test("keeps Meta's trace id, and not its wording, which can quote the token", async () => {
  const error = { code: 190, message: `Malformed access token ${settings.token}`, fbtrace_id: 'Trace1' };
  const quoting = await serve((_, response) => response.writeHead(401).end(JSON.stringify({ error })));
  expect((await failedSend({ url: quoting.origin })).message).toContain('Trace1');
  await quoting.close();
});
