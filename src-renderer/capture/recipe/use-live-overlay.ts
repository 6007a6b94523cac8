import { computed, type ComputedRef, type Ref } from 'vue';
import type { Waterfall } from '../use-waterfall.js';
import {
  classOf,
  colourAt,
  colourBytes,
  formatNumber,
  type LegendEntry,
  type Size,
  type Tile,
} from '../../components/index.js';
import { useLiveRecipe } from './live-store.js';

const LEVELS = 256;
/** A line that the recipe skipped takes the colours of one at most this far before it. */
const MAX_HELD_LINES = 64;

interface Overlay {
  readonly overlays?: Tile[];
  readonly overlayOpacity?: number;
  readonly overlayLegend?: LegendEntry[];
}

const paletteOf = (colours: string[]): Uint32Array =>
  new Uint32Array(
    Uint8Array.from(colours.flatMap((colour) => [...colourBytes(colour), 255])).buffer,
  );

/** The props that draw the live recipe's result over the waterfall. */
export function useLiveOverlay(
  shown: Waterfall['shown'],
  size: Readonly<Ref<Size>>,
): ComputedRef<Overlay> {
  const live = useLiveRecipe();
  const ramp = Array.from({ length: LEVELS }, (_, level) =>
    colourAt('viridis', level / (LEVELS - 1)),
  );
  const rampPalette = paletteOf(ramp);
  let pixels = new Uint32Array(0);
  let data = new Uint8Array(0);
  let revision = 0;

  return computed(() => {
    const [update, waterfall, { width, height }] = [live.latest, shown.value, size.value];
    if (!update || waterfall?.last.epoch !== update.epoch) return {};
    const { edges, header } = update;
    const classes = header.classes?.map((_, label) => classOf(header.classes, label));
    const [low, high] = live.range ?? [0, 1];
    const palette = classes
      ? paletteOf(classes.map(({ colour }) => colour)).fill(0, 0, 1)
      : rampPalette;
    const [offset, gain] = classes ? [0, 1] : [low, (LEVELS - 1) / (high - low || 1)];
    const sampleAt = Int32Array.from({ length: width }, (_, x) =>
      Math.floor((x * waterfall.last.step - edges[0]) / (edges[1] - edges[0])),
    );
    if (pixels.length !== width * height)
      data = new Uint8Array((pixels = new Uint32Array(width * height)).buffer);
    pixels.fill(0);
    for (let y = 0; y < height; y++) {
      const line = waterfall.strips.lineAt(y, height);
      if (line === undefined) continue;
      let row = live.rowAt(line);
      for (let back = 1; !row && back <= MAX_HELD_LINES; back++) row = live.rowAt(line - back);
      for (let x = 0; row && x < width; x++) {
        const level = ((row[sampleAt[x]] ?? NaN) - offset) * gain;
        if (!Number.isNaN(level))
          pixels[y * width + x] = palette[Math.min(palette.length - 1, Math.max(0, level)) | 0];
      }
    }
    const ends = [low, high].map((value, end) => ({
      name: formatNumber(value, 3),
      colour: ramp[end * (LEVELS - 1)],
    }));
    return {
      overlays: [{ x: 0, y: 0, width, height, channels: 4, data, revision: ++revision }],
      overlayOpacity: live.opacity,
      overlayLegend:
        classes?.filter(({ name }, label) => label > 0 && name !== `Unused ${label}`) ?? ends,
    };
  });
}
