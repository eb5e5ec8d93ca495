CREATE TABLE imports (
  change_id integer PRIMARY KEY,
  file_name text    NOT NULL,
  layouts   text[]
);

CREATE TABLE imported_lines (
  fingerprint uuid    NOT NULL,
  change_id   integer NOT NULL,
  record_id   text    NOT NULL,
  matched     boolean NOT NULL,
  PRIMARY KEY (fingerprint, change_id)
);
