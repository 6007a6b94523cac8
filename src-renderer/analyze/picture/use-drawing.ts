import { computed, type ComputedRef, shallowRef, watch } from 'vue';
import type { Drag, Point } from '../../components/index.js';
import { unusedColour } from '../../components/index.js';
import { warnOfUnsaved } from '../../shell/index.js';
import { type DrawnRegion, type Pixel, type RegionShape, type View } from '../model.js';
import { useRegions } from '../regions/store.js';
import { useSession } from '../session.js';
import { useAnalyzeStore } from '../store.js';
import { type Grip, gripAt, type Pair, reshaped } from './reshape.js';

const MAX_PINS = 12;
const MAX_STROKE_POINTS = 20_000;
const NEAR_SCREEN_PX = 7;

const pairOf = ({ x, y }: Point): Pair => [Math.round(x * 100) / 100, Math.round(y * 100) / 100];

export interface Drawing {
  /** The shape being drawn. */
  readonly draft: ComputedRef<RegionShape | undefined>;
  /** The region that the Move tool holds or points at, as it would be if dropped now. */
  readonly gripped: ComputedRef<DrawnRegion | undefined>;
  readonly hover: (point: Point | undefined) => void;
  readonly pick: (point: Point) => void;
  readonly drag: (drag: Drag) => void;
  readonly finishPolygon: () => void;
  readonly cancel: () => void;
}

/** What the pointer does on one picture, by the chosen tool. `scale` is screen pixels to a pixel. */
export function useDrawing(view: () => View, scale: () => number): Drawing {
  const [store, session, regions] = [useAnalyzeStore(), useSession(), useRegions()];
  const dragged = shallowRef<RegionShape>();
  const corners = shallowRef<Pair[]>([]);
  warnOfUnsaved(() => corners.value.length > 0 && 'A polygon is not finished');
  const hovered = shallowRef<Point>();
  const held = shallowRef<Grip & { region: DrawnRegion }>();

  const pixelAt = ({ x, y }: Point): Pixel => ({
    line: Math.min(view().header.lines - 1, Math.floor(y)),
    sample: Math.min(view().header.samples - 1, Math.floor(x)),
  });
  const isNear = ([x, y]: Pair, point: Point): boolean =>
    Math.hypot(x - point.x, y - point.y) * scale() < NEAR_SCREEN_PX;

  function cancel(): void {
    [dragged.value, held.value, corners.value] = [undefined, undefined, []];
  }
  watch(() => session.tool, cancel);

  function finishPolygon(): void {
    if (corners.value.length >= 3) regions.add({ kind: 'polygon', points: corners.value });
    cancel();
  }

  /** A click on the first corner, or a second click on the last, closes the polygon. */
  function addCorner(point: Point): void {
    const ends = corners.value.length > 0 ? [corners.value[0], corners.value.at(-1)!] : [];
    if (!ends.some((end) => isNear(end, point))) corners.value = [...corners.value, pairOf(point)];
    else if (corners.value.length >= 3) finishPolygon();
  }

  function togglePin(point: Point): void {
    const pins = store.scene?.pins ?? [];
    const pixel = pixelAt(point);
    const others = pins.filter(
      ({ line, sample }) =>
        !isNear([sample + 0.5, line + 0.5], point) &&
        (line !== pixel.line || sample !== pixel.sample),
    );
    if (others.length < pins.length) return store.changeScene({ pins: others });
    const kept = pins.slice(1 - MAX_PINS);
    store.changeScene({ pins: [...kept, { ...pixel, colour: unusedColour(kept) }] });
  }

  function stroke(point: Point): RegionShape {
    const points = dragged.value?.kind === 'brush' ? dragged.value.points : [];
    const last = points.at(-1);
    const hasMoved = !last || Math.hypot(last[0] - point.x, last[1] - point.y) * scale() >= 2;
    const more = hasMoved && points.length < MAX_STROKE_POINTS;
    return {
      kind: 'brush',
      points: more ? [...points, pairOf(point)] : points,
      radius: session.brushWidth / 2,
    };
  }

  const drawn = (): DrawnRegion[] => store.sceneOf(view())?.regions ?? [];
  const gripOn = (point: Point): Grip | undefined =>
    gripAt(drawn(), pairOf(point), NEAR_SCREEN_PX / scale());

  function move({ phase, from, to }: Drag): void {
    const grip = phase === 'start' ? gripOn(from) : held.value;
    const before = grip && drawn()[grip.index];
    if (!before) return cancel();
    const isStill = from.x === to.x && from.y === to.y;
    const shape = isStill
      ? before.shape
      : reshaped(before.shape, pairOf(from), pairOf(to), grip.corner);
    held.value = phase === 'end' ? undefined : { ...grip, region: { ...before, shape } };
    if (phase === 'end' && shape !== before.shape) regions.changeRegion(grip.index, { shape });
  }

  function drag(gesture: Drag): void {
    const { phase, from, to } = gesture;
    const { tool } = session;
    if (phase === 'start') store.show(view().id);
    if (tool === 'profile') {
      [session.profile, session.plot] = [{ from: pixelAt(from), to: pixelAt(to) }, 'profile'];
    } else if (tool === 'move') {
      move(gesture);
    } else if (tool === 'polygon') {
      if (phase === 'end') addCorner(to);
    } else if (phase === 'start' || dragged.value) {
      const box = { from: pairOf(from), to: pairOf(to) };
      const shape =
        tool === 'rectangle' || tool === 'ellipse' ? { kind: tool, ...box } : stroke(to);
      dragged.value = phase === 'end' ? undefined : shape;
      const hasArea =
        tool === 'brush' || Math.min(Math.abs(from.x - to.x), Math.abs(from.y - to.y)) >= 0.5;
      if (phase === 'end' && hasArea) regions.add(shape);
    }
  }

  function pick(point: Point): void {
    const wasActive = store.active?.id === view().id;
    store.show(view().id);
    if (session.tool === 'grow') void regions.grow(pixelAt(point));
    else if (session.tool === 'pan' && wasActive) togglePin(point);
  }

  function hover(point: Point | undefined): void {
    hovered.value = point;
    session.isPointing = point !== undefined && view().scene === store.active?.scene;
    if (point && session.isPointing) session.pointer = pixelAt(point);
  }

  const draft = computed<RegionShape | undefined>(() => {
    const next = hovered.value ? [pairOf(hovered.value)] : [];
    if (corners.value.length > 0) return { kind: 'polygon', points: [...corners.value, ...next] };
    const showsBrush = session.tool === 'brush' && next.length > 0;
    return (
      dragged.value ??
      (showsBrush ? { kind: 'brush', points: next, radius: session.brushWidth / 2 } : undefined)
    );
  });
  const gripped = computed(() => {
    if (held.value) return held.value.region;
    const grip = session.tool === 'move' && hovered.value && gripOn(hovered.value);
    return grip ? drawn()[grip.index] : undefined;
  });
  return { draft, gripped, hover, pick, drag, finishPolygon, cancel };
}
