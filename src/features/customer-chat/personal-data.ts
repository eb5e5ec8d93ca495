// What this feature keeps of a customer's chat. Their consent, and a STOP above all, outlives an erasure.
import { sql } from '../../core/db/sql.js';
import type { PersonalData } from '../../core/feature-hooks.js';

export const personalData: PersonalData = {
  entries: (chatId) => sql`
    SELECT created_at, 'letter', id::text, json_build_object('state', state, 'letter', letter)
    FROM customer_messages WHERE guest_id = -${chatId}
    UNION ALL SELECT greatest(agreed_at, stopped_at), 'consent', guest_id::text,
      json_build_object('agreed_at', agreed_at, 'recorded_by', recorded_by, 'stopped_at', stopped_at)
    FROM customer_consents WHERE guest_id = -${chatId}`,
  async erase(tx, chatId): Promise<Record<string, number>> {
    // The count of reminders goes with the letters, so the schedule must not start those debts over.
    await tx.$executeRaw`
      INSERT INTO reminder_pauses SELECT DISTINCT unnest(reminded) FROM customer_messages WHERE guest_id = -${chatId}
      ON CONFLICT DO NOTHING`;
    await tx.$executeRaw`DELETE FROM customer_conversations WHERE guest_id = -${chatId}`;
    const letters = await tx.$executeRaw`DELETE FROM customer_messages WHERE guest_id = -${chatId}`;
    return letters > 0 ? { letters } : {};
  },
};
