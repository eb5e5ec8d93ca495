#!/usr/bin/env node
// Plain enough for an old Node to run, so that it can say that it is too old.
import { existsSync, readFileSync } from 'node:fs';

const { engines } = JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8'));
const oldest = engines.node.replace('>=', '');
const main = new URL('../dist/adapters/cli/main.js', import.meta.url);

function fail(message) {
  console.error(message);
  process.exit(1);
}

if (process.versions.node.localeCompare(oldest, 'en', { numeric: true }) < 0) {
  fail(`Kontor needs Node ${oldest} or newer, and this is Node ${process.versions.node}.`);
}
if (!existsSync(main)) fail('Kontor has not been built. Run `npm run build` in its folder.');

await import(main.href);
