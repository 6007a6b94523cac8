import type { Cube } from '../../cube/cube.js';
import { radiometricUnit } from '../../formats/units/index.js';
import { subtask, type TaskOptions } from '../../platform/task.js';
import { refuse } from '../settings.js';
import { detect, type Gathering, gatheringOf } from './detector.js';
import { requireCubeFits } from './instrument.js';
import type { Observation } from './observe-galaxy.js';
import type { Run } from './run.js';
import { addStars } from './stars.js';

/** For each pixel along an axis, the spaxels that it overlaps and by how much of their width. */
function overlaps(pixels: number, pixelSpaxels: number, side: number): [number, number][][] {
  return Array.from({ length: pixels }, (_, pixel) => {
    const from = side / 2 + (pixel - pixels / 2) * pixelSpaxels;
    const to = Math.min(side, from + pixelSpaxels);
    const found: [number, number][] = [];
    for (let spaxel = Math.max(0, Math.floor(from)); spaxel < to; spaxel++) {
      found.push([spaxel, Math.min(to, spaxel + 1) - Math.max(from, spaxel)]);
    }
    return found;
  });
}

/** The good bands in order of wavelength, one for each wavelength. */
function usableBands({ header }: Cube): number[] {
  const { wavelengthsNm: nm, goodBands } = header;
  if (!nm)
    throw refuse('scene.file', 'has no wavelengths, so it cannot be put on the instrument’s');
  const bands = [...nm.keys()].filter((band) => nm[band] > 0 && goodBands?.[band] !== false);
  const rising = bands
    .sort((a, b) => nm[a] - nm[b])
    .filter((band, at) => nm[band] !== nm[bands[at - 1]]);
  if (rising.length < 2) throw refuse('scene.file', 'needs two good bands or more');
  return rising;
}

/** The mean of the scene over each spaxel, at [spaxel, band]. */
async function averageOverSpaxels(
  scene: Cube,
  pixelSpaxels: number,
  { side }: Gathering,
  task: TaskOptions,
): Promise<Float64Array> {
  const { lines, samples, bands } = scene;
  requireCubeFits(side, bands, 'scene.file');
  const [down, across] = [lines, samples].map((pixels) => overlaps(pixels, pixelSpaxels, side));
  const means = new Float64Array(side * side * bands);
  let missing = 0;
  const blocks = scene.blocks({
    ...task,
    dtype: 'float64',
    order: 'bip',
    along: 'lines',
    reuse: true,
  });
  for await (const { data, region, shape } of blocks) {
    const values = data.map((value) => (Number.isFinite(value) ? value : (missing++, 0)));
    for (let pixel = 0; pixel < shape.lines * samples; pixel++) {
      for (const [y, height] of down[region.lines.start + Math.floor(pixel / samples)]) {
        for (const [x, width] of across[pixel % samples]) {
          const first = (y * side + x) * bands;
          for (let band = 0; band < bands; band++)
            means[first + band] += height * width * values[pixel * bands + band];
        }
      }
    }
  }
  if (missing > 0)
    task.onWarning?.(`${missing} values of the scene are missing, and count as dark`);
  return means;
}

function isFluxPerPixel(units = ''): boolean {
  const { quantity } = radiometricUnit(units);
  if (quantity) return quantity === 'irradiance';
  // Janskys and luminosities, which are never converted.
  return /erg|jy|lum|lsun/i.test(units) && !/sr|arcsec|deg|beam/i.test(units);
}

/** Observes any cube. Its longer side fills the field, unless the config gives its pixels' size. */
export async function observeScene(
  run: Run,
  given: Cube,
  task: TaskOptions = {},
): Promise<Observation> {
  const scene = given.physical().take('bands', usableBands(given));
  const wavelengths = Float64Array.from(scene.header.wavelengthsNm!, (nm) => nm * 10);
  const [first, last, { edges, fields }] = [wavelengths[0], wavelengths.at(-1)!, run.instrument];
  const span = (from: number, to: number): string => `${from.toFixed(0)} to ${to.toFixed(0)} Å`;
  const ranges = `covers ${span(first, last)}, and the instrument ${span(edges[0], edges.at(-1)!)}`;
  if (first >= edges.at(-1)! || last <= edges[0]) throw refuse('scene.file', ranges);
  if (first > edges[1] || last < edges.at(-2)!)
    task.onWarning?.(`The scene ${ranges}: the rest has no true light`);

  const gathering = gatheringOf(run);
  const { pixel_arcsec = fields.fov / Math.max(scene.lines, scene.samples), combine } =
    run.config.scene;
  const pixelSpaxels = pixel_arcsec / run.spaxelArcsec;
  const flux = await averageOverSpaxels(scene, pixelSpaxels, gathering, subtask(task, 0, 0.8));
  const adds = combine ? combine === 'sum' : isFluxPerPixel(scene.header.units);

  // Each spaxel is one star at rest, with a template of its own.
  const spaxels = new Int32Array(gathering.side ** 2).map((_, spaxel) => spaxel);
  const stars = {
    spaxels,
    rows: new Int32Array(4 * spaxels.length).map((_, at) => at >> 2),
    weights: new Float64Array(4 * spaxels.length).fill(0.25 / (adds ? pixelSpaxels ** 2 : 1)),
    velocitiesKmS: new Float64Array(spaxels.length),
  };
  const light = new Float64Array(spaxels.length * gathering.bins);
  const spectral = { ...gathering, redshift: 0, compatible: run.compatible };
  await addStars(light, stars, { wavelengths, flux }, spectral, subtask(task, 0.8, 0.95));
  return { cube: await detect(run, light, scene.header.units, task) };
}
