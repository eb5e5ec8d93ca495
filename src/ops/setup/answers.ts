// Saves each answer of `kontor init` as soon as it has passed its check, so that stopping loses none.
import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { type Environment, readEnvFile, readSettings, type Settings, settingsSchema } from '../../app/settings.js';
import { updateEnvFile } from './env-file.js';

const DRAFT_FILE = 'unfinished.env';
/** Kontor does not start with only some of these. */
const META = ['WHATSAPP_API_TOKEN', 'WHATSAPP_PHONE_NUMBER_ID', 'WHATSAPP_APP_SECRET', 'VERIFICATION_TOKEN'] as const;
const ASKED = [
  ...META,
  'WHATSAPP_APP_ID',
  'WHATSAPP_BUSINESS_ACCOUNT_ID',
  'NOTIFICATION_TEMPLATE',
  'PUBLIC_URL',
  'OPENAI_API_KEY',
  'CURRENCY',
  'TAX_RATE',
  'TIMEZONE',
  'LOCALE',
] as const;

export type Asked = (typeof ASKED)[number];

export function flawIn(name: Asked, value: string): string | undefined {
  const message = settingsSchema.shape[name].safeParse(value).error?.issues[0]?.message;
  return message && `It ${message}.`;
}

export class Answers {
  readonly #values: Environment;
  readonly #draftFile: string;

  /** `environment` overrules the file, here as at every start. */
  constructor(
    private readonly file: string,
    private readonly environment: Environment,
  ) {
    this.#values = { ...readEnvFile(file), ...environment };
    this.#values.WHATSAPP_API_TOKEN ||= this.#values.WHATSAPP_API_KEY;
    this.#values.WHATSAPP_API_KEY = undefined;
    // An invalid value must not stop `init` if it is about to be asked for anyway.
    for (const name of ASKED) if (flawIn(name, this.get(name) ?? '')) this.#values[name] = undefined;
    this.#draftFile = join(this.settings().DATA_DIR, DRAFT_FILE);
    Object.assign(this.#values, readEnvFile(this.#draftFile));
  }

  get(name: Asked): string | undefined {
    return this.#values[name]?.trim() || undefined;
  }

  /** The settings so far, with Meta's left out until all four are there. */
  settings(trial: Environment = {}): Settings {
    const unset = META.every((name) => this.get(name)) ? [] : META.map((name) => [name, undefined]);
    return readSettings({ ...this.#values, ...Object.fromEntries(unset), ...trial });
  }

  save(name: Asked, value: string): void {
    updateEnvFile(this.file, { [name]: value });
    this.#values[name] = value;
  }

  /** Keeps one of Meta's settings aside, so that a half-changed set never reaches the file. */
  draft(name: Asked, value: string): void {
    mkdirSync(this.settings().DATA_DIR, { recursive: true, mode: 0o700 });
    updateEnvFile(this.#draftFile, { [name]: value });
    this.#values[name] = value;
  }

  saveDraft(): void {
    updateEnvFile(this.file, readEnvFile(this.#draftFile) as Record<string, string>);
    rmSync(this.#draftFile, { force: true });
  }

  /** The answers that will not count, because the environment says otherwise. */
  overruled(): Asked[] {
    const differs = (name: Asked): boolean => (this.environment[name]?.trim() || undefined) !== this.get(name);
    return ASKED.filter((name) => name in this.environment && differs(name));
  }
}
