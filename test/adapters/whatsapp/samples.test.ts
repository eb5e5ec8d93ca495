// Webhook bodies that other projects collected, each with the outcome it must have.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readWebhook } from '../../../src/adapters/whatsapp/webhook.js';
import { SHARED } from '../../support/specs.js';

const [phone, newPhone] = ['12025550101', '12025550102'];
const [bsuid, newBsuid] = ['US.10000000000000000001', 'US.10000000000000000002'];
const wamid = expect.stringMatching(/^wamid\./);
const [forwarded, quoting] = [{ forwarded: true }, { quotedId: wamid }];
const tap = { type: 'tap', id: 'callback_data', title: 'title' };

// Each outcome is a function of the sample's own `value`, which holds its id and time.
const message =
  (content, rest = {}) =>
  ({ messages: [{ id, timestamp }] }) => ({
    kind: 'message',
    key: id,
    message: { id, sentAt: timestamp * 1000, from: { phone, bsuid }, profileName: 'Test User', content, ...rest },
  });
const billed = (category) => ({ category, billed: true });
const status =
  (name, rest = {}) =>
  ({ statuses: [{ id }] }) => ({
    kind: 'status',
    key: `${name}:${id}`,
    status: { messageId: id, status: name, ...rest },
  });
const identity = (previous, current) => () => ({
  kind: 'identity',
  key: expect.any(String),
  change: { previous, current },
});
const silence =
  (reason, level = 'debug') =>
  () => ({ kind: 'ignored', reason: expect.stringContaining(reason), level });
const media = (id, mimeType) => ({ id, mimeType, sha256: expect.any(String) });
const text = (words, rest?) => message({ type: 'text', text: words }, rest);
const audio = (rest?) =>
  message({ type: 'audio', media: media('1234567890987654321', 'audio/ogg; codecs=opus') }, rest);
const file = (kind, described, labels?, rest?) => message({ type: 'file', kind, media: described, ...labels }, rest);
const unreadable = (kind, rest?) => message({ type: 'unreadable', kind }, rest);

const OUTCOMES = {
  'audio-forwarded': [audio(forwarded)],
  'bsuid-no-phone': [text('Hello from a username user', { from: { bsuid } })],
  'bsuid-with-phone': [text('Hello from a username user')],
  'button-reply': [message(tap, quoting)],
  contacts: [
    message({
      type: 'contacts',
      contacts: [
        { name: 'Fake One', phone: '+12025550111' },
        { name: 'Faketwo', phone: '+12025550112' },
        { name: 'Fake Three', phone: '+12025550113' },
      ],
    }),
  ],
  'document-pdf-forwarded': [
    file(
      'document',
      media('1234567890987654321', 'application/pdf'),
      { caption: 'caption', filename: 'filename.pdf' },
      forwarded,
    ),
  ],
  edit: [
    message({ type: 'edit', originalId: 'wamid.FAKEmIhjf/+40W7SORvYj4hAvf0KbvI=', text: 'Updated image caption' }),
  ],
  'field-account-update': [silence('ACCOUNT_RESTRICTION, RESTRICTED_BIZ_INITIATED_MESSAGING', 'warn')],
  'field-call-connect': [silence('calls')],
  'field-call-status': [silence('calls')],
  'field-message-echo': [silence('smb_message_echoes')],
  'field-template-status': [silence('abandoned_cart: REJECTED, INVALID_FORMAT', 'warn')],
  'field-user-id-update': [identity({ bsuid }, { phone: newPhone, bsuid: newBsuid })],
  'field-user-preferences': [silence('user_preferences')],
  'flow-reply': [unreadable('flow', quoting)],
  'image-caption': [
    file('image', media('000000000000001', 'image/jpeg'), { caption: 'Check this out' }, { from: { phone } }),
  ],
  'image-with-url': [file('image', media('65463453', 'image/jpeg'))],
  image: [file('image', media('65463453', 'image/jpeg'))],
  'interactive-without-body': [unreadable('interactive', quoting), silence('131000', 'warn')],
  'list-reply': [message(tap, quoting)],
  'location-named': [
    message(
      {
        type: 'location',
        latitude: 37.4611978,
        longitude: -122.2164385,
        name: 'Example Office',
        address: '1 Example Street, Testville',
      },
      forwarded,
    ),
  ],
  location: [message({ type: 'location', latitude: 12.25089, longitude: 43.90539 }, forwarded)],
  order: [unreadable('order')],
  'reaction-removed-empty': [silence('reaction')],
  'reaction-removed-no-emoji': [silence('reaction')],
  reaction: [silence('reaction')],
  revoke: [message({ type: 'revoke', originalId: 'wamid.FAKEntnCKEEVzaZquYdrkhW6fSnKrA4=' })],
  'status-callback-data': [status('sent', { reference: 'some data', pricing: billed('service') })],
  'status-delivered': [status('delivered', { pricing: billed('utility') })],
  'status-failed': [status('failed', { errorCode: 130472 })],
  'status-group': [silence('group')],
  'status-played': [status('read', { pricing: billed('service') })],
  'status-read': [status('read', { pricing: billed('service') })],
  'status-sent': [status('sent', { pricing: billed('service') })],
  sticker: [unreadable('sticker')],
  'system-changed-number-bsuid': [identity({ phone }, { phone: newPhone, bsuid: newBsuid })],
  'system-changed-number': [identity({ phone }, { phone: newPhone })],
  // It names the old id in prose only. The same change also comes as a `user_id_update`.
  'system-changed-user-id': [silence('system notice')],
  'system-identity-changed': [silence('system notice')],
  'template-button-no-context': [message(tap)],
  'template-button': [message(tap, quoting)],
  'text-forwarded': [text('forwarded text', forwarded)],
  'text-frequently-forwarded': [text('text forwarded many times', forwarded)],
  'text-no-bsuid': [text('Hello, bot!', { from: { phone } })],
  'text-referral': [text('BODY')],
  'text-reply': [text('replied text', quoting)],
  text: [text('Body Text')],
  'unsupported-with-type': [unreadable('unsupported')],
  unsupported: [unreadable('unsupported')],
  'video-forwarded': [file('video', media('765756756', 'video/mp4'), { caption: 'caption' }, forwarded)],
  voice: [audio()],
};

describe.skipIf(!SHARED)('sample webhooks', () => {
  const folder = join(SHARED ?? '', 'webhooks');

  test('each has an outcome here', () => {
    const names = readdirSync(folder).flatMap((name) => /^(.*)\.json$/.exec(name)?.[1] ?? []);
    expect(names.sort()).toEqual(Object.keys(OUTCOMES).sort());
  });

  test.each(Object.entries(OUTCOMES))('%s', (name, outcomes) => {
    const body = readFileSync(join(folder, `${name}.json`));
    const { value } = JSON.parse(body.toString()).entry[0].changes[0];
    expect(readWebhook(body, '100000000000001')).toEqual(outcomes.map((outcome) => outcome(value)));
  });
});
