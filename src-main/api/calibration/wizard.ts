// The Calibrate workspace's commands, all on the one calibration in progress.
import { z } from 'zod';
import {
  fitCalibration,
  calibrationFilesIn,
  saveFittedCalibration,
} from '../../calibration/calibrate.js';
import { readCalibrationFrame } from '../../calibration/frame-files.js';
import { checkFrame } from '../../calibration/frames/frame.js';
import { STEP_TITLES, type StepName } from '../../calibration/report/types.js';
import { reviewSession, sessionInputs } from '../../calibration/session/review.js';
import { choicesSchema, FRAME_ROLES } from '../../calibration/session/schema.js';
import { SessionStore } from '../../calibration/session/store.js';
import { lightTwin, takeFrames } from '../../calibration/session/take.js';
import { CaptureSession } from '../../capture/session.js';
import { makeProvenance } from '../../formats/index.js';
import { SpectrabenchError } from '../../platform/errors.js';
import { refuseExisting } from '../../platform/output.js';
import { pathSchema as path } from '../../schema/path.js';
import { defineCommand } from '../define.js';
import { frameFile } from './files.js';

const MAX_SETTINGS = 16;
const role = z.enum(FRAME_ROLES);
const settings = z.array(z.number().positive()).min(1).max(MAX_SETTINGS).optional();

export const wizardCommands = {
  session: defineCommand({
    kind: 'call',
    input: z.object({}),
    run: (_input, { service }) => service(SessionStore).read(),
  }),

  choose: defineCommand({
    kind: 'call',
    input: choicesSchema,
    run: (choices, { service }) => service(SessionStore).choose(choices),
  }),

  /** Without a role, everything. With an id, only that frame of the role. */
  discard: defineCommand({
    kind: 'call',
    input: z.object({ role: role.optional(), id: z.string().optional() }),
    run: ({ role, id }, { service }) =>
      role ? service(SessionStore).discard(role, id) : service(SessionStore).startAgain(),
  }),

  /** Shows the simulated camera what a step needs; without a role, its scene. */
  light: defineCommand({
    kind: 'call',
    input: z.object({ role: role.optional() }),
    run: ({ role }, { service }) => lightTwin(service(CaptureSession), service(SessionStore), role),
  }),

  take: defineCommand({
    kind: 'call',
    input: z.object({
      role,
      frames: z.int().min(1).max(10_000),
      exposuresMs: settings,
      luminances: settings,
      sphere: z
        .object({ host: z.string().min(1).max(255), port: z.int().min(1).max(65535) })
        .optional(),
    }),
    run: (request, task) =>
      takeFrames(task.service(CaptureSession), task.service(SessionStore), request, task),
  }),

  load: defineCommand({
    kind: 'call',
    input: frameFile,
    async run(file, task) {
      const frame = await readCalibrationFrame(file.path, { ...task, ...file });
      checkFrame(frame, file.role);
      if (file.role === 'sphere' && !(file.luminance && frame.conditions?.exposureMs)) {
        throw new SpectrabenchError(
          'input',
          `Give the exposure and the luminance at which ${file.path} was taken`,
        );
      }
      return task
        .service(SessionStore)
        .add([{ role: file.role, luminance: file.luminance, source: file.path, frame }]);
    },
  }),

  review: defineCommand({
    kind: 'query',
    input: z.object({ steps: z.array(z.enum(Object.keys(STEP_TITLES) as StepName[])).max(6) }),
    run: ({ steps }, task) => reviewSession(new SessionStore(), steps, task),
  }),

  save: defineCommand({
    kind: 'job',
    title: () => 'Saving the calibration',
    input: z.object({ folder: path, overwrite: z.boolean().optional() }),
    async run({ folder, overwrite }, { signal, onProgress }) {
      await refuseExisting(Object.values(calibrationFilesIn(folder)), { overwrite });
      const store = new SessionStore();
      const fitted = await fitCalibration(await sessionInputs(store, { signal }), {
        signal,
        onProgress,
      });
      const { shots, choices } = await store.read();
      const sources = Object.fromEntries(shots.map(({ role, source }) => [role, source]));
      const provenance = await makeProvenance('calibrate', { shots, ...choices });
      return saveFittedCalibration(fitted, folder, { overwrite, sources, provenance });
    },
  }),
};
