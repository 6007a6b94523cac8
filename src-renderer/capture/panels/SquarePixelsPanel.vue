<script setup lang="ts">
import { useQuery } from '../../api/index.js';
import {
  AppButton,
  FactList,
  formatNumber,
  NumberField,
  TaskStatus,
} from '../../components/index.js';
import { useCaptureStore } from '../store.js';

const store = useCaptureStore();
const square = useQuery('capture.squarePixels', () => {
  const { swathMm: swath, speedMmPerS: speed } = store.preferences;
  const { line, values } = store.camera ?? {};
  return line && swath
    ? { samples: line.samples, swath, speed, lineRate: values?.lineRate }
    : undefined;
});
const shown = (value: number | undefined, unit: string): string | undefined =>
  value === undefined ? undefined : `${formatNumber(value)} ${unit}`;
</script>

<template>
  <NumberField
    v-model="store.preferences.swathMm"
    label="Swath"
    unit="mm"
    optional
    :min="0.001"
    hint="The width that the slit sees"
  />
  <NumberField
    v-model="store.preferences.speedMmPerS"
    label="Speed"
    unit="mm/s"
    optional
    :min="0.000001"
  />
  <TaskStatus :task="square" />
  <FactList
    v-if="square.result"
    :facts="{
      'Pixel width': shown(square.result.pixelSize, 'mm'),
      'Speed for this rate': shown(square.result.speed, 'mm/s'),
      'Rate for this speed': shown(square.result.lineRate, 'lines/s'),
      'Longest exposure': shown(square.result.maxExposureMs, 'ms'),
      'Length over width now': square.result.aspect,
    }"
  />
  <AppButton
    v-if="square.result?.lineRate && store.values.lineRate"
    :disabled="store.isLocked"
    @click="store.configure({ lineRate: square.result.lineRate })"
  >
    Use this rate
  </AppButton>
</template>
