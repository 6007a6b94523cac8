<script setup lang="ts">
import { computed } from 'vue';
import { useCaptureStore } from '../store.js';
import {
  AppButton,
  NoticeBox,
  PathField,
  PlotView,
  SelectField,
  TaskStatus,
} from '../../components/index.js';
import { useLiveSky } from './live-store.js';
import SkyForm from '../../sky/SkyForm.vue';

const SOURCES = [
  { value: 'calibration', label: "Calibration's white" },
  { value: 'model', label: 'Clear-sky model' },
  { value: 'sixs', label: 'Installed 6S' },
  { value: 'table', label: 'A saved table' },
] as const;

const [capture, live] = [useCaptureStore(), useLiveSky()];
const { query, series, sun, isErrorInForm, load, save } = live.sky();
const isApplied = computed(() => [6, 8].includes(capture.camera?.processing.level ?? -1));
</script>

<template>
  <fieldset class="stack" :disabled="capture.isLocked" aria-label="Sky">
    <SelectField v-model="live.source" label="Light from" :options="SOURCES" />
    <NoticeBox v-if="!isApplied && live.source !== 'calibration'">
      The sky applies at levels 6 and 8.
      <template #actions>
        <AppButton @click="capture.process({ level: 6 })">Use level 6</AppButton>
      </template>
    </NoticeBox>
    <template v-if="live.source === 'table'">
      <PathField
        v-model="live.saved.table"
        label="Table"
        :extensions="['csv']"
        hint="An empirical line or a sky, as saved in Analyze"
      />
      <TaskStatus :task="live.table" />
    </template>
    <template v-if="live.isModelled">
      <PlotView
        title="Radiance at the sensor"
        :series="series"
        :x="{ label: 'Wavelength', unit: 'nm' }"
        :y="{ label: 'Radiance', unit: 'W/m²/sr/µm' }"
        class="pinned-plot"
      />
      <SkyForm v-model="live.saved.scenario" :error="query.error" />
      <p v-if="query.running && live.source === 'sixs'" class="muted">Running 6S…</p>
      <p v-else-if="sun" class="muted">Sun: {{ sun }}</p>
      <TaskStatus v-if="!isErrorInForm" :task="query" />
      <NoticeBox v-if="query.error && query.result" kind="warning">
        The last good sky is still in use.
      </NoticeBox>
      <div class="row">
        <AppButton @click="load">Open scenario…</AppButton>
        <AppButton :disabled="!sun" @click="save">Save table…</AppButton>
      </div>
    </template>
  </fieldset>
</template>

<style scoped>
fieldset {
  min-width: 0;
  margin: 0;
  padding: 0;
  border: 0;
}
</style>
