CREATE TABLE passages (
  file_id integer NOT NULL,
  place   integer NOT NULL,
  page    integer,
  text    text    NOT NULL,
  signs   varbit,
  model   text,
  PRIMARY KEY (file_id, place)
);
CREATE INDEX passages_words ON passages USING gin (to_tsvector('simple', fold(text)));
