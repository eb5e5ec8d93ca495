// The input tokens of one plain entry, over all of its model calls.
import { Installation } from '../test/support/installation.js';
import { fillCatalog, measurePlainEntry } from '../test/support/tokens.js';
import { type Figure, type Measure, shown } from './measure.js';

export const measureTokens: Measure = async (_services, defer) => {
  const kontor = new Installation();
  defer(() => kontor.close());
  await kontor.open();

  async function row(tables: string, limit: number): Promise<Figure> {
    const { calls, total } = await measurePlainEntry(kontor);
    return {
      name: `Input tokens of a plain entry, with ${tables}`,
      figure: `${shown(total)}, in ${calls.length === 1 ? 'one call' : `${calls.length} calls`}`,
      target: `at most ${shown(limit)}`,
      met: total <= limit,
    };
  }
  const builtIn = await row('the built-in tables', 2500);
  await fillCatalog(kontor, 100);
  return [builtIn, await row('100 tables', 5000)];
};
