<script setup lang="ts">
import { computed, ref } from 'vue';
import { baseName, call, useQuery } from '../../api/index.js';
import {
  AppButton,
  DataTable,
  notify,
  PanelSection,
  PathField,
  PlotView,
  saveFile,
  SelectField,
  type Series,
  TaskStatus,
  TextField,
  valueAxis,
} from '../../components/index.js';
import { spectralAxis } from '../plots/spectra.js';
import { useAnalyzeStore } from '../store.js';

const MEASURES = [
  { value: 'angle', label: 'Angle (rad)' },
  { value: 'correlation', label: 'Correlation' },
  { value: 'divergence', label: 'Divergence' },
  { value: 'rmse', label: 'RMS difference' },
] as const;
const PLOTTED = 3;

const analyze = useAnalyzeStore();
const saved = analyze.section('library', {
  path: '',
  measure: 'angle' as (typeof MEASURES)[number]['value'],
});
const chosen = ref('');
const name = ref('');

const pin = computed(
  () => analyze.pins.find((each) => each.name === chosen.value) ?? analyze.pins.at(-1),
);
const spectra = computed(
  () =>
    pin.value && {
      names: [pin.value.name],
      values: [Float64Array.from(pin.value.values)],
      wavelengthsNm: pin.value.wavelengthsNm,
      fwhmNm: analyze.active?.header.fwhmNm,
    },
);
const query = useQuery('analysis.match', () =>
  spectra.value && saved.value.path
    ? { spectra: spectra.value, library: saved.value.path, measure: saved.value.measure }
    : undefined,
);
const matches = computed(() => (query.error ? [] : (query.result?.[0].matches ?? [])));
const columns = computed(() => [
  'Material',
  MEASURES.find(({ value }) => value === saved.value.measure)!.label,
]);
const rows = computed(() => matches.value.map((match) => [match.name, match[saved.value.measure]]));

/** The factor that brings an entry to the pixel's brightness, which only the RMS difference counts. */
function gainOf(entry: Float64Array, pixel: ArrayLike<number>): number {
  const total = (term: (value: number, band: number) => number): number =>
    entry.reduce(
      (sum, value, band) => sum + (Number.isFinite(pixel[band] + value) ? term(value, band) : 0),
      0,
    );
  return saved.value.measure === 'rmse'
    ? 1
    : total((v, band) => v * pixel[band]) / total((v) => v * v);
}

const series = computed((): Series[] => {
  if (!pin.value) return [];
  const { values, wavelengthsNm: x } = pin.value;
  const entries = matches.value.slice(0, PLOTTED).map((match) => {
    const gain = gainOf(match.values, values);
    return { name: match.name, x, y: match.values.map((value) => value * gain), dashed: true };
  });
  return [{ name: 'Pixel', x, y: values }, ...entries];
});

async function add(): Promise<void> {
  const filters = [{ name: 'Spectral libraries', extensions: ['sli', 'csv'] }];
  const defaultPath = /\.(sli|csv)$/i.test(saved.value.path) ? saved.value.path : 'library.sli';
  if (!spectra.value) return;
  const entry = { ...spectra.value, names: [name.value.trim() || spectra.value.names[0]] };
  const added = await saveFile({
    appends: true,
    title: 'The library to add to, or a new one',
    defaultPath,
    filters,
    quiet: true,
    write: ({ output }, hooks) =>
      call('analysis.buildLibrary', { spectra: [entry], output, append: true }, hooks),
  });
  if (!added) return;
  const { output, result } = added;
  notify(`Added "${entry.names[0]}" to ${baseName(output)}, as number ${result.spectra}`);
  [saved.value.path, name.value] = [output, ''];
  query.refresh();
}
</script>

<template>
  <div>
    <PanelSection title="Identify">
      <PathField
        v-model="saved.path"
        label="Library"
        hint="A .sli or .csv file, or a folder of ECOSTRESS or USGS spectra"
      />
      <template v-if="pin">
        <SelectField
          :model-value="pin.name"
          label="Spectrum"
          :options="analyze.pins.map((each) => each.name)"
          @update:model-value="chosen = $event"
        />
        <SelectField v-model="saved.measure" label="Rank by" :options="MEASURES" />
      </template>
      <p v-else class="muted">Click the picture to pin the spectrum to identify.</p>
      <TaskStatus :task="query" />
      <template v-if="pin && matches.length > 0">
        <DataTable title="Best matches" :columns="columns" :rows="rows" class="table" />
        <PlotView
          :title="saved.measure === 'rmse' ? 'Matches' : 'Matches, scaled to the pixel'"
          :series="series"
          :x="spectralAxis(Boolean(pin.wavelengthsNm))"
          :y="valueAxis(analyze.active?.header.units)"
          class="plot"
        />
      </template>
    </PanelSection>
    <PanelSection v-if="pin" title="Build a library">
      <TextField v-model="name" label="Material" :placeholder="pin.name" />
      <AppButton @click="add">Add this spectrum…</AppButton>
    </PanelSection>
  </div>
</template>

<style scoped>
.table {
  max-height: 200px;
}
.plot {
  height: 240px;
}
</style>
