<script setup lang="ts">
import { Camera, ListChecks, Pause, Play } from '@lucide/vue';
import { computed, ref, shallowRef, watch } from 'vue';
import {
  AppButton,
  ChoiceButtons,
  EmptyState,
  NoticeBox,
  PanelSection,
  WarningList,
  WorkspaceLayout,
} from '../components/index.js';
import { useTemplateStore } from './metadata/template-store.js';
import { chooseAndOpen, useIsShown, useShortcut } from '../shell/index.js';
import FramePlots from './FramePlots.vue';
import LiveSpectrum from './LiveSpectrum.vue';
import { PANELS } from './panels.js';
import { TWIN_SETUP } from './preferences.js';
import ReadyCheck from './ReadyCheck.vue';
import RecordBar from './RecordBar.vue';
import SensorView from './SensorView.vue';
import { useCaptureStore } from './store.js';
import WaterfallView from './WaterfallView.vue';

/** Plots are the window's dearest drawing, and numbers are read no faster than this. */
const PLOT_INTERVAL_MS = 350;
const STRETCHES = [
  { value: 'linear', label: 'Linear' },
  { value: 'percentile', label: 'Percentile' },
  { value: 'equalised', label: 'Equalised' },
] as const;
const LINK_NOTES: Record<string, string> = {
  stalled: 'Waiting for it.',
  reconnecting: 'Trying to reconnect.',
  failed: 'Open the camera again.',
};

const store = useCaptureStore();
// A remembered template applies even while its section is closed.
useTemplateStore();
const pointed = shallowRef({});
const isChecking = ref(false);
const panels = computed(() =>
  PANELS.filter(({ when }) => (when ? when(store.camera) : store.camera)),
);

const plotted = shallowRef(store.frame);
let plottedMs = -Infinity;
watch(
  () => store.frame,
  (frame) => {
    if (frame && performance.now() - plottedMs < PLOT_INTERVAL_MS) return;
    [plotted.value, plottedMs] = [frame, performance.now()];
  },
);

watch(useIsShown('capture'), store.resume, { immediate: true });
useShortcut('Space', 'Pause or resume the live view', () => (store.isPaused = !store.isPaused));
</script>

<template>
  <WorkspaceLayout panel-label="Capture settings">
    <template #toolbar>
      <AppButton
        :icon="store.isPaused ? Play : Pause"
        :disabled="!store.camera"
        @click="store.isPaused = !store.isPaused"
      >
        {{ store.isPaused ? 'Resume' : 'Pause' }}
      </AppButton>
      <ChoiceButtons v-model="store.preferences.stretch" label="Stretch" :options="STRETCHES" />
      <span class="grow" />
      <AppButton :icon="ListChecks" :disabled="!store.camera" @click="isChecking = true"
        >Ready check</AppButton
      >
      <ReadyCheck v-if="isChecking" @close="isChecking = false" />
    </template>

    <NoticeBox v-if="store.status?.problem" kind="error">
      {{ store.status.problem }}. {{ LINK_NOTES[store.status.link] }}
    </NoticeBox>
    <NoticeBox v-if="store.camera?.processingProblem" kind="error">
      Showing raw frames. {{ store.camera.processingProblem }}
    </NoticeBox>
    <WarningList :warnings="store.status?.warnings ?? []" />

    <div v-if="store.camera" class="views grow">
      <WaterfallView class="waterfall" @point="pointed = $event" @rgb="store.shownRgb = $event" />
      <SensorView :frame="store.frame" />
      <FramePlots :frame="plotted" />
      <LiveSpectrum class="spectrum" :at="pointed" :rgb="store.shownRgb" :beat="plotted" />
    </div>
    <EmptyState v-else-if="store.opening.error" title="No camera is open" :icon="Camera">
      Choose one in the panel, or try everything on the simulated camera.
      <template #actions>
        <AppButton kind="primary" @click="store.open(TWIN_SETUP)"
          >Use the simulated camera</AppButton
        >
        <AppButton @click="store.open(store.preferences.setup)"
          >Try the last camera again</AppButton
        >
        <AppButton @click="chooseAndOpen">Open a recording</AppButton>
      </template>
    </EmptyState>
    <EmptyState
      v-else
      :title="store.opening.running ? 'Opening the camera…' : 'No camera is open'"
      :icon="Camera"
    />

    <template #panel>
      <PanelSection
        v-for="{ title, component, closed } in panels"
        :key="title"
        :title="title"
        :closed="closed"
      >
        <component :is="component" />
      </PanelSection>
    </template>
    <template #panel-bottom><RecordBar /></template>
  </WorkspaceLayout>
</template>

<style scoped>
.views {
  display: grid;
  grid-template: repeat(3, minmax(0, 1fr)) / minmax(0, 2fr) minmax(0, 1fr);
  gap: 8px;
}

.waterfall {
  grid-area: 1 / 1 / 3;
}

.spectrum {
  grid-area: 3 / 1;
}
</style>
