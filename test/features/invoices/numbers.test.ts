import { expect, it } from 'vitest';
import { readSample } from '../../../src/features/invoices/numbers.js';

it.each([
  ['RE-2026-041', 'RE-{yyyy}-{###}', 'RE-2026-{#}', 41],
  ['2025/117', '{yyyy}/{###}', '2025/{#}', 117],
  ['41/2026', '{##}/{yyyy}', '{#}/2026', 41],
  ['041/26', '{###}/{yy}', '{#}/26', 41],
  ['F26-0041', 'F{yy}-{####}', 'F26-{#}', 41],
  ['2026041', '{yyyy}{###}', '2026{#}', 41],
  ['2026-12-003', '{yyyy}-{mm}-{###}', '2026-12-{#}', 3],
  ['2026-12', '{yyyy}-{##}', '2026-{#}', 12],
  ['INV-2026', 'INV-{####}', 'INV-{#}', 2026],
  ['A1-1042', 'A1-{####}', 'A1-{#}', 1042],
  ['99', '{##}', '{#}', 99],
])('reads %s', (number, format, series, counter) => {
  expect(readSample(number, '2026-12-24')).toEqual({ format, series, counter });
});

it.each(['INV', '{###}1', '1'.repeat(13), 'A\n1'])('refuses %j', (number) => {
  expect(() => readSample(number, '2026-12-24')).toThrow('no invoice number');
});
