import { IANAZone } from 'luxon';

export function isLocale(text: string): boolean {
  try {
    return Intl.NumberFormat.supportedLocalesOf(text).length > 0;
  } catch {
    return false;
  }
}

export function isTimezone(text: string): boolean {
  return IANAZone.create(text).isValid;
}
