// Takes a step's frames from the open camera, and lights the simulated bench to suit.
import type { TwinLight } from '../../camera/twin/lights.js';
import type { CaptureSession } from '../../capture/session.js';
import { SpectrabenchError } from '../../platform/errors.js';
import { subtask, type TaskOptions } from '../../platform/task.js';
import { resolveLamp } from '../curve-files.js';
import { luminanceOf, readSphereCertificate } from '../radiometry/certificate.js';
import { presetOf, SpectraPT, type SphereOptions } from '../radiometry/spectra-pt.js';
import type { CalibrationChoices, FrameRole, SessionState } from './schema.js';
import type { NewShot, SessionStore } from './store.js';

export interface TakeRequest {
  readonly role: FrameRole;
  /** How many to average at each setting. */
  readonly frames: number;
  /** The camera's present one unless given. */
  readonly exposuresMs?: readonly number[];
  /** Of the sphere, in cd/m². Only one at a time can be set by hand. */
  readonly luminances?: readonly number[];
  /** Where SpectraPT listens, if it is to set the luminances. */
  readonly sphere?: SphereOptions;
}

const USUAL_LUMINANCE = 10_000;

async function twinLight(
  role: FrameRole,
  choices: CalibrationChoices,
  luminance = USUAL_LUMINANCE,
): Promise<TwinLight> {
  if (role === 'lamp') {
    const { lines } = await resolveLamp(choices.lines ?? 'HgAr');
    return { kind: 'lamp', lines: lines.map(({ nm, strength }) => ({ nm, intensity: strength })) };
  }
  if (role !== 'sphere')
    return { kind: ({ dark: 'cap', flat: 'white', stripes: 'stripes' } as const)[role] };
  if (!choices.certificateFile) return { kind: 'sphere', luminance };
  const certificate = await readSphereCertificate(choices.certificateFile);
  const spectrum = {
    wavelengthsNm: [...certificate.wavelengthsNm],
    radiance: [...certificate.values],
    luminance: choices.certificateLuminance ?? luminanceOf(certificate),
  };
  return { kind: 'sphere', luminance, spectrum };
}

/** Does nothing unless the camera is the simulated one. No role puts its scene back. */
export async function lightTwin(
  capture: CaptureSession,
  store: SessionStore,
  role?: FrameRole,
  luminance?: number,
): Promise<void> {
  if (!capture.status.camera?.isTwin) return;
  const light = role
    ? await twinLight(role, (await store.read()).choices, luminance)
    : { kind: 'scene' };
  await capture.control({ kind: 'light', light });
}

/** Each luminance is kept as soon as it is done, and the camera gets its exposure back in any case. */
export async function takeFrames(
  capture: CaptureSession,
  store: SessionStore,
  request: TakeRequest,
  task: TaskOptions,
): Promise<SessionState> {
  const { camera } = capture.status;
  if (!camera)
    throw new SpectrabenchError('usage', 'No camera is open: open one, or load a saved frame');
  const { role, frames, exposuresMs = [undefined] } = request;
  const luminances = role === 'sphere' ? (request.luminances ?? []) : [undefined];
  if (luminances.length === 0 || (luminances.length > 1 && !request.sphere && !camera.isTwin)) {
    throw new SpectrabenchError(
      'input',
      'Give the one luminance that the sphere is set to, or let SpectraPT set several',
      { field: 'luminances' },
    );
  }
  if (request.sphere) request.luminances?.forEach(presetOf);
  const sphere =
    role === 'sphere' && request.sphere ? await SpectraPT.connect(request.sphere, task) : undefined;
  const { exposureMs: usualMs } = camera.values;
  const simulated =
    role === 'sphere' && camera.isTwin && !(await store.read()).choices.certificateFile;
  const total = luminances.length * exposuresMs.length;
  try {
    await sphere?.setLamp(true, task);
    for (const [row, luminance] of luminances.entries()) {
      const done = row * exposuresMs.length;
      if (sphere && luminance) {
        task.onProgress?.(done / total, `Waiting for ${luminance} cd/m²`);
        await sphere.setLuminance(luminance, task);
      }
      await lightTwin(capture, store, role, luminance);
      const shots: NewShot[] = [];
      for (const [index, exposureMs] of exposuresMs.entries()) {
        if (exposureMs !== undefined) await capture.configure({ exposureMs }, task);
        const label = [exposureMs && `${exposureMs} ms`, luminance && `${luminance} cd/m²`]
          .filter(Boolean)
          .join(' at ');
        const part = subtask(
          task,
          (done + index) / total,
          (done + index + 1) / total,
          label || 'Averaging',
        );
        const { mean, ...taken } = await (role === 'dark'
          ? capture.averageDark(frames, part)
          : capture.average(frames, part));
        const conditions = { takenAt: new Date().toISOString(), ...taken.conditions };
        shots.push({
          role,
          luminance,
          simulated,
          source: camera.identity.name,
          frame: { ...taken, conditions, data: mean },
        });
      }
      await store.add(shots, (old) => old.role === role && old.luminance === luminance);
    }
    return await store.read();
  } finally {
    sphere?.close();
    // A camera that has gone cannot be set back, and its own error says more.
    if (request.exposuresMs && usualMs !== undefined)
      await capture.configure({ exposureMs: usualMs }).catch(() => undefined);
  }
}
