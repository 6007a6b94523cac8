<script setup lang="ts">
import { Trash2, X } from '@lucide/vue';
import { computed } from 'vue';
import { baseName, call, useTask } from '../api/index.js';
import { CameraPicker, OrientationField, SettingsForm, useCaptureStore } from '../capture/index.js';
import {
  AppButton,
  CheckField,
  confirmAction,
  FactList,
  NoticeBox,
  NumberField,
  PanelSection,
  TaskStatus,
} from '../components/index.js';
import LampFields from './LampFields.vue';
import LineEditor from './LineEditor.vue';
import ListField from './ListField.vue';
import SignalCheck from './SignalCheck.vue';
import SphereFields from './SphereFields.vue';
import type { Step } from './steps.js';
import { useCalibrateStore } from './store.js';

const props = defineProps<{ step: Step }>();
const store = useCalibrateStore();
const capture = useCaptureStore();
const exposing = useTask();
const report = computed(() => store.reportOf(props.step.name));
const hasOneExposure = computed(() => !['dark', 'sphere'].includes(props.step.role));
const lacksGroundwork = computed(
  () => store.shotsOf('dark').length === 0 || store.shotsOf('lamp').length === 0,
);
const shots = computed(() =>
  store
    .shotsOf(props.step.role)
    .map(({ id, source, count, luminance, conditions: { exposureMs } }) => ({
      id,
      text: [
        `${count} ${count === 1 ? 'frame' : 'frames'}`,
        exposureMs && `${exposureMs} ms`,
        luminance && `${luminance} cd/m²`,
        baseName(source),
      ]
        .filter(Boolean)
        .join(' · '),
    })),
);

const findExposure = (): Promise<unknown> =>
  exposing.run((hooks) =>
    capture.hold('finding the exposure', () => call('capture.autoExpose', {}, hooks)),
  );

async function discardAll(): Promise<void> {
  const { role, title } = props.step;
  const question = {
    title: `Discard the frames of the ${title} step?`,
    text: 'Those that were taken from the camera are kept nowhere else.',
    action: 'Discard',
  };
  if (await confirmAction(question)) await store.discard(role);
}
</script>

<template>
  <PanelSection title="On the bench">
    <p>{{ step.bench }}</p>
    <NoticeBox v-if="capture.isRecording" kind="warning"
      >The camera is recording. Stop that in Capture to take frames.</NoticeBox
    >
    <template v-else
      ><p v-if="capture.camera?.isTwin" class="muted">
        The simulated bench sets this up by itself.
      </p>
      <p v-if="step.role === 'dark' && capture.camera?.hasShutter" class="muted">
        This camera needs no cap: it closes its shutter by itself.
      </p>
      <SignalCheck v-else :step="step"
    /></template>
  </PanelSection>
  <PanelSection v-if="step.role === 'lamp'" title="Lamp">
    <LampFields />
    <LineEditor v-if="report?.peaks" :peaks="report.peaks" />
  </PanelSection>
  <PanelSection v-if="step.role === 'sphere'" title="Sphere"
    ><NoticeBox v-if="lacksGroundwork" kind="warning"
      >Radiometry is fitted once the Dark and Lamp steps are done.</NoticeBox
    ><SphereFields
  /></PanelSection>
  <PanelSection v-if="shots.length > 0" title="Result">
    <template #actions>
      <AppButton
        kind="quiet"
        :icon="Trash2"
        label="Discard these frames"
        :disabled="store.taking.running"
        @click="discardAll"
      />
    </template>
    <FactList v-if="report" :facts="report.facts" />
    <div>
      <div v-for="{ id, text } in shots" :key="id" class="row shot">
        <p class="muted clipped grow" :title="text">{{ text }}</p>
        <AppButton
          v-if="shots.length > 1"
          kind="quiet"
          :icon="X"
          :label="`Discard ${text}`"
          :disabled="store.taking.running"
          @click="store.discard(step.role, id)"
        />
      </div>
    </div>
  </PanelSection>
  <PanelSection title="Camera">
    <CameraPicker v-if="step.role === 'dark' || !capture.camera" />
    <template v-if="capture.camera">
      <ListField
        v-if="step.role === 'dark' && store.setsExposure"
        v-model="store.preferences.darkExposures"
        label="Exposures (ms)"
      />
      <NumberField
        v-model="store.preferences.frames"
        label="Frames to average"
        integer
        :min="1"
        :max="10000"
      />
      <SettingsForm v-if="step.role === 'dark'" :except="['exposureMs', 'lineRate']" />
      <template v-if="hasOneExposure && store.setsExposure">
        <SettingsForm :only="['exposureMs']" />
        <AppButton :busy="exposing.running" :disabled="capture.isLocked" @click="findExposure"
          >Find the exposure</AppButton
        >
        <TaskStatus :task="exposing" />
      </template>
    </template>
  </PanelSection>
  <PanelSection title="Saved frames" :closed="!store.preferences.savedOrientation">
    <CheckField
      label="Turn them as they are loaded"
      hint="For pictures as the sensor gave them."
      :model-value="store.preferences.savedOrientation !== undefined"
      @update:model-value="store.preferences.savedOrientation = $event ? 'down' : undefined"
    />
    <OrientationField
      v-if="store.preferences.savedOrientation"
      v-model="store.preferences.savedOrientation"
    />
  </PanelSection>
</template>

<style scoped>
.shot {
  --control-height: 22px;
}
</style>
