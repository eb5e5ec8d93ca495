CREATE TABLE generated_files (
  file_id    integer     PRIMARY KEY,
  created_at timestamptz NOT NULL DEFAULT CURRENT_TIMESTAMP
);
