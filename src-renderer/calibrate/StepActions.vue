<script setup lang="ts">
import { computed, ref } from 'vue';
import { baseName } from '../api/index.js';
import { useCaptureStore } from '../capture/index.js';
import {
  AppButton,
  AppDialog,
  choosePath,
  confirmAction,
  NumberField,
  TaskStatus,
} from '../components/index.js';
import { parseList, type Step, STEPS } from './steps.js';
import { useCalibrateStore } from './store.js';

const props = defineProps<{ step: Step }>();
const store = useCalibrateStore();
const capture = useCaptureStore();
const hasFrames = computed(() => store.shotsOf(props.step.role).length > 0);
/** A file that waits for the exposure and luminance at which it was taken. */
const pending = ref<{ path: string; exposureMs?: number; luminance?: number }>();

const request = computed(() => {
  const { role } = props.step;
  const { darkExposures, sphereExposures, luminances } = store.preferences;
  const at = (list: string): { exposuresMs?: number[] } =>
    store.setsExposure ? { exposuresMs: parseList(list) } : {};
  if (role === 'dark') return { role, ...at(darkExposures) };
  if (role === 'sphere') return { role, ...at(sphereExposures), luminances: parseList(luminances) };
  return { role };
});
const canTake = computed(
  () => capture.camera && !capture.isLocked && !Object.values(request.value).includes(undefined),
);

async function take(): Promise<void> {
  const { sphereControl, sphereHost: host, spherePort: port } = store.preferences;
  const wanted = request.value;
  if (wanted.role !== 'sphere') return store.take(wanted);
  if (sphereControl === 'spectrapt') return store.take({ ...wanted, sphere: { host, port } });
  if (capture.camera?.isTwin) return store.take(wanted);
  for (const luminance of wanted.luminances ?? []) {
    const question = {
      title: `Set the sphere to ${luminance} cd/m²`,
      text: 'Wait until its reading is steady.',
      action: 'Take frames',
      harmless: true,
    };
    if (!(await confirmAction(question))) return;
    await store.take({ ...wanted, luminances: [luminance] });
    if (store.taking.error) return;
  }
}

async function chooseFile(): Promise<void> {
  const { role, title } = props.step;
  const path = await choosePath({ mode: 'open', title: `Saved frames: ${title}` });
  if (!path) return;
  if (role === 'dark' || role === 'sphere') pending.value = { path };
  else await store.load({ role, path });
}

const lacksLuminance = computed(() => props.step.role === 'sphere' && !pending.value?.luminance);

async function loadPending(): Promise<void> {
  if (lacksLuminance.value) return;
  const file = pending.value;
  pending.value = undefined;
  if (file) await store.load({ role: props.step.role, ...file });
}

function next(): void {
  store.preferences.page = STEPS[STEPS.indexOf(props.step) + 1]?.name ?? 'review';
}
</script>

<template>
  <TaskStatus :task="store.taking" />
  <div class="row">
    <AppButton
      class="grow"
      :kind="hasFrames ? 'plain' : 'primary'"
      :disabled="!canTake || store.taking.running"
      @click="take"
      >{{ hasFrames ? 'Take again' : 'Take frames' }}</AppButton
    >
    <AppButton :disabled="store.taking.running" @click="chooseFile">Load…</AppButton>
    <AppButton
      class="grow"
      :kind="hasFrames ? 'primary' : 'plain'"
      :disabled="store.taking.running"
      @click="next"
      >{{ hasFrames ? 'Next' : 'Skip' }}</AppButton
    >
  </div>
  <AppDialog
    v-if="pending"
    :title="`How was ${baseName(pending.path)} taken?`"
    @close="pending = undefined"
  >
    <div class="stack" @keydown.enter.prevent="loadPending">
      <NumberField
        v-model="pending.exposureMs"
        label="Exposure"
        unit="ms"
        optional
        placeholder="as the file says"
        :min="0.001"
      />
      <NumberField
        v-if="step.role === 'sphere'"
        v-model="pending.luminance"
        label="Luminance"
        unit="cd/m²"
        optional
        :min="0.001"
      />
    </div>
    <template #actions>
      <AppButton @click="pending = undefined">Cancel</AppButton>
      <AppButton kind="primary" :disabled="lacksLuminance" @click="loadPending">Load</AppButton>
    </template>
  </AppDialog>
</template>
