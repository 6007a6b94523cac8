<script setup lang="ts">
import { computed } from 'vue';
import { NoticeBox, NumberField, SelectField } from '../../components/index.js';
import { useCaptureStore } from '../store.js';
import { useWebcamStore } from './store.js';

const [store, capture] = [useWebcamStore(), useCaptureStore()];
const options = computed(() => [
  { value: '', label: "The system's choice" },
  ...store.devices.map(({ deviceId, label }) => ({ value: deviceId, label })),
]);
</script>

<template>
  <SelectField
    v-model="store.deviceId"
    stacked
    label="Device"
    :options="options"
    :disabled="capture.isLocked"
  />
  <NoticeBox v-if="store.problem" kind="error">{{ store.problem }}</NoticeBox>
  <NumberField
    v-else-if="store.exposure"
    lazy
    label="Exposure"
    unit="ms"
    :model-value="store.exposure.ms"
    :min="store.exposure.min"
    :max="store.exposure.max"
    :disabled="capture.isLocked"
    @update:model-value="store.setExposure"
  />
  <NoticeBox v-else-if="store.devices.length > 0" kind="warning"
    >This webcam sets its exposure by itself.</NoticeBox
  >
  <p class="muted">
    A webcam's counts are not linear in the light. Keep this window in view while it records.
  </p>
</template>
