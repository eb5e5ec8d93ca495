CREATE TABLE schedules (
  id         serial      PRIMARY KEY,
  user_id    integer     NOT NULL,
  title      text        NOT NULL,
  wish       json,
  rule       json,
  day        text        NOT NULL,
  timezone   text        NOT NULL,
  due_at     timestamptz NOT NULL,
  created_at timestamptz NOT NULL DEFAULT CURRENT_TIMESTAMP
);
CREATE INDEX schedules_due_at_idx ON schedules (due_at);
CREATE INDEX schedules_user_id_idx ON schedules (user_id);
