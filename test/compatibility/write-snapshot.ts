// npm run release:snapshot
// Makes what today's code offers the least that later code must. Run it at a release, and never to make a test pass.
import { writeFileSync } from 'node:fs';
import { Installation } from '../support/installation.js';
import { listOffered, SNAPSHOT } from './offered.js';

const k = await new Installation().open();
const facts = await listOffered(k).finally(() => k.close());
writeFileSync(SNAPSHOT, `${facts.join('\n')}\n`);
console.log(`Wrote ${facts.length} facts.`);
