import { z } from 'zod';
import { listProfiles } from '../../camera/drivers/genicam/profiles.js';
import { listCameras } from '../../camera/registry.js';
import type { FrameSummary } from '../../camera/summary.js';
import { twinLightSchema } from '../../camera/twin/lights.js';
import { checkReady, recordToEnd } from '../../capture/capture.js';
import { diskMinutes } from '../../capture/scanning/ready-check.js';
import { REFERENCE_KINDS } from '../../capture/acquisition/references.js';
import { CaptureSession } from '../../capture/session.js';
import { scanGeometrySchema, squarePixels } from '../../capture/scanning/square-pixels.js';
import type { CaptureStatus } from '../../capture/status.js';
import { PROCESSING_LEVELS } from '../../correction/steps.js';
import { freeBytes } from '../../platform/files.js';
import { defaultDataFolder } from '../../platform/state.js';
import { type Command, type CommandContext, defineCommand, untilCancelled } from '../define.js';
import { frameCount, openInput, processingInput, recordInput, settingValues } from './inputs.js';
import { presetCommands } from './presets.js';
import { switchCommands } from './switch.js';

export type { TwinControl, TwinView } from '../../camera/twin/bench.js';

const nothing = z.object({});
const index = z.int().min(0);

/** A call on the engine's one capture session. */
const onSession = <Schema extends z.ZodType, Result>(
  input: Schema,
  run: (
    session: CaptureSession,
    input: z.output<Schema>,
    task: CommandContext,
  ) => Promise<Result> | Result,
): Command<Schema, Result, never> =>
  defineCommand({
    kind: 'call',
    input,
    run: (value, context: CommandContext) => run(context.service(CaptureSession), value, context),
  });

const watching = <Update>(
  watch: (session: CaptureSession, publish: (update: Update) => void) => () => void,
): Command<typeof nothing, void, Update> =>
  defineCommand({
    kind: 'stream',
    input: nothing,
    async run(_input, context: CommandContext<Update>) {
      const stopWatching = watch(context.service(CaptureSession), context.publish);
      await untilCancelled(context);
      stopWatching();
    },
  });

export const commands = {
  ...presetCommands,
  ...switchCommands,

  cameras: defineCommand({
    kind: 'query',
    input: z.object({ drivers: z.array(z.string()).optional() }),
    run: ({ drivers }, { signal, onWarning }) => listCameras({ drivers, signal, onWarning }),
  }),

  open: onSession(openInput, (session, request, task) => session.open(request, task)),
  close: onSession(nothing, (session) => session.close()),

  /** Does not run the camera. */
  status: watching<CaptureStatus>((session, publish) => session.watchStatus(publish)),
  /** Runs the camera while it is watched, as `lines` does. */
  frames: watching<FrameSummary>((session, publish) => session.watchFrames(publish)),
  /** Says that there are new lines; `waterfall` and `spectrum` fetch them. */
  lines: watching<{ epoch: number; next: number }>((session, publish) =>
    session.watchLines(({ epoch, ring }) => publish({ epoch, next: ring.head })),
  ),

  waterfall: onSession(
    z.object({
      after: z.object({ epoch: index, next: index }).optional(),
      maxLines: z.int().min(1).max(2048),
      rgb: z.tuple([z.number(), z.number(), z.number()]).readonly().optional(),
      reflectance: z.boolean().optional(),
    }),
    (session, request) => session.preview.waterfall(request),
  ),
  spectrum: onSession(
    z.object({
      line: index.optional(),
      sample: index.optional(),
      reflectance: z.boolean().optional(),
    }),
    (session, at) => session.preview.spectrum(at),
  ),

  configure: onSession(z.object({ settings: settingValues }), (session, { settings }, task) =>
    session.configure(settings, task),
  ),
  /** Of a GenICam camera. `configure` sets one by its name. */
  features: onSession(
    z.object({ names: z.array(z.string().min(1).max(128)).max(1000).optional() }),
    (session, { names }) => session.features(names),
  ),
  /** What the driver option `profile` of a GenICam camera can name. */
  profiles: defineCommand({ kind: 'call', input: nothing, run: listProfiles }),
  levels: defineCommand({ kind: 'call', input: nothing, run: () => PROCESSING_LEVELS }),
  process: onSession(processingInput, (session, processing, task) =>
    session.process(processing, task),
  ),
  average: onSession(z.object({ frames: frameCount }), (session, { frames }, task) =>
    session.average(frames, task),
  ),

  /** A message for the driver: see `Camera.control`. */
  control: onSession(z.looseObject({ kind: z.string() }), (session, message) =>
    session.control(message),
  ),
  setLight: onSession(
    z.object({ light: twinLightSchema }),
    async (session, { light }) => void (await session.control({ kind: 'light', light })),
  ),

  autoExpose: onSession(
    z.object({
      target: z.number().min(0.1).max(0.95).optional(),
      onWhiteTile: z.boolean().optional(),
    }),
    (session, request, task) => session.autoExpose(request, task),
  ),
  takeReference: onSession(
    z.object({ kind: z.enum(REFERENCE_KINDS), frames: frameCount.optional() }),
    (session, { kind, frames }, task) => session.takeReference(kind, frames, task),
  ),
  clearReferences: onSession(nothing, (session) => session.clearReferences()),
  readyCheck: onSession(recordInput.pick({ folder: true, lines: true, seconds: true }), checkReady),
  squarePixels: defineCommand({ kind: 'call', input: scanGeometrySchema, run: squarePixels }),
  diskRoom: onSession(recordInput.pick({ folder: true }), async (session, { folder }) => {
    const bytes = await freeBytes(folder ?? defaultDataFolder());
    return { bytes, minutes: diskMinutes(session.status, bytes) };
  }),

  /** Answers when the recording has begun. It goes on if the caller disconnects. */
  start: onSession(recordInput, (session, request, { onWarning }) =>
    session.record(request, { onWarning }),
  ),
  stop: onSession(nothing, (session) => session.stop()),
  /** Answers when the recording has ended. Cancelling stops it, and keeps what was recorded. */
  record: onSession(recordInput, recordToEnd),
};
