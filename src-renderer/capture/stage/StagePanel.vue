<script setup lang="ts">
import { ChevronLeft, ChevronRight, House, ScanLine, Square } from '@lucide/vue';
import { computed } from 'vue';
import { call } from '../../api/index.js';
import { AppButton, formatNumber, NoticeBox, NumberField } from '../../components/index.js';
import { useCaptureStore } from '../store.js';
import StagePicker from './StagePicker.vue';
import { useStageStore } from './store.js';

const [store, capture] = [useStageStore(), useCaptureStore()];
const isBusy = computed(() => store.motion.running || store.status?.state === 'moving');
const isFree = computed(() => !isBusy.value && store.status?.state === 'idle');

const run = (name: 'stage.home' | 'stage.unlock' | 'stage.close'): Promise<unknown> =>
  store.motion.run((hooks) => call(name, {}, hooks));
const jog = (steps: number): Promise<unknown> =>
  store.motion.run((hooks) => call('stage.jog', { byMm: steps * store.choices.stepMm }, hooks));
</script>

<template>
  <StagePicker v-if="!store.info" />
  <template v-else>
    <div class="row">
      <span class="grow clipped" :title="store.info.name">{{ store.info.name }}</span>
      <AppButton kind="quiet" :disabled="store.motion.running" @click="run('stage.close')"
        >Disconnect</AppButton
      >
    </div>
    <div class="row">
      <AppButton :icon="House" label="Home" :disabled="isBusy" @click="run('stage.home')" />
      <AppButton :icon="ChevronLeft" label="Jog back" :disabled="!isFree" @click="jog(-1)" />
      <output class="grow position" aria-label="Stage position" aria-live="off">
        {{
          store.status?.state === 'homing'
            ? 'Homing…'
            : `${store.status?.positionMm.toFixed(2) ?? '?'} mm`
        }}
      </output>
      <AppButton :icon="ChevronRight" label="Jog forward" :disabled="!isFree" @click="jog(1)" />
      <AppButton
        :icon="Square"
        :kind="isBusy ? 'danger' : 'plain'"
        label="Stop the stage"
        @click="store.stop()"
      />
    </div>
    <NoticeBox v-if="store.problem" kind="warning">{{ store.problem }}</NoticeBox>
    <AppButton v-if="store.status?.state === 'alarm'" @click="run('stage.unlock')"
      >Unlock without homing</AppButton
    >
    <NumberField v-model="store.choices.stepMm" label="Jog step" unit="mm" :min="0.001" />
    <NumberField v-model="store.choices.fromMm" label="Scan from" unit="mm" />
    <NumberField v-model="store.choices.toMm" label="Scan to" unit="mm" />
    <NumberField
      v-model="capture.preferences.speedMmPerS"
      label="Scan speed"
      unit="mm/s"
      optional
      :min="0.001"
      :max="store.info.maxSpeed"
      :placeholder="store.squareSpeed ? formatNumber(store.squareSpeed) : undefined"
      hint="Left empty, it is the speed for square pixels, which needs the swath."
    />
    <AppButton :icon="ScanLine" :disabled="!isFree || capture.isLocked" @click="store.scan()"
      >Scan and record</AppButton
    >
    <NoticeBox v-if="store.scanned?.problem" kind="error"
      >Ended early: {{ store.scanned.problem.message }}</NoticeBox
    >
    <p v-else-if="store.scanned?.state === 'finished'" class="muted">
      At speed from {{ formatNumber(store.scanned.fromMm) }} to
      {{ formatNumber(store.scanned.toMm) }} mm.
    </p>
  </template>
  <NoticeBox v-if="store.motion.error" kind="error">{{ store.motion.error.message }}</NoticeBox>
</template>

<style scoped>
.position {
  text-align: center;
  font-variant-numeric: tabular-nums;
}
</style>
