import { computed, type ComputedRef } from 'vue';
import type { InputOf } from '../../api/index.js';
import type { LegendEntry, Tile, Viewport } from '../../components/index.js';
import { classOf } from '../../components/index.js';
import { type Header, type View } from '../model.js';
import { useSession } from '../session.js';
import { useAnalyzeStore } from '../store.js';
import { useAnswer } from '../use-answer.js';
import { paintLabels, paintSelection } from './paint.js';
import { coveringWindow, placeOf } from './tiling.js';

const MAX_SIDE = 1400;
const SNAP = 128;

export interface Overlays {
  readonly tiles: ComputedRef<Tile[]>;
  readonly legend: ComputedRef<LegendEntry[]>;
  readonly problem: ComputedRef<string | undefined>;
}

/** The label image, the regions and the selection. Each is one raster, since blended tiles may not overlap. */
export function useOverlays(view: () => View, viewport: () => Viewport | undefined): Overlays {
  const [store, session] = [useAnalyzeStore(), useSession()];
  const scene = computed(() => store.sceneOf(view()));
  const window = computed(() => {
    const area = viewport();
    return area && coveringWindow(view().header, area, MAX_SIDE, SNAP);
  });
  const labelTile = (
    labels: InputOf<'viewer.labelTile'>['labels'] | undefined,
  ): InputOf<'viewer.labelTile'> | undefined =>
    labels && window.value && view().display.mode !== 'classes'
      ? { path: view().path, labels, ...window.value }
      : undefined;

  const imageHeader = useAnswer('viewer.describe', () =>
    scene.value?.overlay ? { path: scene.value.overlay } : undefined,
  );
  const image = useAnswer('viewer.labelTile', () => labelTile(scene.value?.overlay));
  const drawn = useAnswer('viewer.labelTile', () => {
    const regions = scene.value?.regions ?? [];
    return labelTile(regions.length > 0 ? { classes: store.classes, regions } : undefined);
  });
  const selected = useAnswer('viewer.tile', () => {
    const { selection } = session;
    const isLinked = store.active?.scene === view().scene;
    return selection && isLinked && window.value
      ? { path: store.active.path, channels: selection.map(({ band }) => band), ...window.value }
      : undefined;
  });

  function painted(
    answer: typeof image,
    classes: Header['classes'],
  ): { tile: Tile; legend: LegendEntry[] }[] {
    if (!answer.last) return [];
    const { labels, ...pixels } = paintLabels(answer.last.result, classes);
    return [
      {
        tile: { ...placeOf(answer.last.input), ...pixels },
        legend: labels.map((label) => classOf(classes, label)),
      },
    ];
  }
  const imageLayer = computed(() => painted(image, imageHeader.last?.result.header.classes));
  const drawnLayer = computed(() => painted(drawn, [{ name: '' }, ...store.classes]));
  const selectionTiles = computed(() => {
    const [last, limits] = [selected.last, session.selection];
    if (!last || limits?.length !== last.input.channels.length) return [];
    return [{ ...placeOf(last.input), ...paintSelection(last.result, limits) }];
  });
  const layers = computed(() => [...imageLayer.value, ...drawnLayer.value]);
  return {
    tiles: computed(() => [...layers.value.map(({ tile }) => tile), ...selectionTiles.value]),
    legend: computed(() => [
      ...new Map(
        layers.value
          .flatMap(({ legend }) => legend)
          .map((entry) => [entry.name + entry.colour, entry]),
      ).values(),
    ]),
    problem: computed(() => image.problem ?? drawn.problem),
  };
}
