-- A guest's chat, messages and replies have the negative of this id as their user_id.
CREATE TABLE guests (
  id         serial      PRIMARY KEY,
  phone_key  text        NOT NULL,
  phone      text        NOT NULL,
  bsuid      text,
  created_at timestamptz NOT NULL DEFAULT now()
);
CREATE UNIQUE INDEX guests_phone_key_key ON guests (phone_key);
CREATE INDEX guests_bsuid_idx ON guests (bsuid);

CREATE TABLE message_templates (
  name     text NOT NULL,
  language text NOT NULL,
  status   text NOT NULL,
  PRIMARY KEY (name, language)
);

CREATE TABLE customer_consents (
  guest_id    integer     PRIMARY KEY,
  agreed_at   timestamptz,
  recorded_by text,
  stopped_at  timestamptz
);

CREATE TABLE customer_messages (
  id           serial      PRIMARY KEY,
  token        uuid        NOT NULL,
  guest_id     integer     NOT NULL,
  customer_id  bigint      NOT NULL,
  sender_id    integer,
  kind         text        NOT NULL,
  is_scheduled boolean     NOT NULL DEFAULT false,
  letter       jsonb       NOT NULL,
  outbox_id    bigint,
  state        text        NOT NULL DEFAULT 'waiting',
  reason       text,
  error_code   integer,
  told         text,
  reminded     text[]      DEFAULT '{}',
  tapped       text[]      DEFAULT '{}',
  replies      integer     NOT NULL DEFAULT 0,
  due_at       timestamptz NOT NULL DEFAULT now(),
  created_at   timestamptz NOT NULL DEFAULT now()
);
CREATE UNIQUE INDEX customer_messages_token_key ON customer_messages (token);
CREATE UNIQUE INDEX customer_messages_outbox_id_key ON customer_messages (outbox_id);
CREATE INDEX customer_messages_guest_id_idx ON customer_messages (guest_id);
CREATE INDEX customer_messages_customer_id_idx ON customer_messages (customer_id);
CREATE INDEX customer_messages_due_at_idx ON customer_messages (due_at);
CREATE INDEX customer_messages_pending ON customer_messages (state) WHERE state IN ('waiting', 'queued');

CREATE TABLE reminder_schedule (
  id         integer     PRIMARY KEY CHECK (id = 1),
  after_days integer     NOT NULL,
  every_days integer     NOT NULL,
  maximum    integer     NOT NULL,
  due_at     timestamptz NOT NULL DEFAULT now()
);

CREATE TABLE reminder_pauses (debt text PRIMARY KEY);
