// How the tests start Chromium. Without `executablePath` there is none.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

export const BROWSER = {
  executablePath:
    process.env.CHROMIUM_PATH ||
    (process.env.PATH ?? '')
      .split(delimiter)
      .flatMap((folder) => [join(folder, 'chromium'), join(folder, 'google-chrome')])
      .find(existsSync),
  // No name resolves, so a page that did ask another site would be caught without reaching it.
  args: ['--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
};

/** The settings with which the simulator stands in. */
export const NO_META = {
  WHATSAPP_API_TOKEN: '',
  WHATSAPP_PHONE_NUMBER_ID: '',
  WHATSAPP_APP_SECRET: '',
  VERIFICATION_TOKEN: '',
};
