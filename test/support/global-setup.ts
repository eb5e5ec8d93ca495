import { embeddedTemplate } from './database.js';

/** Makes the template once, before the workers would each make their own. */
export async function setup(): Promise<void> {
  await embeddedTemplate();
}
