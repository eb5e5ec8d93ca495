import fc from 'fast-check';
import { getCountries, getExampleNumber } from 'libphonenumber-js/max';
import examples from 'libphonenumber-js/mobile/examples';
import { describe, expect, it } from 'vitest';
import { otherForm, parsePhone, phoneKey } from '../../../src/core/auth/phone.js';

describe('a phone number', () => {
  it.each([
    ['+1 (202) 555-0123', 'de-DE', '12025550123'],
    ['(202) 555-0123', 'en-US', '12025550123'],
    ['555 123 4567', 'en', '15551234567'],
    ['011 44 7700 900123', 'en-US', '447700900123'],
    ['15551234567', 'de-DE', '15551234567'],
    ['15551234567', 'pt-BR', '15551234567'],
    ['12025550123', 'de-DE', '12025550123'],
    ['447700900123', 'de-DE', '447700900123'],
    ['07700 900123', 'en-GB', '447700900123'],
    ['+49 (0)151 12345678', 'en-US', '4915112345678'],
    ['0049 151 12345678', 'en-US', '4915112345678'],
    ['0151/12345678', 'de', '4915112345678'],
    ['151 12345678', 'de-DE', '4915112345678'],
    ['4915112345678', 'de-DE', '4915112345678'],
    ['(51) 98765-4321', 'pt-BR', '555187654321'],
    ['51987654321', 'es-419', '51987654321'],
    ['+55 11 8765-4321', 'en-US', '5511987654321'],
    ['+52 1 55 1234 5678', 'en-US', '525512345678'],
    ['5215512345678', 'es-MX', '5215512345678'],
    ['55 1234 5678', 'es-MX', '5215512345678'],
    ['011 15 2345-6789', 'es-AR', '5491123456789'],
    ['351 15 234 5678', 'es-AR', '5493512345678'],
    ['+54 11 15 2345 6789', 'en-US', '5491123456789'],
    ['11 2345 6789', 'es-AR', '5491123456789'],
    ['९८७६५ ४३२१०', 'en-IN', '919876543210'],
    ['+٤٤ ٧٧٠٠ ٩٠٠١٢٣', 'en-US', '447700900123'],
    ['\u202a＋1\u00a0202\u2011555\u20110123\u202c', 'en-US', '12025550123'],
    ['+999 0000 0001', 'en-US', '99900000001'],
    ['99900000001', 'pt-BR', '99900000001'],
  ])('typed as %s in %s matches the WhatsApp id %s', (typed, locale, waId) => {
    expect(parsePhone(typed, locale)).toMatch(/^\+\d+$/);
    expect(phoneKey(parsePhone(typed, locale)?.slice(1) ?? '')).toBe(phoneKey(waId));
  });

  it.each(['', '+', '123', 'Ana', '+1 202 555', '+999 123', '202 555 0123 ext 4', '555 0123', '1+2025550123'])(
    'is not made out of "%s"',
    (typed) => expect(parsePhone(typed, 'en-US')).toBeUndefined(),
  );

  it('is read in the national and the bare international form of every country', () => {
    const misread = getCountries().flatMap((country) => {
      const phone = getExampleNumber(country, examples);
      if (!phone) return [];
      const forms = [phone.formatNational(), phone.formatInternational(), phone.number.slice(1)];
      return forms
        .filter((form) => parsePhone(form, `en-${country}`) !== phone.number)
        .map((form) => `${country} ${form}`);
    });
    expect(misread).toEqual([]);
  });

  it('of a Brazilian landline never shares its key with a mobile', () => {
    expect(phoneKey('551132654321')).not.toBe(phoneKey('5511932654321'));
    expect(otherForm('551132654321')).toBeUndefined();
    expect(otherForm('5511932654321')).toBeUndefined();
  });

  it.each([
    ['551187654321', '5511987654321'],
    ['525512345678', '5215512345678'],
    ['541123456789', '5491123456789'],
  ])('%s has the other form %s', (short, long) => {
    expect([otherForm(short), otherForm(long)]).toEqual([long, short]);
  });

  it('keeps its key in its other form', () => {
    const waIds = fc.stringMatching(/^(55|52|521|54|549|49)[1-8]\d{9,10}$/);
    fc.assert(
      fc.property(waIds, (waId) => phoneKey(otherForm(waId) ?? waId) === phoneKey(waId)),
      { seed: 1, numRuns: 500 },
    );
  });
});
