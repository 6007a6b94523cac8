import { formatNumber, formatPower } from '../format.js';
import type { Size } from '../use-size.js';
import type { Painter, Scene } from './painter.js';
import { type Placement, viewportOf } from './placement.js';

export interface ColourScale {
  readonly stops: readonly string[];
  readonly low: number;
  readonly high: number;
  readonly unit?: string;
}

export interface LegendEntry {
  readonly name: string;
  readonly colour: string;
}

interface FigureParts {
  readonly scene: Scene;
  readonly pane: Size;
  readonly place: Placement;
  /** The group of shapes drawn over the picture. */
  readonly shapes: SVGGElement;
  readonly scale?: ColourScale;
  readonly legend: readonly LegendEntry[];
}

const [MIN_SIDE, MAX_SIDE] = [1200, 4096];
const [TEXT_PX, MARGIN_PX] = [22, 24];
const FONT = `${TEXT_PX}px "Inter Variable", sans-serif`;
const SHAPE_STYLES = /^(fill|stroke|opacity|font|vector-effect|text-anchor|paint-order|dominant)/;

export const scaleTicks = ({ low, high }: ColourScale): string[] =>
  [high, (low + high) / 2, low].map((value) =>
    Math.abs(value) < 1e6 ? formatNumber(value, 3) : formatPower(value, 3),
  );

/** A picture of an SVG sees no style sheet, so each shape takes its style along. */
async function shapesImage(
  shapes: SVGGElement,
  size: Size,
  place: Placement,
): Promise<HTMLImageElement> {
  const copy = shapes.cloneNode(true) as SVGGElement;
  const copies = [copy, ...copy.querySelectorAll<SVGElement>('*')];
  [shapes, ...shapes.querySelectorAll('*')].forEach((shape, index) => {
    const style = getComputedStyle(shape);
    for (const name of [...style].filter((each) => SHAPE_STYLES.test(each))) {
      copies[index].style.setProperty(name, style.getPropertyValue(name));
    }
  });
  copy.setAttribute('transform', svgTransform(place));
  const svg = document.createElementNS('http://www.w3.org/2000/svg', 'svg');
  svg.setAttribute('width', String(size.width));
  svg.setAttribute('height', String(size.height));
  svg.append(copy);
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(new XMLSerializer().serializeToString(svg))}`;
  await image.decode();
  return image;
}

export const svgTransform = ({ x, y, scaleX, scaleY }: Placement): string =>
  `matrix(${scaleX} 0 0 ${scaleY} ${x} ${y})`;

function drawKey(pen: OffscreenCanvasRenderingContext2D, left: number, parts: FigureParts): void {
  const { scale, legend } = parts;
  const write = (text: string, x: number, y: number): void => {
    Object.assign(pen, { fillStyle: '#000', font: FONT, textBaseline: 'middle' });
    pen.fillText(text, x, y);
  };
  let top = MARGIN_PX;
  for (const { name, colour } of legend) {
    pen.fillStyle = colour;
    pen.fillRect(left, top - TEXT_PX / 2, TEXT_PX, TEXT_PX);
    write(name, left + TEXT_PX * 1.5, top);
    top += TEXT_PX * 1.5;
  }
  if (!scale) return;
  if (scale.unit) write(scale.unit, left, top);
  if (scale.unit) top += TEXT_PX * 1.5;
  const height = pen.canvas.height - top - MARGIN_PX;
  const gradient = pen.createLinearGradient(0, top + height, 0, top);
  scale.stops.forEach((stop, at) => gradient.addColorStop(at / (scale.stops.length - 1), stop));
  pen.fillStyle = gradient;
  pen.fillRect(left, top, TEXT_PX, height);
  scaleTicks(scale).forEach((tick, at) =>
    write(tick, left + TEXT_PX * 1.5, top + (at * height) / 2),
  );
}

/** What the pane shows, at the data's resolution or better, with its colour bar and legend on white. */
export async function figurePng(painter: Painter, parts: FigureParts): Promise<Blob> {
  const { scene, pane, place, scale, legend } = parts;
  const { left, top, right, bottom } = viewportOf(scene.picture, pane, place);
  const aspect = Math.abs(place.scaleY / place.scaleX);
  const longest = Math.max(right - left, (bottom - top) * aspect);
  const scaleX = Math.min(Math.ceil(MIN_SIDE / longest), MAX_SIDE / longest);
  const scaleY = scaleX * aspect * Math.sign(place.scaleY);
  const width = Math.max(1, Math.round((right - left) * scaleX));
  const height = Math.max(1, Math.round((bottom - top) * scaleX * aspect));
  const placed = { x: -left * scaleX, y: -(scaleY > 0 ? top : bottom) * scaleY, scaleX, scaleY };

  const canvas = new OffscreenCanvas(1, 1);
  const pen = Object.assign(canvas.getContext('2d')!, { font: FONT });
  const words = [...legend.map(({ name }) => name), ...(scale ? scaleTicks(scale) : [])];
  const widest = Math.max(...[...words, scale?.unit ?? ''].map((w) => pen.measureText(w).width));
  const keyHeight = 2 * MARGIN_PX + (legend.length + (scale ? 6 : 0)) * TEXT_PX * 1.5;
  canvas.width = width + (words.length > 0 ? widest + TEXT_PX * 1.5 + 2 * MARGIN_PX : 0);
  canvas.height = Math.max(height, words.length > 0 ? keyHeight : 0);
  pen.fillStyle = '#fff';
  pen.fillRect(0, 0, canvas.width, canvas.height);
  pen.drawImage(painter.paint(scene, { width, height }, placed), 0, 0);
  pen.drawImage(await shapesImage(parts.shapes, { width, height }, placed), 0, 0);
  drawKey(pen, width + MARGIN_PX, parts);
  return canvas.convertToBlob({ type: 'image/png' });
}
