/** The pause after so many failures in a row: `firstMs` after one, and `factor` times as long after each further one. */
export function backoffMs(failures: number, firstMs: number, maxMs = Infinity, factor = 2): number {
  return Math.min(firstMs * factor ** (failures - 1), maxMs);
}

/** Reads a Retry-After header, which holds seconds or a date. */
export function retryAfterMs(header: string | null | undefined, now = Date.now()): number | undefined {
  if (!header) return undefined;
  const ms = /^\d+(\.\d+)?$/.test(header) ? Number(header) * 1000 : Date.parse(header) - now;
  return ms > 0 ? ms : undefined;
}
