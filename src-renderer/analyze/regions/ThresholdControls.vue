<script setup lang="ts">
import { computed } from 'vue';
import {
  AppButton,
  formatNumber,
  fullRange,
  NumberField,
  SelectField,
} from '../../components/index.js';
import { bandChoices, bandLabel, type View } from '../model.js';
import { type BandLimits, useSession } from '../session.js';
import { useAnswer } from '../use-answer.js';
import { overviewWindow } from '../picture/tiling.js';
import { useRegions } from './store.js';

const { view, limits } = defineProps<{ view: View; limits: BandLimits[] }>();
const [session, regions] = [useSession(), useRegions()];
const bands = computed(() => bandChoices(view.header));
const overview = useAnswer('viewer.tile', () => ({
  path: view.path,
  channels: limits.map(({ band }) => band),
  ...overviewWindow(view.header),
}));
/** What each slider spans. */
const ranges = computed(() => {
  const data = overview.last?.result ?? new Float32Array();
  const channels = overview.last?.input.channels.length ?? 1;
  return [0, 1].map((channel) =>
    fullRange({ data, channels, width: data.length / channels, height: 1 }, channel),
  );
});

const change = (at: number, changes: Partial<BandLimits>): void =>
  void (session.selection = limits.with(at, { ...limits[at], ...changes }));
const inWords = ({ band, min = -Infinity, max = Infinity }: BandLimits): string =>
  `${bandLabel(view.header, band)}: ${formatNumber(min)} to ${formatNumber(max)}`;
</script>

<template>
  <div class="row">
    <AppButton
      class="grow"
      kind="primary"
      :busy="regions.task.running"
      @click="regions.addSelection(limits.map(inWords).join('; '))"
      >Add as a region</AppButton
    >
    <AppButton @click="session.selection = undefined">Discard</AppButton>
  </div>
  <template v-for="(limit, at) in limits" :key="at">
    <SelectField
      label="In band"
      :model-value="limit.band"
      :options="bands"
      @update:model-value="change(at, { band: $event })"
    />
    <NumberField
      label="At least"
      optional
      :slider="ranges[at]"
      :model-value="limit.min"
      @update:model-value="change(at, { min: $event })"
    />
    <NumberField
      label="At most"
      optional
      :slider="ranges[at]"
      :model-value="limit.max"
      @update:model-value="change(at, { max: $event })"
    />
  </template>
</template>
