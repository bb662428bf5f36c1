import type { ServiceContext } from '@gecos/bus';
import { checkReach, type RunningService, type Setup } from '@gecos/installation';
import type { Folder } from '@gecos/media';
import { hostBootId } from '@gecos/media/node';
import { startProcessor } from '@gecos/processor';
import { buildId } from './build-id.ts';
import { TraceFile } from './trace-file.ts';

export function processor(context: ServiceContext, setup: Setup, folder: Folder): RunningService {
  checkReach(setup);
  const file = setup.trace === undefined ? undefined : new TraceFile(setup.trace, context);
  const observe: Setup['observe'] = !file
    ? setup.observe
    : (event, position) => {
        file.add(event);
        setup.observe?.(event, position);
      };
  const service = startProcessor(context, {
    ...setup,
    attended: setup.attended ?? false,
    folder,
    setup: setup.stored,
    observe,
    build: buildId(),
    hostBoot: hostBootId(),
  });
  return {
    stop() {
      service.stop();
      file?.close();
    },
  };
}
