// Changes settings in a .env file, and leaves its other lines as they are.
import { existsSync, readFileSync, realpathSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { UserError } from '../../core/errors.js';
import { decodeText } from '../../core/text.js';

/** The file is replaced in one step, and only its owner can read it. An empty value unsets. */
export function updateEnvFile(path: string, values: Record<string, string>): void {
  const exists = existsSync(path);
  const target = exists ? realpathSync(path) : path;
  const before = exists ? decodeText(readFileSync(target)) : '';
  const lines = before ? before.replace(/(\r\n?|\n)$/, '').split(/\r\n?|\n/) : [];
  for (const [name, value] of Object.entries(values)) put(lines, name, `${name}=${quote(name, value)}`);
  const end = before.includes('\r\n') ? '\r\n' : '\n';
  const draft = `${target}.${process.pid}`;
  try {
    writeFileSync(draft, lines.join(end) + end, { mode: 0o600, flush: true });
    renameSync(draft, target);
  } catch (error) {
    rmSync(draft, { force: true });
    throw new UserError(`${path} cannot be written (${(error as NodeJS.ErrnoException).code}).`);
  }
}

/**
 * Replaces the setting's last line, since that one counts. Or else fills an empty one from .env.example, or appends.
 */
function put(lines: string[], name: string, line: string): void {
  const active = lines.findLastIndex((each) => new RegExp(`^\\s*(export\\s+)?${name}\\s*=`).test(each));
  const index = active >= 0 ? active : lines.indexOf(`# ${name}=`);
  const old = lines[index] ?? '';
  const exported = /^\s*export\s+/.exec(old)?.[0] ?? '';
  const comment = /^[^=]*=(?:\s*(["'`]).*?\1|[^"'`]*?)(\s+#.*)$/.exec(old)?.[2] ?? '';
  lines[index >= 0 ? index : lines.length] = exported + line + comment;
}

function quote(name: string, value: string): string {
  if (/^[\w@%+=:,./-]*$/.test(value)) return value;
  const mark = ["'", '"', '`'].find((each) => !value.includes(each));
  if (!mark || /[\r\n]/.test(value)) throw new UserError(`${name} holds characters that a .env file cannot.`);
  return mark + value + mark;
}
