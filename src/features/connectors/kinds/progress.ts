// Many a system reports on a job with the same status code as its result, and says how it stands in the body.
import { asObject } from '../../../core/json.js';
import { plain } from './words.js';

const UNDER_WAY =
  /^(accepted|executing|finalizing|inprogress|(in|en)?queued?|(not)?started|pending|preparing|processing|running|scheduled|starting|submitted|validating|waiting|working)$/;
const FAILED = /^(aborted|cancell?ed|error(ed)?|expired|failed|failure|timedout)$/;
const WRAPPERS = ['job', 'task', 'operation'];

export function progressIn(data: unknown): 'under_way' | 'failed' | 'ended' {
  const outer = asObject(data);
  const job = [outer, ...WRAPPERS.map((key) => asObject(outer[key]))].find((each) => each.status ?? each.state);
  const { status, state, done } = job ?? outer;
  const word = plain(String(status ?? state));
  if (FAILED.test(word)) return 'failed';
  return done === false || UNDER_WAY.test(word) ? 'under_way' : 'ended';
}
