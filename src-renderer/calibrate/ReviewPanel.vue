<script setup lang="ts">
import { computed, shallowRef, watch } from 'vue';
import { about, baseName, call, joinPath, type ResultOf, useTask } from '../api/index.js';
import { useCaptureStore } from '../capture/index.js';
import {
  AppButton,
  FactList,
  NoticeBox,
  PanelSection,
  PathField,
  saveFile,
  TaskStatus,
} from '../components/index.js';
import { workspace } from '../shell/index.js';
import { STEPS } from './steps.js';
import { useCalibrateStore } from './store.js';

const [COUNTS_LEVEL, RADIANCE_LEVEL] = [2, 4];

const store = useCalibrateStore();
const capture = useCaptureStore();
const saving = useTask();
const saved = shallowRef<ResultOf<'calibration.save'>>();
watch(
  () => store.session,
  () => (saved.value = undefined),
);

const folder = computed({
  get: () =>
    store.preferences.folder ||
    joinPath(about.dataFolder, `calibration-${new Date().toISOString().slice(0, 10)}`),
  set: (path) => (store.preferences.folder = path),
});
const obstacle = computed(() => {
  const poor = STEPS.find(({ name }) => store.reportOf(name)?.verdict.grade === 'poor');
  if (poor) return `The ${poor.title} step is not usable: take it again, or discard its frames.`;
  return store.shotsOf('lamp').length === 0 ? 'A calibration needs the Lamp step.' : undefined;
});

async function save(): Promise<void> {
  const done = await saveFile({
    output: folder.value,
    task: saving,
    quiet: true,
    write: ({ output, overwrite }, hooks) =>
      call('calibration.save', { folder: output, overwrite }, hooks),
  });
  saved.value = done?.result;
}

async function useInCapture({
  settingsFile,
  calibrationFile,
}: NonNullable<typeof saved.value>): Promise<void> {
  await capture.process({
    settingsFile,
    calibrationFile,
    level: store.reportOf('radiometry') ? RADIANCE_LEVEL : COUNTS_LEVEL,
  });
  if (!capture.processing.error) workspace.value = 'capture';
}
</script>

<template>
  <PanelSection title="Save">
    <PathField v-model="folder" label="Folder" mode="folder" />
    <NoticeBox v-if="obstacle" kind="warning">{{ obstacle }}</NoticeBox>
    <AppButton
      :kind="saved ? 'plain' : 'primary'"
      :disabled="obstacle !== undefined || saving.running"
      @click="save"
      >Save calibration</AppButton
    >
    <TaskStatus :task="saving" />
    <template v-if="saved">
      <NoticeBox kind="good"
        >Saved {{ baseName(saved.settingsFile) }}, {{ baseName(saved.calibrationFile) }} and
        {{ baseName(saved.reportFile) }}.</NoticeBox
      >
      <AppButton
        v-if="capture.camera"
        kind="primary"
        :busy="capture.processing.running"
        @click="useInCapture(saved)"
        >Capture with it</AppButton
      >
      <TaskStatus v-if="capture.processing.error" :task="capture.processing" />
    </template>
  </PanelSection>
  <PanelSection title="Drift">
    <p class="muted">Compare with an earlier calibration of this camera, ours or OpenHSI's.</p>
    <PathField
      label="Earlier calibration"
      :extensions="['nc']"
      :model-value="store.choices.previousFile ?? ''"
      @update:model-value="store.choose({ previousFile: $event })"
    />
    <FactList :facts="store.reportOf('drift')?.facts ?? {}" />
  </PanelSection>
  <PanelSection title="Other settings" closed>
    <p class="muted">Keys of this file that a calibration does not measure are carried along.</p>
    <PathField
      label="Settings to keep"
      :extensions="['json']"
      :model-value="store.choices.settingsFile ?? ''"
      @update:model-value="store.choose({ settingsFile: $event })"
    />
  </PanelSection>
</template>
