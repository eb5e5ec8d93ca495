// Nothing here connects, and no name is looked up.
import { expect, it } from 'vitest';
import { looksPublic, publicLookup } from '../../../src/features/webhooks/public-address.js';

it.each(
  `127.0.0.1 2130706433 0x7f.1 0177.0.0.1 0.0.0.0 10.1.2.3 172.31.0.1 192.168.1.1 169.254.1.1 100.64.0.1 224.0.0.1
  [::1] [::] [::ffff:127.0.0.1] [fd00::1] [fe80::1] [64:ff9b::a00:1] [2002:7f00:1::] localhost LOCALHOST. a.localhost
  printer.local db.internal postgres`.split(/\s+/),
)('takes %s for private', (host) => {
  expect(looksPublic(new URL(`https://${host}/`))).toBe(false);
});

it.each(['example.com', 'local.example.com', '93.184.216.34', '172.32.0.1', '[2606:2800:220:1::1]'])(
  'takes %s for public',
  (host) => expect(looksPublic(new URL(`https://${host}/`))).toBe(true),
);

it('refuses a name as soon as one of its addresses is private', async () => {
  const failureFor = (found) =>
    new Promise((resolve) => publicLookup((_name, _options, done) => done(null, found))('example.com', {}, resolve));
  const [outside, inside] = ['93.184.216.34', '10.0.0.1'].map((address) => ({ address, family: 4 }));
  expect(await failureFor([outside])).toBeNull();
  expect(await failureFor(outside.address)).toBeNull();
  expect(await failureFor([outside, inside])).toMatchObject({ message: 'example.com is not a public address' });
  expect(await failureFor(inside.address)).toBeInstanceOf(Error);
});
