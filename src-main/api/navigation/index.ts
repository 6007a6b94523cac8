import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { CaptureSession } from '../../capture/session.js';
import { NavigationSession, type NavigationStatus } from '../../field/navigation/live/session.js';
import { findNavigationLog } from '../../field/navigation/log/files.js';
import {
  flightFilesSchema,
  georectify,
  georectifySchema,
} from '../../field/navigation/map/georectify.js';
import { previewMap } from '../../field/navigation/map/preview.js';
import { twinFlightSchema, writeTwinFlight } from '../../field/navigation/twin/flight.js';
import { listSerialPorts } from '../../platform/serial.js';
import { statePath } from '../../platform/state.js';
import { pathSchema as path } from '../../schema/path.js';
import { type CommandContext, defineCommand, untilCancelled } from '../define.js';
import { logCommands } from './logs.js';

const STATUS_INTERVAL_MS = 200;
const nothing = z.object({});

export const commands = {
  ...logCommands,

  georectify: defineCommand({
    kind: 'job',
    input: georectifySchema,
    title: ({ cube }) => `Georectifying ${basename(cube)}`,
    run: (request, task) => georectify({ ...request, ...task }),
  }),
  preview: defineCommand({ kind: 'query', input: flightFilesSchema, run: previewMap }),
  logBeside: defineCommand({
    kind: 'call',
    input: z.object({ cube: path }),
    run: ({ cube }) => findNavigationLog(cube),
  }),
  /** Without a folder, the flight is an example that the app keeps for itself. */
  fly: defineCommand({
    kind: 'job',
    input: twinFlightSchema.safeExtend({
      folder: path.optional(),
      overwrite: z.boolean().optional(),
    }),
    title: () => 'Flying the simulated camera',
    run: ({ folder, ...plan }, task) =>
      writeTwinFlight(folder ?? join(statePath('examples'), 'flight'), {
        ...plan,
        ...task,
        overwrite: !folder || plan.overwrite,
      }),
  }),

  ports: defineCommand({ kind: 'call', input: nothing, run: listSerialPorts }),
  /** From now on, each recording gets a log beside it. */
  connect: defineCommand({
    kind: 'call',
    input: z.object({ source: path, baudRate: z.int().min(300).max(4_000_000).optional() }),
    run: ({ source, baudRate }, { service }) =>
      service(NavigationSession).open(source, { baudRate, capture: service(CaptureSession) }),
  }),
  disconnect: defineCommand({
    kind: 'call',
    input: nothing,
    run: (_input, { service }) => service(NavigationSession).close(),
  }),
  status: defineCommand({
    kind: 'stream',
    input: nothing,
    async run(_input, context: CommandContext<NavigationStatus>) {
      const tell = (): void => context.publish(context.service(NavigationSession).status);
      const timer = setInterval(tell, STATUS_INTERVAL_MS);
      tell();
      await untilCancelled(context);
      clearInterval(timer);
    },
  }),
  /** Logs without a camera, until the time is up or the call is cancelled. */
  record: defineCommand({
    kind: 'call',
    input: z.object({
      output: path,
      seconds: z.number().positive().max(1e6).default(1e6),
      overwrite: z.boolean().optional(),
    }),
    async run({ output, seconds, overwrite }, { service, signal, onWarning }) {
      const session = service(NavigationSession);
      await session.startLog(output, { overwrite, onWarning });
      await sleep(1000 * seconds, undefined, { signal }).catch(() => undefined);
      await session.stopLog({ onWarning });
      const { readings, faults } = session.status;
      return { output, readings, faults };
    },
  }),
};
