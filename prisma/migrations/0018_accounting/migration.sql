CREATE TABLE accounting_settings (
  id       integer PRIMARY KEY CHECK (id = 1),
  settings jsonb   NOT NULL
);

CREATE TABLE closings (
  last_day  date  PRIMARY KEY,
  first_day date  NOT NULL,
  policy    jsonb NOT NULL
);
