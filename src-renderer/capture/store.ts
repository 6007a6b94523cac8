import { defineStore } from 'pinia';
import { computed, ref, shallowRef, watch } from 'vue';
import {
  call,
  connected,
  type InputOf,
  remember,
  useQuery,
  useStream,
  useTask,
} from '../api/index.js';
import { useIsShown, useStatusItems, warnBeforeClosing } from '../shell/index.js';
import { revivePreferences, usualPreferences } from './preferences.js';
import { captureStatusItems } from './status-items.js';
import type { CameraState, Processing, SettingValues, Setup, Status } from './types.js';

/** Holds the waterfall's lines at level 4, for the spectrum under the pointer and a pre-trigger. */
const BUFFER_MEGABYTES = 320;
const DISK_CHECK_BYTES = 50e6;

/** Vue's proxies cannot cross to Electron's main process. */
export const plain = <T>(value: T): T => JSON.parse(JSON.stringify(value)) as T;

export const useCaptureStore = defineStore('capture', () => {
  const preferences = ref(usualPreferences());
  const status = shallowRef<Status>();
  /** Replaced only when it changes, which the status does several times a second. */
  const camera = shallowRef<CameraState>();
  /** Values that are on their way to the camera. */
  const wanted = shallowRef<SettingValues>({});
  const illumination = shallowRef<Processing['illumination']>();
  /** Added to the header of each recording. */
  const metadata = shallowRef<InputOf<'capture.start'>['metadata']>();
  const isPaused = ref(false);
  const showsReflectance = ref(false);
  const rgb = ref<[number, number, number]>();
  /** What the waterfall uses: `rgb`, or the engine's choice. */
  const shownRgb = shallowRef<readonly number[]>([]);
  const [opening, setting, processing, starting] = [useTask(), useTask(), useTask(), useTask()];

  const isShown = useIsShown('capture');
  const isRecording = computed(() => connected.value && status.value?.recording !== undefined);
  /** Work that has the camera to itself, in words. */
  const heldFor = ref<string>();
  const isLocked = computed(
    () => !connected.value || isRecording.value || heldFor.value !== undefined,
  );
  const isLive = computed(() => isShown.value && !isPaused.value && camera.value !== undefined);
  const values = computed<SettingValues>(() => ({ ...camera.value?.values, ...wanted.value }));
  const setup = computed<Setup | undefined>(() => {
    if (!camera.value) return undefined;
    const { identity, driverOptions, values: settings, processing } = camera.value;
    return plain({ camera: identity.spec, driverOptions, settings, ...processing });
  });

  const frames = useStream('capture.frames', () => (isLive.value ? {} : undefined));
  const frame = computed(() => frames.latest);

  let heard!: () => void;
  const firstStatus = new Promise<void>((resolve) => (heard = resolve));
  useStream(
    'capture.status',
    () => ({}),
    (update) => {
      if (update.revision !== status.value?.revision) camera.value = update.camera;
      status.value = update;
      heard();
    },
  );
  const ready = Promise.all([remember('capture', preferences, revivePreferences), firstStatus]);
  watch(setup, async (now) => {
    await ready;
    if (now) preferences.value.setup = now;
  });

  const folder = computed(() => preferences.value.folder || undefined);
  const disk = useQuery('capture.diskRoom', () => camera.value && { folder: folder.value });
  watch(() => Math.ceil((status.value?.recording?.bytes ?? 0) / DISK_CHECK_BYTES), disk.refresh);
  useStatusItems(() => captureStatusItems(status.value, disk.result?.minutes));
  useStatusItems(() =>
    heldFor.value ? [{ label: 'Busy', value: heldFor.value, tone: 'warning' }] : [],
  );
  warnBeforeClosing(() => isRecording.value || starting.running);

  async function open(chosen: Setup): Promise<void> {
    const input = {
      ...plain(chosen),
      illumination: illumination.value,
      bufferMegabytes: BUFFER_MEGABYTES,
    };
    [rgb.value, isPaused.value] = [undefined, false];
    for (const task of [setting, processing, starting])
      Object.assign(task, { error: undefined, warnings: [] });
    await opening.run((hooks) => call('capture.open', input, hooks));
  }

  /** Opens the same camera afresh with `changes`, or else as it was. Gives whether it took them. */
  async function reopen(changes: Partial<Setup>): Promise<boolean> {
    const before = setup.value!;
    await open({ camera: before.camera, driverOptions: before.driverOptions, ...changes });
    const { error } = opening;
    if (!error) return true;
    await open(before);
    opening.error = error;
    return false;
  }

  /** Opens the camera that was used last, unless the engine has one open. */
  async function resume(): Promise<void> {
    await ready;
    if (isShown.value && !camera.value && !opening.running && !opening.error)
      await open(preferences.value.setup);
  }

  /** While one change is on its way, later ones gather, so a slider can be dragged. */
  async function configure(changes: SettingValues): Promise<void> {
    wanted.value = { ...wanted.value, ...changes };
    while (!setting.running && Object.keys(wanted.value).length > 0) {
      const settings = wanted.value;
      const applied = await setting.run((hooks) => call('capture.configure', { settings }, hooks));
      if (applied && camera.value) camera.value = { ...camera.value, values: applied };
      const later = Object.entries(wanted.value).filter(([key, value]) => value !== settings[key]);
      wanted.value = Object.fromEntries(later);
    }
  }

  async function process(changes: Processing, task = processing): Promise<void> {
    if ('illumination' in changes) illumination.value = changes.illumination;
    const input = { ...camera.value?.processing, ...changes, illumination: illumination.value };
    await task.run((hooks) => call('capture.process', input, hooks));
  }

  /** Keeps recordings and changes of settings out while `work` measures. */
  async function hold<Result>(purpose: string, work: () => Promise<Result>): Promise<Result> {
    heldFor.value = purpose;
    try {
      return await work();
    } finally {
      heldFor.value = undefined;
    }
  }

  const limits = computed(() => {
    const { length, lines, seconds } = preferences.value;
    return {
      folder: folder.value,
      lines: length === 'lines' ? lines : undefined,
      seconds: length === 'seconds' ? seconds : undefined,
    };
  });

  const recordInput = computed(() => {
    const { prefix, format, preTriggerSeconds, splitLines } = preferences.value;
    return {
      ...limits.value,
      prefix,
      format,
      preTriggerSeconds,
      splitLines,
      metadata: metadata.value,
    };
  });

  async function toggleRecording(): Promise<void> {
    if (isRecording.value) return void (await call('capture.stop', {}));
    if (!camera.value || starting.running || isLocked.value) return;
    await starting.run((hooks) => call('capture.start', recordInput.value, hooks));
  }

  return {
    preferences,
    status,
    camera,
    values,
    setup,
    limits,
    recordInput,
    illumination,
    metadata,
    rgb,
    shownRgb,
    frame,
    isPaused,
    isLive,
    isRecording,
    isLocked,
    showsReflectance,
    opening,
    setting,
    processing,
    starting,
    open,
    reopen,
    resume,
    configure,
    process,
    hold,
    toggleRecording,
  };
});
