<script setup lang="ts">
import { ChartSpline, Circle, Square } from '@lucide/vue';
import { computed } from 'vue';
import { baseName, call, connected } from '../api/index.js';
import { AppButton, counted, formatBytes, NoticeBox, ProgressBar } from '../components/index.js';
import { openFile, useShortcut } from '../shell/index.js';
import { useCaptureStore } from './store.js';

const BACKLOG_SHOWN = 0.25;

const store = useCaptureStore();
const recording = computed(() => (connected.value ? store.status?.recording : undefined));
/** The last that was heard of a recording before the engine was lost. */
const lostRecording = computed(() => (connected.value ? undefined : store.status?.recording));
const finished = computed(() => store.status?.finished);
const backlog = computed(() => store.status?.backlog ?? 0);
const plan = computed(() => {
  const { lines, seconds } = store.limits;
  return lines ? counted(lines, 'line') : seconds ? `${seconds} s` : 'until stopped';
});
/** The camera's own warnings are above the waterfall already. */
const notes = computed(() =>
  store.starting.warnings.filter((text) => !store.status?.warnings.includes(text)),
);
const verdict = computed(() => {
  const { problem, state, lines, warnings = [] } = finished.value ?? {};
  if (problem || (state !== 'finished' && state !== 'stopped')) return 'error';
  return warnings.length > 0 || lines === 0 ? 'warning' : 'good';
});

async function openLast(): Promise<void> {
  const { path, paths } = finished.value!;
  await openFile(path);
  // It has been seen, so the next start need not name it.
  await call('recordings.forget', { path: paths.at(-1)! });
}

useShortcut('R', 'Start or stop recording', store.toggleRecording);
</script>

<template>
  <NoticeBox v-if="store.starting.error" kind="error">{{ store.starting.error.message }}</NoticeBox>
  <NoticeBox v-for="note in notes" :key="note" kind="warning">{{ note }}</NoticeBox>
  <NoticeBox v-if="lostRecording" kind="error">
    <p class="clipped" :title="lostRecording.path">{{ baseName(lostRecording.path) }}</p>
    <p>
      The engine was lost after {{ counted(lostRecording.lines, 'line') }}. What it wrote is kept.
      Reload the window to see whether it still records.
    </p>
  </NoticeBox>
  <template v-else-if="recording">
    <p class="clipped" :title="recording.path">
      {{ recording.lines }} lines, {{ recording.seconds.toFixed(1) }} s,
      {{ formatBytes(recording.bytes) }}
      <strong v-if="recording.lost > 0" class="lost">{{ recording.lost }} lost</strong>
    </p>
    <ProgressBar
      v-if="recording.fraction !== undefined"
      label="Recording"
      :fraction="recording.fraction"
    />
    <NoticeBox v-if="backlog > BACKLOG_SHOWN" kind="warning">
      The disk is behind: the buffer is {{ Math.round(100 * backlog) }} % full. Lower the rate, or
      bin.
    </NoticeBox>
  </template>
  <template v-else-if="finished && !store.starting.error">
    <NoticeBox :kind="verdict">
      <p class="clipped" :title="finished.path">{{ baseName(finished.path) }}</p>
      <p v-if="finished.lines === 0">No line was recorded, and no file was made or replaced.</p>
      <p v-else>
        {{ counted(finished.lines, 'line') }}, {{ finished.lost }} lost{{
          finished.paths.length > 1 ? `, in ${finished.paths.length} files` : ''
        }}
      </p>
      <p v-if="finished.problem">Ended early: {{ finished.problem.message }}</p>
      <p v-for="warning in finished.warnings" :key="warning">{{ warning }}</p>
    </NoticeBox>
    <AppButton
      v-if="finished.lines > 0"
      :icon="ChartSpline"
      :disabled="!connected"
      @click="openLast"
      >{{ finished.paths.length > 1 ? 'Open the first in Analyze' : 'Open in Analyze' }}</AppButton
    >
  </template>
  <div class="row">
    <AppButton
      class="grow"
      :kind="recording ? 'danger' : 'primary'"
      :icon="recording ? Square : Circle"
      :busy="recording ? recording.stopping : store.starting.running"
      :disabled="!store.camera || (store.isLocked && !recording)"
      @click="store.toggleRecording()"
    >
      {{ recording ? 'Stop' : 'Record' }}
    </AppButton>
    <span class="muted">{{ plan }}</span>
  </div>
</template>

<style scoped>
.lost {
  color: var(--bad);
}
</style>
