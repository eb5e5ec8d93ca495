// A map that outlives the process, with one file for each entry. Over its limits, it drops its oldest entries.
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';

/** An entry's place in the order, and its key in hex. */
const FILE_NAME = /^(\d{12})-([\da-f]+)$/;
const PARTIAL = 'partial';

/** Every call is synchronous, so whatever the simulator has acknowledged survives a kill. */
export class DiskMap<Value> {
  readonly #entries = new Map<string, { path: string; size: number }>();
  #next = 0;

  constructor(
    private readonly folder: string,
    private readonly limits: { entries: number; bytes: number },
  ) {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    for (const name of readdirSync(folder).sort()) {
      const [, place, key] = FILE_NAME.exec(name) ?? [];
      if (!key) continue;
      const path = join(folder, name);
      this.#entries.set(Buffer.from(key, 'hex').toString(), { path, size: statSync(path).size });
      this.#next = Number(place) + 1;
    }
  }

  /** An entry whose file is damaged or gone counts as missing. */
  get(key: string): Value | undefined {
    const entry = this.#entries.get(key);
    try {
      return entry && deserialize(readFileSync(entry.path));
    } catch {
      return undefined;
    }
  }

  /** Oldest first. */
  values(): Value[] {
    return [...this.#entries.keys()].map((key) => this.get(key)).filter((value) => value !== undefined);
  }

  /** A known key keeps its place in the order. */
  set(key: string, value: Value): void {
    const name = `${String(this.#next++).padStart(12, '0')}-${Buffer.from(key).toString('hex')}`;
    const path = this.#entries.get(key)?.path ?? join(this.folder, name);
    const bytes = serialize(value);
    writeFileSync(join(this.folder, PARTIAL), bytes);
    renameSync(join(this.folder, PARTIAL), path);
    this.#entries.set(key, { path, size: bytes.length });
    this.#trim();
  }

  #trim(): void {
    let total = [...this.#entries.values()].reduce((sum, { size }) => sum + size, 0);
    for (const [key, { path, size }] of this.#entries) {
      if (this.#entries.size <= this.limits.entries && total <= this.limits.bytes) return;
      rmSync(path, { force: true });
      this.#entries.delete(key);
      total -= size;
    }
  }
}
