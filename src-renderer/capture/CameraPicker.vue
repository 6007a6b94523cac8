<script setup lang="ts">
import { RefreshCw } from '@lucide/vue';
import { computed, ref } from 'vue';
import { baseName, call, type ResultOf, useTask } from '../api/index.js';
import {
  AppButton,
  choosePath,
  counted,
  NoticeBox,
  SelectField,
  TaskStatus,
  TextField,
} from '../components/index.js';
import { TWIN_SETUP } from './preferences.js';
import { useCaptureStore } from './store.js';

const FROM_FILE: Record<string, string> = {
  'simulated:': 'Simulated camera on a picture or cube…',
  'replay:': 'Replay a cube…',
};
const TYPED = 'typed';

const store = useCaptureStore();
const search = useTask();
const found = ref<ResultOf<'capture.cameras'>>();
const isTyping = ref(false);
/** Raised to put the list back on the open camera after a choice that came to nothing. */
const attempt = ref(0);

const options = computed(() => {
  const known = [
    { spec: 'simulated', name: 'Simulated camera' },
    ...(found.value?.cameras ?? []),
    { spec: 'webcam', name: 'Webcam' },
  ];
  const open = store.camera?.identity;
  if (open)
    known.push({
      spec: open.spec,
      name:
        store.camera!.isTwin && open.file ? `${open.name} on ${baseName(open.file)}` : open.name,
    });
  const cameras = known.filter(
    ({ spec }, index) => known.findIndex((other) => other.spec === spec) === index,
  );
  return [
    ...(open ? [] : [{ value: '', label: 'None', disabled: true }]),
    ...cameras.map(({ spec, name }) => ({ value: spec, label: name })),
    ...Object.entries(FROM_FILE).map(([value, label]) => ({ value, label })),
    { value: TYPED, label: 'By address…' },
  ];
});
const realCount = computed(
  () => found.value?.cameras.filter(({ spec }) => spec !== 'simulated').length ?? 0,
);
const problems = computed(() =>
  (found.value?.drivers ?? [])
    .map((report) => ({
      ...report,
      problem: report.problem ?? (realCount.value ? '' : report.advice),
    }))
    .filter(({ problem }) => problem),
);

async function open(camera: string): Promise<void> {
  await store.open(camera.startsWith('simulated') ? { ...TWIN_SETUP, camera } : { camera });
  // A file with several cubes needs a #NAME, which can only be typed.
  typed.value = camera;
  isTyping.value = store.opening.error !== undefined;
}

const typed = ref('');

async function choose(choice: string): Promise<void> {
  if (choice === TYPED) isTyping.value = true;
  else if (choice in FROM_FILE) {
    const path = await choosePath({ mode: 'open', title: FROM_FILE[choice].slice(0, -1) });
    if (path) await open(choice + path);
  } else await open(choice);
  attempt.value++;
}

async function lookForCameras(): Promise<void> {
  found.value = await search.run((hooks) => call('capture.cameras', {}, hooks));
}
</script>

<template>
  <SelectField
    :key="attempt"
    stacked
    label="Camera"
    :model-value="store.camera?.identity.spec ?? ''"
    :options="options"
    :disabled="store.isLocked || store.opening.running"
    @update:model-value="choose"
  >
    <AppButton
      :icon="RefreshCw"
      label="Look for cameras"
      :busy="search.running"
      @click="lookForCameras"
    />
  </SelectField>
  <TextField
    v-if="isTyping"
    label="Address"
    lazy
    stacked
    placeholder="DRIVER:ADDRESS"
    :model-value="typed"
    @update:model-value="open"
  />
  <TaskStatus :task="store.opening" />
  <TaskStatus v-if="search.error" :task="search" />
  <p v-if="found" class="muted">
    {{ realCount > 0 ? `${counted(realCount, 'camera')} found.` : 'No camera was found.' }}
  </p>
  <NoticeBox v-for="{ driver, title, problem } in problems" :key="driver"
    >{{ title }}: {{ problem }}</NoticeBox
  >
</template>
