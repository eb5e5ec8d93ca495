import type { Request } from 'express';
import type { Settings } from '../../app/settings.js';

/** The address by which the caller reached Kontor. It only goes back to that caller, so their headers may be believed. */
export function originOf({ PUBLIC_URL }: Pick<Settings, 'PUBLIC_URL'>, request: Request): string {
  const isSecure = request.get('x-forwarded-proto')?.startsWith('https');
  return PUBLIC_URL ?? `${isSecure ? 'https' : 'http'}://${request.get('host')}`;
}
