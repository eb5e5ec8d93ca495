// The options that a sync and a polling watch share.

import { InvalidArgumentError } from 'commander';
import { isObject, parseJson } from '../../../core/json.js';

const MINUTES = { m: 1, h: 60, d: 1440 };

export function toMinutes(typed: string): number {
  const [, count, unit] = /^([1-9]\d{0,3})([mhd])$/.exec(typed) ?? [];
  if (!count) throw new InvalidArgumentError('Write it as 15m, 2h or 1d.');
  return Number(count) * MINUTES[unit as keyof typeof MINUTES];
}

export function toInput(typed: string): object {
  const input = parseJson(typed);
  if (isObject(input)) return input;
  throw new InvalidArgumentError('Write it as a JSON object, such as \'{"status":"open"}\'.');
}
