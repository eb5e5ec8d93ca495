// Kontor itself, or the assistant in the file that ASSISTANT names.
import { existsSync } from 'node:fs';
import type { Assistant } from '../core/agent/assistant.js';
import { UserError } from '../core/errors.js';

const PARTS = ['name', 'scope', 'greeting', 'agents', 'tables', 'commands', 'actions'] as const;

export async function assistantAt(file: string | undefined): Promise<Assistant> {
  if (!file) return (await import('./kontor.js')).KONTOR;
  if (!existsSync(file)) throw new UserError(`ASSISTANT names ${file}, which does not exist.`);
  const [{ createJiti }, kontor, { COMMON_ACTIONS, KONTOR, bookkeeper }] = await Promise.all([
    import('jiti'),
    import('../index.js'),
    import('./kontor.js'),
  ]);
  // The file gets this very copy of Kontor: the action runner knows a refusal by its class.
  const jiti = createJiti(import.meta.url, { virtualModules: { kontor }, fsCache: false });
  const assistant = await jiti.import<Assistant>(file, { default: true });
  const missing = PARTS.filter((part) => assistant?.[part] === undefined);
  if (missing.length > 0) throw new UserError(`The default export of ${file} lacks: ${missing.join(', ')}.`);
  // One that is made from Kontor with a bookkeeper of its own must not have its entries saved past that agent.
  const isPassedBy = assistant.plainEntries === KONTOR.plainEntries && !assistant.agents.includes(bookkeeper);
  const without = isPassedBy && { plainEntries: undefined, recognisers: undefined };
  return { ...assistant, ...without, actions: [...assistant.actions, ...COMMON_ACTIONS] };
}
