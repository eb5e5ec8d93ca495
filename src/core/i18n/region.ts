import { DateTime, IANAZone } from 'luxon';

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

/** The day that the calendar shows in `zone`, as YYYY-MM-DD. */
export function localDay(at: Date, zone: string): string {
  return DateTime.fromJSDate(at, { zone }).toISODate() ?? '';
}
