// Secrets at rest. The key is never in the database, so a dump or a backup alone gives none of them away.
import { createCipheriv, createDecipheriv, hkdfSync, randomBytes, randomUUID } from 'node:crypto';
import { existsSync, linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { UserError } from '../errors.js';

/** In DATA_DIR. Its one line is a valid SECRETS_KEY, which is how an installation moves to other machines. */
export const KEY_FILE = 'secrets.key';

const CIPHER = 'aes-256-gcm';
const VERSION = 'v1';
const NONCE_BYTES = 12;
const TAG_BYTES = 16;

export interface Secrets {
  /** Gives text that is safe to store. */
  seal(secret: string): string;
  /** Throws `WrongKey` for what another key has sealed, or what has been altered. */
  open(sealed: string): string;
}

export class WrongKey extends UserError {
  constructor() {
    super(
      `A stored secret was encrypted with a key that this process does not have. Set SECRETS_KEY to that key: unless it was set before, it is in the file ${KEY_FILE}, in the data folder where the secret was saved.`,
    );
  }
}

export function createSecrets({ key, dataDir }: { key?: string; dataDir: string }): Secrets {
  const path = join(dataDir, KEY_FILE);
  const stored = (): string | undefined => (existsSync(path) ? readFileSync(path, 'utf8').trim() : undefined);

  return {
    seal(secret) {
      const nonce = randomBytes(NONCE_BYTES);
      const cipher = createCipheriv(CIPHER, stretch(key ?? stored() ?? createKeyFile(path)), nonce);
      const body = Buffer.concat([cipher.update(secret, 'utf8'), cipher.final()]);
      return `${VERSION}.${Buffer.concat([nonce, cipher.getAuthTag(), body]).toString('base64url')}`;
    },
    open(sealed) {
      // The file still opens what was sealed before SECRETS_KEY was set.
      const secret = decrypt(sealed, key) ?? decrypt(sealed, stored());
      if (secret === undefined) throw new WrongKey();
      return secret;
    },
  };
}

function decrypt(sealed: string, key: string | undefined): string | undefined {
  if (!key) return undefined;
  const bytes = Buffer.from(sealed.slice(VERSION.length + 1), 'base64url');
  try {
    const decipher = createDecipheriv(CIPHER, stretch(key), bytes.subarray(0, NONCE_BYTES), {
      authTagLength: TAG_BYTES,
    });
    decipher.setAuthTag(bytes.subarray(NONCE_BYTES, NONCE_BYTES + TAG_BYTES));
    return Buffer.concat([decipher.update(bytes.subarray(NONCE_BYTES + TAG_BYTES)), decipher.final()]).toString();
  } catch {
    return undefined;
  }
}

function stretch(key: string): Buffer {
  return Buffer.from(hkdfSync('sha256', key, '', 'kontor secrets', 32));
}

/** A link appears whole or not at all, so processes that get here together end up with one key. */
function createKeyFile(path: string): string {
  const draft = `${path}.${randomUUID()}`;
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  writeFileSync(draft, `${randomBytes(32).toString('hex')}\n`, { mode: 0o600, flush: true });
  try {
    linkSync(draft, path);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
  } finally {
    rmSync(draft);
  }
  return readFileSync(path, 'utf8').trim();
}
