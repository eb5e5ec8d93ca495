ALTER TABLE issuer
  ADD COLUMN postal_code    text,
  ADD COLUMN city           text,
  ADD COLUMN country        text,
  ADD COLUMN account_holder text,
  ADD COLUMN iban           text,
  ADD COLUMN bic            text,
  ADD COLUMN pix_key        text,
  ADD COLUMN upi_id         text,
  ADD COLUMN tax_exemption  text,
  ADD COLUMN logo_id        integer;

CREATE TABLE fonts (
  file_id     integer PRIMARY KEY,
  code_points integer[]
);
