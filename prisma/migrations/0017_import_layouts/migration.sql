CREATE TABLE import_layouts (
  change_id integer PRIMARY KEY,
  headings  text    NOT NULL,
  answers   jsonb   NOT NULL
);
