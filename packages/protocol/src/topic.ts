import type * as z from 'zod';

/** A subject, less the `gecos.<site>.` that starts it on NATS, and the messages that it carries. */
export interface Topic<Message> {
  subject: string;
  schema: z.ZodType<Message>;
}
