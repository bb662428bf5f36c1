import type * as z from 'zod';

/** A subject, without the `gecos.<site>.` prefix that it has on NATS, and the schema of its messages. */
export interface Topic<Message> {
  subject: string;
  schema: z.ZodType<Message>;
}
