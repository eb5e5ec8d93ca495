ALTER TABLE users ADD COLUMN voice_replies boolean NOT NULL DEFAULT false;

ALTER TABLE turns ADD COLUMN unspoken text;
CREATE INDEX turns_unspoken ON turns (user_id, started_at) WHERE unspoken IS NOT NULL;
