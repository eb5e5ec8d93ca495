import type { Command } from 'commander';
import { givenSettings, settingsFor } from './common.js';

export function tunnel(program: Command): void {
  program
    .command('tunnel')
    .description('publish PORT through ngrok, and give Meta the callback URL')
    .option('--register', "give Meta the URL even if it has one that is not ngrok's")
    .option('--no-register', 'only print the URL')
    .action(async ({ register }: { register?: boolean }, command: Command) => {
      const asked = new AbortController();
      for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(name, () => asked.abort());
      const [settings, { NGROK_AUTHTOKEN }, { runTunnel }] = await Promise.all([
        settingsFor(command),
        givenSettings(),
        import('../../ops/setup/tunnel.js'),
      ]);
      const environment = { ...process.env, ...(NGROK_AUTHTOKEN && { NGROK_AUTHTOKEN }) };
      await runTunnel({ settings, environment, register, signal: asked.signal, print: console.log });
    });
}
