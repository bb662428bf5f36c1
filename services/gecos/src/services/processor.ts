import type { ServiceContext } from '@gecos/bus';
import { checkReach, type RunningService, type Setup } from '@gecos/installation';
import { startProcessor } from '@gecos/processor';
import { TraceFile } from './trace-file.ts';

export function processor(context: ServiceContext, setup: Setup): RunningService {
  const { speed, attended = false, manual, isCutOff, faults, reach, library } = setup;
  checkReach(setup);
  const file = setup.trace === undefined ? undefined : new TraceFile(setup.trace, context);
  const observe: Setup['observe'] = !file
    ? setup.observe
    : (event) => {
        file.add(event);
        setup.observe?.(event);
      };
  const service = startProcessor(context, { speed, attended, manual, isCutOff, faults, reach, library, observe });
  return {
    stop() {
      service.stop();
      file?.close();
    },
  };
}
