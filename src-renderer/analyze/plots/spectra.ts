import { computed, type ComputedRef, shallowRef, watch } from 'vue';
import { call, type ResultOf } from '../../api/index.js';
import { type Axis, notifyError, type Series } from '../../components/index.js';
import type { Pixel } from '../model.js';
import { useAnalyzeStore } from '../store.js';

const MAX_LIBRARY_SERIES = 24;

export const spectralAxis = (hasWavelengths: boolean): Axis =>
  hasWavelengths ? { label: 'Wavelength', unit: 'nm' } : { label: 'Band' };

export const pixelName = ({ line, sample }: Pixel): string => `Line ${line}, sample ${sample}`;

export const spreadAbout = (values: Float64Array, spread: ArrayLike<number>): Series['band'] => ({
  low: values.map((value, band) => value - spread[band]),
  high: values.map((value, band) => value + spread[band]),
});

/** The active cube's spectra at the pins, which it also gives to the store for other panels. */
export function usePinnedSpectra(): ComputedRef<Series[]> {
  const store = useAnalyzeStore();
  const series = shallowRef<Series[]>([]);
  watch(
    [() => store.active?.header, () => store.scene?.pins],
    async ([header, pins = []], _before, onStale) => {
      const stop = new AbortController();
      onStale(() => stop.abort());
      const path = store.active?.path ?? '';
      const inside = pins.filter(
        ({ line, sample }) => header && line < header.lines && sample < header.samples,
      );
      const read = inside.map(async ({ colour, ...pixel }) => ({
        name: pixelName(pixel),
        colour,
        wavelengthsNm: header?.wavelengthsNm,
        ...(await call('viewer.pixel', { path, ...pixel }, { signal: stop.signal })),
      }));
      const spectra = await Promise.all(read).catch(notifyError);
      if (!spectra || stop.signal.aborted) return;
      store.pins = spectra.map(({ name, colour, values, wavelengthsNm }) => ({
        name,
        colour,
        values,
        wavelengthsNm,
      }));
      series.value = spectra.map(({ name, colour, values, wavelengthsNm, noise }) => ({
        name,
        colour,
        x: wavelengthsNm,
        y: values,
        band: noise && spreadAbout(values, noise.sigma),
      }));
    },
    { immediate: true },
  );
  return computed(() => series.value);
}

/** The first spectra of the files that were opened for comparison, and how many there are in all. */
export function useLibrarySpectra(
  paths: () => readonly string[],
): ComputedRef<{ series: Series[]; total: number }> {
  const sets = shallowRef<ResultOf<'spectra.read'>[]>([]);
  watch(
    () => [...paths()],
    async (wanted, _before, onStale) => {
      let isStale = false;
      onStale(() => (isStale = true));
      const read = await Promise.all(
        wanted.map((path) => call('spectra.read', { path }).catch(notifyError)),
      );
      if (!isStale) sets.value = read.flatMap((set) => set ?? []);
    },
    { immediate: true },
  );
  return computed(() => {
    const all = sets.value.flatMap(({ names, values, wavelengthsNm }) =>
      names.map((name, at): Series => ({ name, x: wavelengthsNm, y: values[at] })),
    );
    return { series: all.slice(0, MAX_LIBRARY_SERIES), total: all.length };
  });
}
