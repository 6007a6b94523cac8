<script setup lang="ts">
import { computed, watch } from 'vue';
import { useAnalyzeStore } from '../store.js';
import { useQuery } from '../../api/index.js';
import {
  AppButton,
  CheckField,
  NoticeBox,
  PlotView,
  SelectField,
  TaskStatus,
} from '../../components/index.js';
import { EXAMPLE_SUN, toSend, USUAL_SKY } from '../../sky/scenario.js';
import SkyForm from '../../sky/SkyForm.vue';
import { putInRecipe } from './to-recipe.js';
import { type SkySettings, useSky } from '../../sky/use-sky.js';

const UNITS = [
  { value: '', label: "The cube's own" },
  { value: 'uW/cm^2/sr/nm', label: 'µW/cm²/sr/nm' },
  { value: 'W/m^2/sr/um', label: 'W/m²/sr/µm' },
  { value: 'W/m^2/sr/nm', label: 'W/m²/sr/nm' },
];

const analyze = useAnalyzeStore();
const settings = analyze.section<SkySettings>('sky', {
  scenario: { ...USUAL_SKY, ...EXAMPLE_SUN },
  sixs: false,
});
const units = analyze.section('sky-units', '');
const { query, series, sun, isErrorInForm, load, save } = useSky(settings, () => true);

const told = useQuery(
  'atmosphere.timeAndPlace',
  () => analyze.active && { cube: analyze.active.path },
);
const found = computed(() => toSend(told.result ?? {}));
// A cube that knows where and when it was taken starts from its own sun, not the example's.
watch(found, (now) => {
  const { sun_zenith_deg, sun_azimuth_deg, ...rest } = settings.value.scenario;
  const isExample = sun_zenith_deg === EXAMPLE_SUN.sun_zenith_deg && !rest.time_utc;
  if (isExample && Object.keys(now).length === 3) settings.value.scenario = { ...rest, ...now };
});

const inverted = useQuery('atmosphere.invert', () => {
  const header = analyze.active?.header;
  if (!header || !query.result || analyze.pins.length === 0) return undefined;
  return {
    atmosphere: query.result.spectrum,
    wavelengthsNm: header.wavelengthsNm,
    fwhmNm: header.fwhmNm,
    units: units.value || header.units,
    spectra: analyze.pins.map(({ name, values }) => ({ name, values: Float64Array.from(values) })),
  };
});
const reflectances = computed(() =>
  inverted.error || query.error
    ? undefined
    : inverted.result?.map((each, at) => ({ ...each, colour: analyze.pins[at]?.colour })),
);

function addStep(): void {
  const scenario = toSend(settings.value.scenario);
  // Left out, the time is that of each cube in a batch.
  if (scenario.time_utc === found.value.time_utc) delete scenario.time_utc;
  const model = settings.value.sixs ? 'sixs' : 'built-in';
  putInRecipe('atmosphere', { ...scenario, model, ...(units.value && { units: units.value }) });
}
</script>

<template>
  <PlotView
    v-if="reflectances"
    title="Reflectance at the pins"
    :series="reflectances"
    :x="{ label: 'Wavelength', unit: 'nm' }"
    :y="{ label: 'Reflectance' }"
    class="pinned-plot"
  />
  <PlotView
    v-else
    title="Radiance at the sensor"
    :series="series"
    :x="{ label: 'Wavelength', unit: 'nm' }"
    :y="{ label: 'Radiance', unit: 'W/m²/sr/µm' }"
    class="pinned-plot"
  />
  <p v-if="analyze.pins.length === 0" class="muted">Click the picture to see its reflectance.</p>
  <NoticeBox v-else-if="inverted.error" kind="warning">{{ inverted.error.message }}</NoticeBox>
  <SkyForm v-model="settings.scenario" :error="query.error" :found="found" />
  <SelectField v-model="units" label="Radiance units" :options="UNITS" />
  <CheckField v-model="settings.sixs" label="Use the installed 6S" />
  <p v-if="query.running && settings.sixs" class="muted">Running 6S…</p>
  <p v-else-if="sun" class="muted">Sun: {{ sun }}</p>
  <TaskStatus v-if="!isErrorInForm" :task="query" />
  <div class="row">
    <AppButton @click="load">Open scenario…</AppButton>
    <AppButton :disabled="!sun" @click="save">Save table…</AppButton>
  </div>
  <AppButton kind="primary" :disabled="!sun" @click="addStep">Apply as a step</AppButton>
</template>
