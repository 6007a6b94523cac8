<script setup lang="ts">
import { Play } from '@lucide/vue';
import { computed, ref, shallowRef, watch } from 'vue';
import type { NumberDetails } from '../../../src-main/schema/field.js';
import { settingsIn } from '../../../src-main/schema/form.js';
import { call, type UpdateOf, useTask } from '../../api/index.js';
import {
  AppButton,
  ChoiceButtons,
  NumberField,
  PlotView,
  type Point,
  SelectField,
  TaskStatus,
} from '../../components/index.js';
import ControlRow from './ControlRow.vue';
import { METHODS } from './methods.js';
import { useCassiStore } from './store.js';

type NumberSetting = NumberDetails & { readonly key: string; readonly value: unknown };

const FIGURES = {
  psnr: { label: 'PSNR', unit: 'dB' },
  ssim: { label: 'SSIM' },
  spectralAngleDeg: { label: 'Spectral angle', unit: '°' },
  throughput: { label: 'Throughput' },
  dispersionPixels: { label: 'Dispersion', unit: 'px' },
};
type Figure = keyof typeof FIGURES;
const FIGURE_CHOICES = Object.entries(FIGURES).map(([value, { label }]) => ({
  value: value as Figure,
  label,
}));

const store = useCassiStore();
const task = useTask();
const settings = computed((): NumberSetting[] =>
  store.config.simulator.sections
    .flatMap((section) => settingsIn(section, store.config.settings))
    .flatMap(({ key, field, value, applies }) =>
      applies && field.kind === 'number' ? [{ ...field, key, value }] : [],
    ),
);
const chosen = ref('pattern.ROM');
const setting = computed(
  () => settings.value.find(({ key }) => key === chosen.value) ?? settings.value[0],
);
const [from, to, count] = [ref(0), ref(1), ref(5)];
const figure = ref<Figure>('psnr');
const method = ref<'gap-tv' | 'best'>('gap-tv');
const swept = shallowRef<{ setting: NumberSetting; points: UpdateOf<'cassi.sweep'> }>();

function usualRange({ value, slider, integer }: NumberSetting): readonly [number, number] {
  if (typeof slider === 'object') return slider;
  if (slider) return [0.1, 0.9];
  const now = Number(value ?? 1);
  return integer && now < 8 ? [now, now + 4] : [Math.round(0.8 * now), Math.round(1.2 * now)];
}
watch(
  () => setting.value.key,
  () => ([from.value, to.value] = usualRange(setting.value)),
  { immediate: true },
);

async function run(): Promise<void> {
  const own = setting.value;
  const show = (points: UpdateOf<'cassi.sweep'>): void =>
    void (swept.value = { setting: own, points });
  const input = {
    ...store.design,
    key: own.key,
    from: from.value,
    to: to.value,
    count: count.value,
    method: method.value,
  };
  show([]);
  const result = await task.run((hooks) =>
    call('cassi.sweep', input, { ...hooks, onUpdate: show }),
  );
  if (result) show(result.points);
}

const series = computed(() => {
  const points = swept.value?.points ?? [];
  const [x, y] = [points.map(({ value }) => value), points.map((point) => point[figure.value])];
  return points.length > 0
    ? [{ name: FIGURES[figure.value].label, x, y, kind: 'line-points' as const }]
    : [];
});
const axis = computed(() => {
  const { label, unit } = swept.value?.setting ?? setting.value;
  return { label, unit };
});

function adopt({ x }: Point): void {
  const [nearest] = (swept.value?.points ?? []).toSorted(
    (a, b) => Math.abs(a.value - x) - Math.abs(b.value - x),
  );
  if (swept.value && nearest) store.config.set(swept.value.setting.key, nearest.value);
}
</script>

<template>
  <ControlRow>
    <SelectField
      :model-value="setting.key"
      label="Vary"
      :options="settings.map(({ key, label }) => ({ value: key, label }))"
      stacked
      @update:model-value="chosen = $event"
    />
    <NumberField
      v-model="from"
      label="From"
      :unit="setting.unit"
      :min="setting.min"
      :max="setting.max"
      stacked
    />
    <NumberField
      v-model="to"
      label="To"
      :unit="setting.unit"
      :min="setting.min"
      :max="setting.max"
      stacked
    />
    <NumberField v-model="count" label="Points" integer :min="2" :max="200" stacked />
    <SelectField v-model="figure" label="Figure" :options="FIGURE_CHOICES" stacked />
  </ControlRow>
  <ControlRow>
    <ChoiceButtons v-model="method" label="Method" :options="METHODS" />
    <AppButton
      kind="primary"
      :icon="Play"
      :busy="task.running"
      :disabled="Boolean(store.config.problem)"
      @click="run"
      >Run the sweep</AppButton
    >
    <span v-if="series.length > 0" class="muted">Click a point to use its value.</span>
  </ControlRow>
  <TaskStatus :task="task" />
  <PlotView
    class="grow"
    title="Sweep"
    :series="series"
    :x="axis"
    :y="FIGURES[figure]"
    placeholder="Each point simulates and reconstructs the scene"
    @pick="adopt"
  />
</template>
