import { type Ref, shallowRef } from 'vue';
import type { Size } from '../use-size.js';
import {
  clampToPicture,
  type Placement,
  toPicture,
  type View,
  wholeView,
  zoomAbout,
} from './placement.js';
import type { Point } from './raster.js';

const CLICK_SLACK_PX = 4;
const KEY_PAN_PX = 60;
const KEY_POINTER_PX = 4;
const KEY_DIRECTIONS: Record<string, Point> = {
  ArrowLeft: { x: 1, y: 0 },
  ArrowRight: { x: -1, y: 0 },
  ArrowUp: { x: 0, y: 1 },
  ArrowDown: { x: 0, y: -1 },
};
const KEY_ZOOMS: Record<string, number> = { '+': 1.5, '=': 1.5, '-': 1 / 1.5, '0': 0 };

export interface Drag {
  readonly phase: 'start' | 'move' | 'end';
  readonly from: Point;
  readonly to: Point;
  readonly event: PointerEvent;
}

interface Subject {
  readonly picture: Readonly<Ref<Size>>;
  readonly place: Readonly<Ref<Placement>>;
  readonly view: Ref<View | undefined>;
  readonly isDrawing: () => boolean;
  readonly onPick: (point: Point) => void;
  readonly onDrag: (drag: Drag) => void;
}

export interface Gestures {
  /** The point of the picture under the pointer. */
  readonly hovered: Readonly<Ref<Point | undefined>>;
  /** The same point, while it is the keyboard that put it there. */
  readonly keyed: Readonly<Ref<Point | undefined>>;
  readonly listeners: Record<string, (event: never) => void>;
}

/** Turns pointer, wheel and keys on a pane into pans, zooms, picks and drags. */
export function useGestures(subject: Subject): Gestures {
  const { picture, place, view } = subject;
  const hovered = shallowRef<Point>();
  const keyed = shallowRef<Point>();
  let press: { screen: Point; from: Point; view: View; draws: boolean; moved: boolean } | undefined;

  const current = (): View => view.value ?? wholeView(picture.value);
  const isInside = ({ x, y }: Point): boolean =>
    x >= 0 && y >= 0 && x < picture.value.width && y < picture.value.height;

  function pointOf(event: MouseEvent): Point {
    const { left, top } = (event.currentTarget as Element).getBoundingClientRect();
    return toPicture(place.value, { x: event.clientX - left, y: event.clientY - top });
  }

  function show(next: View | undefined): void {
    view.value = next && { ...clampToPicture(picture.value, next), zoom: next.zoom };
  }

  function pan(from: View, by: Point): void {
    const { scaleX, scaleY } = place.value;
    if (from.zoom > 1) show({ ...from, x: from.x - by.x / scaleX, y: from.y - by.y / scaleY });
  }

  function drag(phase: Drag['phase'], event: PointerEvent): void {
    const to = clampToPicture(picture.value, pointOf(event));
    if (press?.draws) subject.onDrag({ phase, from: press.from, to, event });
  }

  /** By whole pixels, from the middle of the view. */
  function movePointer(direction: Point): void {
    const from = keyed.value ?? hovered.value ?? current();
    const along = (at: number, by: number, scale: number, size: number): number => {
      const step =
        by * Math.sign(scale) * Math.max(1, Math.floor(KEY_POINTER_PX / Math.abs(scale)));
      return Math.min(size - 1, Math.max(0, Math.floor(at) - step)) + 0.5;
    };
    hovered.value = keyed.value = {
      x: along(from.x, direction.x, place.value.scaleX, picture.value.width),
      y: along(from.y, direction.y, place.value.scaleY, picture.value.height),
    };
  }

  const listeners = {
    pointerdown(event: PointerEvent): void {
      if (event.button > 1) return;
      (event.currentTarget as Element).setPointerCapture(event.pointerId);
      const screen = { x: event.clientX, y: event.clientY };
      const from = clampToPicture(picture.value, pointOf(event));
      const draws = subject.isDrawing() && event.button === 0;
      press = { screen, from, view: current(), draws, moved: false };
      drag('start', event);
    },
    pointermove(event: PointerEvent): void {
      const point = pointOf(event);
      [hovered.value, keyed.value] = [isInside(point) ? point : undefined, undefined];
      if (!press) return;
      const by = { x: event.clientX - press.screen.x, y: event.clientY - press.screen.y };
      press.moved ||= Math.hypot(by.x, by.y) > CLICK_SLACK_PX;
      if (press.draws) drag('move', event);
      else if (press.moved) pan(press.view, by);
    },
    pointerup(event: PointerEvent): void {
      drag('end', event);
      const point = pointOf(event);
      const isClick = press && !press.moved && event.button === 0;
      if (isClick && isInside(point)) subject.onPick(point);
      press = undefined;
    },
    pointercancel: (): void => void (press = undefined),
    pointerleave: (): void => void (hovered.value = undefined),
    blur(): void {
      if (keyed.value) hovered.value = keyed.value = undefined;
    },
    wheel(event: WheelEvent): void {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
      show(zoomAbout(current(), place.value, pointOf(event), Math.exp(-pixels / 400)));
    },
    keydown(event: KeyboardEvent): void {
      const [direction, zoom] = [KEY_DIRECTIONS[event.key], KEY_ZOOMS[event.key]];
      if (event.ctrlKey || event.metaKey) return;
      if (zoom !== undefined) show(zoomAbout(current(), place.value, current(), zoom));
      else if (direction && event.shiftKey) movePointer(direction);
      else if (event.key === 'Enter' && keyed.value) subject.onPick(keyed.value);
      else if (!direction || !view.value) return;
      else pan(current(), { x: direction.x * KEY_PAN_PX, y: direction.y * KEY_PAN_PX });
      event.preventDefault();
    },
  };
  return { hovered, keyed, listeners };
}
