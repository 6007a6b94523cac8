<script setup lang="ts">
import { Eraser } from '@lucide/vue';
import { computed } from 'vue';
import {
  AppButton,
  type Mark,
  PlotView,
  type Point,
  type Series,
  theme,
  valueAxis,
} from '../../components/index.js';
import { useStatusItems } from '../../shell/index.js';
import { useFiles } from '../files.js';
import { CHANNEL_COLOURS, channelsOf } from '../model.js';
import { useSession } from '../session.js';
import { useAnalyzeStore } from '../store.js';
import { useAnswer } from '../use-answer.js';
import {
  pixelName,
  spectralAxis,
  spreadAbout,
  useLibrarySpectra,
  usePinnedSpectra,
} from './spectra.js';

const [store, session, files] = [useAnalyzeStore(), useSession(), useFiles()];
const header = computed(() => store.active?.header);
const pinned = usePinnedSpectra();
const libraries = useLibrarySpectra(() => files.libraries);
const live = useAnswer(
  'viewer.pixel',
  () => {
    if (!store.active) return undefined;
    const { path, header } = store.active;
    return {
      path,
      ...(session.pointer ?? { line: header.lines >> 1, sample: header.samples >> 1 }),
    };
  },
  () => header.value,
);
const pixel = computed(() =>
  live.last?.input.path === store.active?.path ? live.last : undefined,
);
const hasWavelengths = computed(() =>
  Boolean(header.value ? header.value.wavelengthsNm : libraries.value.series[0]?.x),
);
const positionOf = (band: number): number => header.value?.wavelengthsNm?.[band] ?? band;

const liveSeries = computed<Series[]>(() => {
  if (!pixel.value) return [];
  const { values, noise } = pixel.value.result;
  const x = header.value?.wavelengthsNm;
  const colour = theme.value === 'dark' ? '#e5e9f0' : '#1a202b';
  const line = {
    name: 'Pointer',
    x,
    y: values,
    colour,
    band: noise && spreadAbout(values, noise.sigma),
  };
  if (!noise?.saturated.includes(true)) return [line];
  const clipped = values.map((value, band) => (noise.saturated[band] ? value : NaN));
  return [
    line,
    { name: 'Saturated', x, y: clipped, kind: 'points', colour: '#ff3b30', pointSize: 5 },
  ];
});
const comparable = computed(() =>
  libraries.value.series
    .filter(({ x }) => Boolean(x) === hasWavelengths.value)
    .map((series) => ({ ...series, dashed: header.value !== undefined })),
);
const x = computed(() => {
  const nm = comparable.value.length > 0 ? header.value?.wavelengthsNm : undefined;
  return {
    ...spectralAxis(hasWavelengths.value),
    ...(nm && { min: Math.min(...nm), max: Math.max(...nm) }),
  };
});
const marks = computed<Mark[]>(() => {
  const channels = store.active ? channelsOf(store.active.display) : [];
  if (channels === 'true-colour' || header.value?.bands === 1) return [];
  return channels.map((band, at) => ({
    x: positionOf(band),
    colour: channels.length === 3 ? CHANNEL_COLOURS[at] : undefined,
  }));
});

useStatusItems(() => {
  const { mapPosition, longitudeLatitude: lonLat } =
    (session.isPointing && pixel.value?.result) || {};
  if (!mapPosition) return [];
  const degrees = (value: number, [plus, minus]: string): string =>
    `${Math.abs(value).toFixed(6)}° ${value < 0 ? minus : plus}`;
  const isProjected = !lonLat || Math.abs(lonLat[0] - mapPosition[0]) > 1e-6;
  return [
    ...(isProjected
      ? [
          {
            label: 'Map',
            value: mapPosition.map((value) => Number(value.toPrecision(9))).join(', '),
          },
        ]
      : []),
    ...(lonLat
      ? [{ label: 'Position', value: `${degrees(lonLat[1], 'NS')}, ${degrees(lonLat[0], 'EW')}` }]
      : []),
  ];
});

function showBand(point: Point): void {
  if (store.active?.display.mode !== 'band') return;
  const distances = Array.from({ length: store.active.header.bands }, (_, band) =>
    Math.abs(positionOf(band) - point.x),
  );
  store.changeDisplay({ band: distances.indexOf(Math.min(...distances)) });
}

function clear(): void {
  store.changeScene({ pins: [] });
  files.libraries = [];
}
</script>

<template>
  <PlotView
    title="Spectrum"
    :series="[...liveSeries, ...pinned, ...comparable]"
    :x="x"
    :y="valueAxis(header?.units)"
    :marks="marks"
    :placeholder="live.problem"
    zoomable
    @pick="showBand"
  >
    <template #readout>
      <template v-if="libraries.total > comparable.length"
        >{{ comparable.length }} of {{ libraries.total }} opened spectra</template
      >
      <template v-else-if="pixel"
        >{{ pixelName(pixel.input)
        }}{{ pixel.result.noise?.sigma.some(Number.isFinite) ? ', ± 1 σ' : '' }}</template
      >
    </template>
    <template #tools>
      <AppButton
        v-if="pinned.length + files.libraries.length > 0"
        kind="quiet"
        :icon="Eraser"
        label="Clear pinned and opened spectra"
        @click="clear"
      />
    </template>
  </PlotView>
</template>
