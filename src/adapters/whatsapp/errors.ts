// https://developers.facebook.com/docs/whatsapp/cloud-api/support/error-codes
import type { Remedy } from '../../core/messaging/types.js';

type Meaning = [codes: number[], remedy: Remedy, advice: string];

const TOKEN_CODES = [0, 102, 190];
const PERMISSION_CODES = Array.from({ length: 100 }, (_, index) => 200 + index);

const MEANINGS: Meaning[] = [
  [[1, 2, 131000, 131016, 133004], 'retry', 'Meta had a fault of its own.'],
  [[131057, 2494100], 'slow_down', 'The account is in maintenance at Meta.'],
  [[4, 17, 32, 613, 80007, 130429], 'slow_down', "The app or the number is over one of Meta's rate limits."],
  [[131056], 'slow_down_recipient', 'Too many messages went to one person in a short time.'],
  [[131047], 'use_template', 'The person last wrote over 24 hours ago, so only a template can reach them.'],
  [[131030], 'try_other_number', "Add the person to the test number's recipients in the Meta app's API Setup."],
  [
    TOKEN_CODES,
    'fix_account',
    'The access token is invalid or has expired. Create a system user token in Meta Business Settings, ' +
      'set WHATSAPP_API_TOKEN to it and restart.',
  ],
  [
    [3, 10, 131005, ...PERMISSION_CODES],
    'fix_account',
    'Give the token the whatsapp_business_messaging permission, and its system user access to the WhatsApp account.',
  ],
  [
    [368, 131031, 131048, 131064],
    'fix_account',
    "Meta has restricted the account. Read the notice in Meta's Business Support Home and ask for a review.",
  ],
  [[131042], 'fix_account', 'Add a working payment method to the account in WhatsApp Manager.'],
  [[33], 'fix_account', 'Meta does not know this number. Check WHATSAPP_PHONE_NUMBER_ID and that the token covers it.'],
  [[131037], 'fix_account', "Get the number's display name approved in WhatsApp Manager."],
  [[131045, 133010], 'fix_account', 'The number is not registered. Run `kontor init`, which registers it.'],
  [
    [133005],
    'give_up',
    'The number has another PIN. Give that, or change it in WhatsApp Manager under Two-step verification.',
  ],
  [[133006], 'give_up', 'Verify the number in WhatsApp Manager first, with the code that Meta sends to it.'],
  [[133008, 133009, 133016], 'give_up', 'There were too many tries at registering. Meta allows ten in 72 hours.'],
  // The next two need the admin as well, but other messages still go through, so they must not hold up the rest.
  [[130497], 'give_up', "Meta does not let this account write to the person's country. See WhatsApp Manager."],
  [[132015, 132016], 'give_up', 'Meta paused or disabled the template. Edit or replace it in WhatsApp Manager.'],
  [[132001], 'give_up', 'No approved template has this name and language. Compare both with WhatsApp Manager.'],
  [[132000, 132005, 132007, 132012, 132018], 'give_up', 'The parameters do not fit the approved template.'],
  [[100, 131008, 131009, 131021, 131051, 135000], 'give_up', 'Meta found the request invalid.'],
  [[2200, 2201], 'give_up', 'Meta could not verify the callback URL. Kontor must be running and reachable there.'],
  [[131026], 'give_up', 'The person cannot be reached on WhatsApp.'],
  [[130403], 'give_up', 'The business has blocked this person.'],
  [[131049, 131050, 130472], 'give_up', 'Meta withheld the message as marketing. Use a utility template.'],
  [[131052, 131053], 'give_up', 'Meta could not handle the file.'],
  [[131062], 'give_up', 'This kind of message needs a phone number, and the person hides theirs.'],
];

const BY_CODE = new Map(
  MEANINGS.flatMap(([codes, remedy, advice]) => codes.map((code) => [code, { remedy, advice }] as const)),
);

export function isKnownCode(code: number): boolean {
  return BY_CODE.has(code);
}

export function isBadToken(code: number | undefined): boolean {
  return code !== undefined && TOKEN_CODES.includes(code);
}

export function remedyFor(code: number): Remedy {
  return BY_CODE.get(code)?.remedy ?? 'give_up';
}

/** What the code means and, where the admin can mend it, how. */
export function adviceFor(code: number): string {
  return BY_CODE.get(code)?.advice ?? "Look the code up in Meta's list of WhatsApp error codes.";
}
