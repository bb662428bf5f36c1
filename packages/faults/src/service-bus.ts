import type { Bus, Service, ServiceContext } from '@gecos/bus';
import { FaultyIocBus } from './ioc-bus.ts';
import { PartitionableBus } from './partition.ts';

/** Returns the Bus to start a service with: the real one, wrapped so that faults can strike the service's links. */
export function faultyBusFor(service: string, context: ServiceContext): Bus & Service {
  const partitionable = new PartitionableBus(context, service);
  if (service !== 'ioc') return partitionable;
  const ioc = new FaultyIocBus({ ...context, bus: partitionable });
  return {
    publish: (topic, message) => ioc.publish(topic, message),
    subscribe: (topic, receive) => ioc.subscribe(topic, receive),
    stop() {
      ioc.stop();
      partitionable.stop();
    },
  };
}
