import type { Installation, Person } from '../../support/installation.js';
import type { Answer } from '../../support/model.js';

type File = Parameters<Person['attach']>[0];

/** Both resolve to the first reply, and skip the pause in which an album may still grow. */
export function useSender(kontor: Installation) {
  async function album(person: Person, files: File[], options = {}) {
    for (const file of files) await person.attach(file, options);
    await kontor.db.$executeRaw`UPDATE inbox SET due_at = now() WHERE user_id = ${person.id} AND state = 'waiting'`;
    return person.next(kontor.patienceMs);
  }
  function send(person: Person, file: File, reading?: Answer, options = {}) {
    if (reading) kontor.model.script(reading);
    return album(person, [file], options);
  }
  return { send, album };
}
