ALTER TABLE "guests" ADD COLUMN "name" TEXT;

CREATE TABLE "customer_chat_switch" (
    "id" INTEGER NOT NULL,
    "is_on" BOOLEAN NOT NULL,

    CONSTRAINT "customer_chat_switch_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "customer_conversations" (
    "guest_id" INTEGER NOT NULL,
    "staff_until" TIMESTAMPTZ,
    "claimed_at" TIMESTAMPTZ,
    "claimed" TEXT[] DEFAULT ARRAY[]::TEXT[],
    "passed_on" INTEGER NOT NULL DEFAULT 0,
    "passed_on_day" TEXT,

    CONSTRAINT "customer_conversations_pkey" PRIMARY KEY ("guest_id")
);
