import { defineStore } from 'pinia';
import { computed, ref, shallowRef, watch } from 'vue';
import { awaitOnClosing, call, type InputOf, remember, useStream, useTask } from '../api/index.js';
import { plain, useCaptureStore } from '../capture/store.js';
import { useIsShown } from '../shell/index.js';
import { usualPreferences } from './preferences.js';
import { STEPS } from './steps.js';
import type { Choices, Report, Role, Session } from './types.js';

/** The choices that each step's result depends on, besides its own frames and the earlier steps. */
const CHOICES_USED: Readonly<Record<Report['step'], readonly (keyof Choices)[]>> = {
  dark: ['settingsFile'],
  flat: [],
  lamp: ['lines', 'vacuum', 'rangeNm', 'assignments'],
  keystone: [],
  radiometry: ['certificateFile', 'certificateLuminance'],
  drift: ['previousFile'],
};

/** For each step that can be fitted, a text that changes whenever its result would. */
function fingerprints({ shots, choices }: Session): Map<Report['step'], string> {
  const found = new Map<Report['step'], string>();
  let text = '';
  for (const { name, role } of [...STEPS, { name: 'drift', role: undefined } as const]) {
    const own = shots.filter((shot) => shot.role === role).map(({ id }) => id);
    text += JSON.stringify([own, CHOICES_USED[name].map((key) => choices[key])]);
    if (role ? own.length > 0 : choices.previousFile) found.set(name, text);
  }
  return found;
}

export const useCalibrateStore = defineStore('calibrate', () => {
  const capture = useCaptureStore();
  const preferences = ref(usualPreferences());
  const session = shallowRef<Session>({ formatVersion: 1, shots: [], choices: {} });
  const fitted = shallowRef(new Map<Report['step'], { fingerprint: string; report: Report }>());
  /** The lamp's peak that is being corrected. */
  const pickedColumn = ref<number>();
  const [opening, taking, fitting] = [useTask(), useTask(), useTask()];

  const isShown = useIsShown('calibrate');
  const step = computed(() => STEPS.find(({ name }) => name === preferences.value.page));
  const choices = computed(() => session.value.choices);
  /** A replay, and some webcams, have only the exposure that they come with. */
  const setsExposure = computed(() =>
    capture.camera?.settings.some(({ key }) => key === 'exposureMs'),
  );
  const wanted = computed(() => fingerprints(session.value));
  const shotsOf = (role: Role): Session['shots'] =>
    session.value.shots.filter((shot) => shot.role === role);
  /** The last result stays on show while the next is fitted. */
  const reportOf = (name: Report['step']): Report | undefined =>
    wanted.value.has(name) ? fitted.value.get(name)?.report : undefined;

  const frames = useStream('capture.frames', () =>
    isShown.value && step.value && capture.camera ? {} : undefined,
  );
  const frame = computed(() => (capture.camera ? frames.latest : undefined));

  async function fitStaleSteps(): Promise<void> {
    const prints = wanted.value;
    const steps = [...prints.keys()].filter(
      (name) => fitted.value.get(name)?.fingerprint !== prints.get(name),
    );
    const reports = await fitting.run(async (hooks) =>
      steps.length > 0 ? call('calibration.review', { steps }, hooks) : [],
    );
    const next = new Map(fitted.value);
    if (fitting.error) for (const name of steps) next.delete(name);
    for (const report of reports ?? [])
      next.set(report.step, { fingerprint: prints.get(report.step) ?? '', report });
    fitted.value = next;
  }
  watch(wanted, fitStaleSteps);

  async function reload(): Promise<void> {
    session.value =
      (await opening.run((hooks) => call('calibration.session', {}, hooks))) ?? session.value;
  }
  void Promise.all([
    remember('calibrate', preferences, (saved) => ({
      ...usualPreferences(),
      ...(saved as object),
    })),
    reload(),
  ]);

  // The twin has its scene whenever it records or no step is on show. The fit reports a bad lamp.
  const twinRole = computed(() =>
    (isShown.value || taking.running) && !capture.isRecording ? step.value?.role : undefined,
  );
  const lightTwin = (): void =>
    void call('calibration.light', { role: twinRole.value }).catch(() => undefined);
  watch(twinRole, lightTwin);
  watch(
    [() => capture.opening.running, () => choices.value.lines],
    () => twinRole.value && lightTwin(),
    { immediate: true },
  );
  watch(step, () => Object.assign(taking, { error: undefined, warnings: [] }));

  async function take(request: Omit<InputOf<'calibration.take'>, 'frames'>): Promise<void> {
    await taking.run((hooks) =>
      capture.hold('taking calibration frames', () =>
        call('calibration.take', plain({ ...request, frames: preferences.value.frames }), hooks),
      ),
    );
    // A grid that was stopped part of the way has still left frames.
    await reload();
  }

  async function load(file: InputOf<'calibration.load'>): Promise<void> {
    session.value =
      (await taking.run((hooks) =>
        call(
          'calibration.load',
          { ...file, orientation: preferences.value.savedOrientation },
          hooks,
        ),
      )) ?? session.value;
  }

  /** Changes that are on their way, which a later change must not undo. */
  let unsaved: Choices = {};
  async function choose(changes: Choices): Promise<void> {
    unsaved = { ...(opening.running && unsaved), ...changes };
    const next = plain({ ...choices.value, ...unsaved });
    session.value =
      (await opening.run((hooks) => awaitOnClosing(call('calibration.choose', next, hooks)))) ??
      session.value;
  }

  async function discard(role?: Role, id?: string): Promise<void> {
    unsaved = {};
    session.value =
      (await opening.run((hooks) => call('calibration.discard', { role, id }, hooks))) ??
      session.value;
    if (!role) preferences.value.page = 'dark';
  }

  return {
    preferences,
    session,
    choices,
    step,
    frame,
    setsExposure,
    pickedColumn,
    opening,
    taking,
    fitting,
    shotsOf,
    reportOf,
    take,
    load,
    choose,
    discard,
  };
});
