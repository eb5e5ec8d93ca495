// What the core knows of WhatsApp. Meta's own field names stay in adapters/whatsapp.
// Every value here is plain JSON, because the inbox and the outbox store it.

/** At least one of the two is present. `phone` is Meta's `wa_id`: digits with no plus. */
export interface Address {
  phone?: string;
  /** The business-scoped user id, the only address of a person who hides their number. */
  bsuid?: string;
}

export interface Media {
  id: string;
  mimeType?: string;
  sha256?: string;
}

/** A card from the sender's phone book, with the first of its numbers and addresses. */
export interface Contact {
  name: string;
  firm?: string;
  phone?: string;
  email?: string;
  address?: string;
  postalCode?: string;
  city?: string;
  country?: string;
}

export type Content =
  | { type: 'text'; text: string }
  | { type: 'audio'; media: Media }
  | { type: 'file'; kind: 'image' | 'document' | 'video'; media: Media; caption?: string; filename?: string }
  | { type: 'contacts'; contacts: Contact[] }
  | { type: 'location'; latitude: number; longitude: number; name?: string; address?: string }
  /** A reply button, a list row or a template's quick reply. */
  | { type: 'tap'; id: string; title: string }
  | { type: 'edit'; originalId: string; text: string }
  | { type: 'revoke'; originalId: string }
  | { type: 'welcome' }
  /**
   * A system message, such as a reminder, never from WhatsApp. `errand` and `wish` (its action call) are stored names.
   */
  | { type: 'errand'; heading: string; wish?: { action: string; input: unknown }; text?: string; shared?: string }
  /** Something a person sent on purpose and Kontor cannot read. `kind` is Meta's name for it, such as `sticker`. */
  | { type: 'unreadable'; kind: string };

export interface IncomingMessage {
  id: string;
  /** Unix time in milliseconds. */
  sentAt: number;
  from: Address;
  profileName?: string;
  quotedId?: string;
  forwarded?: boolean;
  content: Content;
}

export interface DeliveryStatus {
  messageId: string;
  status: 'sent' | 'delivered' | 'read' | 'failed';
  /** The `reference` that the message was sent with. Any text: another app may send from the same number. */
  reference?: string;
  errorCode?: number;
  /** How Meta counts the message. It names no amount. `service` is a reply, and the other categories are templates. */
  pricing?: { category: string; billed: boolean };
}

export interface IdentityChange {
  previous: Address;
  current: Address;
}

/** `key` is the same on every redelivery of an item, and differs between items. */
export type WebhookItem =
  | { kind: 'message'; key: string; message: IncomingMessage }
  | { kind: 'status'; key: string; status: DeliveryStatus }
  | { kind: 'identity'; key: string; change: IdentityChange }
  /** Answered with silence. `reason` goes to the log, so it holds nothing a person wrote. */
  | { kind: 'ignored'; reason: string; level: 'debug' | 'warn' };

export interface Choice {
  id: string;
  title: string;
  description?: string;
}

/** A row of the table `files`. A PNG or JPEG goes as a picture, and anything else as a document. */
export interface Attachment {
  fileId: number;
  name: string;
  mimeType: string;
}

/** `mediaId` is set once the file has been uploaded, which sending needs. */
export type OutgoingFile = Attachment & { mediaId?: string };

/** Exactly one WhatsApp message, already within Meta's limits. */
export type OutgoingMessage =
  | { type: 'text'; text: string }
  /** A `document` is shown above the text. */
  | { type: 'buttons'; text: string; choices: Choice[]; document?: OutgoingFile }
  | { type: 'list'; text: string; label: string; choices: Choice[] }
  | ({ type: 'file'; caption?: string } & OutgoingFile)
  /** A voice note that has been uploaded, and its script. It repeats a text, so it gets one try and never waits. */
  | { type: 'voice'; text: string; mediaId: string }
  | TemplateMessage;

export interface TemplateMessage {
  type: 'template';
  name: string;
  language: string;
  parameters: string[] | Record<string, string>;
  /** For each quick reply, what comes back with a tap on it. */
  buttonId?: string | string[];
  document?: OutgoingFile;
}

/** What a failed send calls for. Meta's error code decides it; the HTTP status counts only when there is no code. */
export type Remedy =
  /** Surely not sent, and trying again may work. */
  | 'retry'
  /** The app, the account or the number is over a rate limit. */
  | 'slow_down'
  /** Too fast to this one person. */
  | 'slow_down_recipient'
  /** The request left and no answer came, so the message may have gone out. */
  | 'await_status'
  | 'use_template'
  | 'try_other_number'
  /** The admin must mend the token, the payment method or the account. */
  | 'fix_account'
  | 'give_up';
