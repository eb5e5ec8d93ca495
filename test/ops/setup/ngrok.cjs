// A stand-in for the ngrok program. It opens no tunnel: it logs as ngrok does, and names the upstream as its URL.
const { existsSync, readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');

const args = process.argv.slice(2);
const ownFile = join(process.env.HOME, 'own.yml');
const log = (entry) => console.log(JSON.stringify({ lvl: 'info', ...entry }));

function fail(err) {
  log({ lvl: 'eror', msg: 'session closing', err });
  log({ lvl: 'crit', msg: 'command failed', err });
  process.exit(1);
}

if (args.join(' ') === 'config check') {
  console.log(existsSync(ownFile) ? `Valid configuration file at ${ownFile}` : 'ERROR: no such file');
  process.exit(existsSync(ownFile) ? 0 : 1);
}

const files = args.flatMap((arg, index) => (args[index - 1] === '--config' ? [readFileSync(arg, 'utf8')] : []));
writeFileSync(join(process.env.HOME, 'seen.json'), JSON.stringify({ args, files, pid: process.pid }));
const token = process.env.NGROK_AUTHTOKEN ?? /authtoken: (\S+)/.exec(files.join('\n'))?.[1];
if (!token) fail('authentication failed: an account and its authtoken are required.\n\r\nERR_NGROK_4018\r\n');
if (token !== 'good') fail(`authentication failed: it is invalid.\nYour authtoken: ${token}\r\n\r\nERR_NGROK_107\r\n`);

const addr = `http://127.0.0.1:${/upstream:\s+url: (\d+)/.exec(files.at(-1))[1]}`;
log({ msg: 'started tunnel', name: args[1], addr, url: addr });
setInterval(() => {}, 60_000);
