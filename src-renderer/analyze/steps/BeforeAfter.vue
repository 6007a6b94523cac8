<script setup lang="ts">
import { computed } from 'vue';
import { useQuery } from '../../api/index.js';
import { PlotView, type Series, valueAxis } from '../../components/index.js';
import { pixelName, spectralAxis } from '../plots/spectra.js';
import { useSession } from '../session.js';
import type { Outcome } from './model.js';

/** The spectrum under the pointer as it enters a step and as it leaves. */
const { before, after } = defineProps<{ before: string; after: Outcome }>();
const session = useSession();

const pixel = computed(() => {
  const { pointer } = session;
  const isInside = pointer && pointer.line < after.lines && pointer.sample < after.samples;
  return isInside ? pointer : { line: after.lines >> 1, sample: after.samples >> 1 };
});
const sides = [() => before, () => after.path].map((path) => ({
  about: useQuery('viewer.describe', () => ({ path: path() })),
  spectrum: useQuery('viewer.pixel', () => ({ path: path(), ...pixel.value })),
}));
const headers = computed(() => sides.map(({ about }) => about.result?.header));
const hasOwnUnits = computed(() => {
  const [first, second] = sides.map(
    ({ spectrum }) => spectrum.result?.values.filter(Number.isFinite) ?? [],
  );
  const ratio = Math.max(...first) / Math.max(...second);
  return headers.value[0]?.units !== headers.value[1]?.units || !(ratio > 0.5 && ratio < 2);
});
const series = computed(() =>
  sides.flatMap(({ spectrum }, side): Series[] =>
    spectrum.result && headers.value.every(Boolean)
      ? [
          {
            name: ['Before', 'After'][side],
            x: headers.value[side]?.wavelengthsNm,
            y: spectrum.result.values,
            onRightAxis: side === 1 && hasOwnUnits.value,
          },
        ]
      : [],
  ),
);
</script>

<template>
  <PlotView
    :title="pixelName(pixel)"
    :series="series"
    :x="spectralAxis(Boolean(headers[1]?.wavelengthsNm))"
    :y="hasOwnUnits ? { label: 'Before', unit: headers[0]?.units } : valueAxis(headers[0]?.units)"
    :right-y="hasOwnUnits ? { label: 'After', unit: headers[1]?.units } : undefined"
    class="plot"
  />
</template>

<style scoped>
.plot {
  height: 220px;
}
</style>
