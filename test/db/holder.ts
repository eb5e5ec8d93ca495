// A second Kontor process: opens the embedded database, adds a user, says so and stays until its input ends.
import { once } from 'node:events';
import { openDatabase } from '../../src/db/open.js';
import { TEST_OPTIONS } from '../support/database.js';

const [dataDir, firstName] = process.argv.slice(2);
const database = await openDatabase({ ...TEST_OPTIONS, dataDir });
await database.prisma.user.create({ data: { firstName } });
console.log('ready');
await once(process.stdin.resume(), 'end');
await database.close();
