import { afterAll, beforeAll, beforeEach } from 'vitest';
import { Installation } from './installation.js';
import type { call } from './model.js';

export * from './installation.js';

/** One installation for a file's tests, with the stand-ins put back in order before each. */
export function useKontor(...options: ConstructorParameters<typeof Installation>): Installation {
  const installation = new Installation(...options);
  beforeAll(() => installation.open().then(() => {}));
  afterAll(() => installation.close());
  beforeEach(() => {
    installation.model.reset();
    installation.meta.inject();
  });
  return installation;
}

/** Several calls in one reply. */
export function together(...replies: ReturnType<typeof call>[]) {
  return { calls: replies.flatMap((reply) => reply.calls) };
}
