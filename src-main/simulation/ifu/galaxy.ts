import { readHdf5 } from '../../formats/hdf5/index.js';
import { symmetricEigen, zeroMatrix } from '../../numerics/linalg/index.js';
import { median } from '../../numerics/statistics.js';
import { SpectrabenchError } from '../../platform/errors.js';
import { formatBytes } from '../../platform/files.js';
import type { TaskOptions } from '../../platform/task.js';
import { MAX_STARS } from '../../schema/simulators/ifu.js';
import { readQuantity, requireFinite } from './arrays.js';

const BYTES_PER_STAR = 200;
const CENTRAL_KPC = 10;

/** Star particles about the galaxy's centre. The line of sight is z. */
export interface Galaxy {
  /** x, y, z of each, in kpc. */
  readonly positions: Float64Array;
  /** The same in km/s. */
  readonly velocities: Float64Array;
  /** In Msun. */
  readonly masses: Float64Array;
  readonly metallicities: Float64Array;
  readonly agesGyr: Float64Array;
  readonly halfMassRadiusKpc?: number;
}

export function checkGalaxy(galaxy: Galaxy, name = 'The galaxy'): Galaxy {
  const { positions, velocities, masses, metallicities, agesGyr } = galaxy;
  const arrays = {
    coords: positions,
    velocity: velocities,
    mass: masses,
    metallicity: metallicities,
    age: agesGyr,
  };
  Object.entries(arrays).forEach(([key, values], index) => {
    const needed = masses.length * (index < 2 ? 3 : 1);
    if (values.length !== needed) {
      const sizes = `has ${values.length} values; ${masses.length} stars need ${needed}`;
      throw new SpectrabenchError('shape', `${name}: "${key}" ${sizes}`);
    }
    requireFinite(values, `${name}, "${key}"`);
  });
  const negative = masses.findIndex((mass) => mass < 0);
  if (negative >= 0)
    throw new SpectrabenchError('input', `${name}: star ${negative} has a negative mass`);
  return galaxy;
}

/** rubix's HDF5 layout. Positions come back relative to `galaxy/center`. */
export const readGalaxy = (path: string, task: TaskOptions = {}): Promise<Galaxy> =>
  readHdf5(path, (file) => {
    const stars = (name: string): string => `particles/stars/${name}`;
    for (const name of ['coords', 'velocity']) {
      const { shape } = file.require(stars(name));
      if (shape.length !== 2 || shape[1] !== 3) {
        throw new SpectrabenchError(
          'shape',
          `${path}: "${name}" is ${shape.join(' x ')}, not stars x 3`,
        );
      }
      if (shape[0] > MAX_STARS) {
        const size = `${shape[0]} stars, which need about ${formatBytes(shape[0] * BYTES_PER_STAR)}`;
        throw new SpectrabenchError(
          'limit',
          `${path} holds ${size}; the limit is ${MAX_STARS} stars`,
        );
      }
    }
    if (file.find('particles/gas/coords'))
      task.onWarning?.(`${path}: gas is not simulated, only stars`);
    const length = (name: string): Float64Array | undefined =>
      file.find(name) && readQuantity(file, name, 'kpc');
    const centre = length('galaxy/center') ?? [0, 0, 0];
    const galaxy = {
      positions: readQuantity(file, stars('coords'), 'kpc').map(
        (value, at) => value - centre[at % 3],
      ),
      velocities: readQuantity(file, stars('velocity'), 'km/s'),
      masses: readQuantity(file, stars('mass'), 'Msun'),
      metallicities: readQuantity(file, stars('metallicity'), 'mass fraction'),
      agesGyr: readQuantity(file, stars('age'), 'Gyr'),
      halfMassRadiusKpc: length('galaxy/halfmassrad_stars')?.[0],
    };
    return checkGalaxy(galaxy, path);
  });

function starsWithin({ positions: p, masses }: Galaxy, radius: number): Uint32Array {
  return new Uint32Array(masses.length)
    .map((_, star) => star)
    .filter(
      (star) => p[3 * star] ** 2 + p[3 * star + 1] ** 2 + p[3 * star + 2] ** 2 <= radius ** 2,
    );
}

/** Takes away the median velocity of the stars within 10 kpc of the centre. */
export function inRestFrame(galaxy: Galaxy, task: TaskOptions = {}): Galaxy {
  let central = starsWithin(galaxy, CENTRAL_KPC);
  if (central.length === 0) {
    task.onWarning?.(
      `No star is within ${CENTRAL_KPC} kpc of the centre, so all set the rest frame`,
    );
    central = starsWithin(galaxy, Infinity);
  }
  const bulk = [0, 1, 2].map((axis) =>
    median(new Float64Array(central).map((star) => galaxy.velocities[3 * star + axis])),
  );
  return { ...galaxy, velocities: galaxy.velocities.map((value, at) => value - bulk[at % 3]) };
}

/** `rows` is a 3 x 3 matrix, row by row. */
function transformed(galaxy: Galaxy, rows: ArrayLike<number>): Galaxy {
  const turn = (vectors: Float64Array): Float64Array =>
    vectors.map((_, at) => {
      const [row, first] = [3 * (at % 3), at - (at % 3)];
      return (
        rows[row] * vectors[first] +
        rows[row + 1] * vectors[first + 1] +
        rows[row + 2] * vectors[first + 2]
      );
    });
  return { ...galaxy, positions: turn(galaxy.positions), velocities: turn(galaxy.velocities) };
}

const cross = (a: ArrayLike<number>, b: ArrayLike<number>): number[] =>
  [1, 2, 0].map((i) => a[i] * b[(i + 1) % 3] - a[(i + 1) % 3] * b[i]);

/**
 * Turns the galaxy face-on, by the principal axes of the mass inside its half-mass radius: the
 * longest along x, the shortest along z, pointing as the spin does.
 */
export function faceOn(galaxy: Galaxy): Galaxy {
  const inner = starsWithin(galaxy, galaxy.halfMassRadiusKpc ?? Infinity);
  const [moments, spin] = [zeroMatrix(3, 3), [0, 0, 0]];
  for (const star of inner.length >= 3 ? inner : starsWithin(galaxy, Infinity)) {
    const [r, v] = [galaxy.positions, galaxy.velocities].map((all) =>
      all.subarray(3 * star, 3 * star + 3),
    );
    const mass = galaxy.masses[star];
    for (let at = 0; at < 9; at++) moments.data[at] += mass * r[Math.floor(at / 3)] * r[at % 3];
    cross(r, v).forEach((part, axis) => (spin[axis] += mass * part));
  }
  const axes = [...symmetricEigen(moments).vectors.data];
  const [x, shortest] = [axes.slice(0, 3), axes.slice(6)];
  const sense = shortest.reduce((sum, part, axis) => sum + part * spin[axis], 0) < 0 ? -1 : 1;
  const z = shortest.map((part) => part * sense);
  return transformed(galaxy, [...x, ...cross(z, x), ...z]);
}

/** By `alpha` about x, then `beta` about y, then `gamma` about z, in degrees. */
export function rotateGalaxy(galaxy: Galaxy, alpha: number, beta: number, gamma: number): Galaxy {
  const [[ca, sa], [cb, sb], [cg, sg]] = [alpha, beta, gamma].map((degrees) => [
    Math.cos((degrees * Math.PI) / 180),
    Math.sin((degrees * Math.PI) / 180),
  ]);
  return transformed(galaxy, [
    ...[cg * cb, cg * sb * sa - sg * ca, cg * sb * ca + sg * sa],
    ...[sg * cb, sg * sb * sa + cg * ca, sg * sb * ca - cg * sa],
    ...[-sb, cb * sa, cb * ca],
  ]);
}
