/** Loads a value once for each version. A load that fails is not kept. */
export function perVersion<T>(load: () => Promise<T>): (version: number) => Promise<T> {
  let cached: { version: number; value: Promise<T> } | undefined;
  return (version) => {
    if (cached && cached.version >= version) return cached.value;
    const value = load();
    cached = { version, value };
    value.catch(() => {
      cached = undefined;
    });
    return value;
  };
}
