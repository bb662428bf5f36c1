// A query is a request and its reply. Each client has its own subject for replies.

import * as z from 'zod';
import { natural, text, token } from './fields.ts';
import type { Topic } from './topic.ts';

interface Asked<Question> {
  client: string;
  number: number;
  question: Question;
}

type Replied<Reply> = { number: number; reply: Reply } | { number: number; error: string; noRoom?: boolean };

export interface Query<Question, Reply> {
  topic: Topic<Asked<Question>>;
  replyTopic(client: string): Topic<Replied<Reply>>;
}

export function defineQuery<Question, Reply>(
  subject: string,
  question: z.ZodType<Question>,
  reply: z.ZodType<Reply>,
): Query<Question, Reply> {
  return defineQueries(question, reply)(subject);
}

/** Defines one query for many subjects. They share their schemas, which cost far more to build than to use. */
export function defineQueries<Question, Reply>(
  question: z.ZodType<Question>,
  reply: z.ZodType<Reply>,
): (subject: string) => Query<Question, Reply> {
  const asked = z.object({ client: token, number: natural, question });
  const answered = z.union([
    z.object({ number: natural, error: text, noRoom: z.boolean().optional() }),
    z.object({ number: natural, reply }),
  ]);
  return (subject) => ({
    topic: { subject, schema: asked },
    replyTopic: (client) => ({ subject: `client.${client}.${subject}`, schema: answered }),
  });
}
