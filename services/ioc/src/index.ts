import {
  connectTopic,
  type FaultPlan,
  MessageError,
  NO_FAULTS,
  type Service,
  type Surroundings,
  statusTopic,
  type Topic,
} from '@gecos/bus';
import { Controller } from './controller.ts';

export function startIoc(world: Surroundings, { faults = NO_FAULTS }: { faults?: FaultPlan } = {}): Service {
  const controller = new Controller(world, faults);
  const listen = <Message>(topic: Topic<Message>, handle: (message: Message) => void): (() => void) =>
    world.bus.subscribe(topic, (message) => {
      try {
        handle(message);
      } catch (error) {
        if (!(error instanceof MessageError)) throw error;
        world.log.warn({ subject: topic.subject }, `dropped a message: ${error.message}`);
      }
    });
  const subscriptions = [
    listen(connectTopic, (connect) => controller.connect(connect)),
    listen(statusTopic, (status) => controller.status(status)),
  ];
  return {
    stop() {
      for (const cancel of subscriptions) cancel();
    },
  };
}
