import { type Service, type ServiceContext, serve } from '@gecos/bus';
import { connectTopic, counterparityTopic, iocQuery, MessageError, statusTopic } from '@gecos/protocol';
import { Controller } from './controller.ts';

export function startIoc(context: ServiceContext): Service {
  const { bus, log } = context;
  const controller = new Controller(context);
  const dropIfInvalid = (subject: string, handle: () => void): void => {
    try {
      handle();
    } catch (error) {
      if (!(error instanceof MessageError)) throw error;
      log.warn({ subject }, `dropped a message: ${error.message}`);
    }
  };
  const subscriptions = [
    serve(bus, iocQuery, () => ({})),
    bus.subscribe(connectTopic, (connect) => dropIfInvalid(connectTopic.subject, () => controller.connect(connect))),
    bus.subscribe(statusTopic, (status) => dropIfInvalid(statusTopic.subject, () => controller.status(status))),
    bus.subscribe(counterparityTopic, (order) => controller.armCounterparity(order)),
  ];
  return {
    stop() {
      for (const cancel of subscriptions) cancel();
    },
  };
}
