// A Pipe3D library: one spectrum a row, named spec_ssp_AGE_zMETALLICITY by the card NAME<row>, and
// normalised by its light for each solar mass, which is NORM<row>.
import type { PrimaryImage } from '../../formats/fits/primary-image.js';
import { badFile } from '../../formats/format.js';
import { angstromsIn } from './arrays.js';
import type { TemplateGrid } from './templates.js';

/** The metallicity is written as its decimals: z019 is 0.019. */
const NAME = /_(\d*\.?\d+(?:e[+-]?\d+)?)([gm]yr)?_z(?:0?\.)?(\d+)(?:\.[a-z]|$)/i;

interface Population {
  readonly ageGyr: number;
  readonly metallicity: number;
  readonly light: number;
}

function populationOf({ cards }: PrimaryImage, row: number, path: string): Population {
  const [name, light] = [cards.get(`NAME${row}`), cards.get(`NORM${row}`)];
  const [, age, unit, decimals] = NAME.exec(String(name)) ?? [];
  if (!decimals) {
    const found = name === undefined ? 'is missing' : `is "${name}"`;
    throw badFile(path, `is not a Pipe3D library: NAME${row} ${found}, not like spec_ssp_2.1_z017`);
  }
  if (!(Number(light) > 0)) {
    const problem = `NORM${row} is ${light ?? 'missing'}`;
    throw badFile(path, `does not give the light of ${name} for each solar mass: ${problem}`);
  }
  const ageGyr = Number(age) / (unit?.toLowerCase() === 'myr' ? 1000 : 1);
  // Rounded, so that 8.9Myr and 0.0089 are one age.
  const metallicity = Number(`0.${decimals}`);
  return { ageGyr: Number(ageGyr.toPrecision(12)), metallicity, light: Number(light) };
}

function wavelengthsOf({ cards, shape }: PrimaryImage, path: string): Float64Array {
  const first = Number(cards.get('CRVAL1'));
  const step = Number(cards.get('CDELT1') ?? cards.get('CD1_1'));
  if (!(first > 0 && step > 0)) {
    throw badFile(path, 'gives no wavelengths: CRVAL1 and CDELT1 must be positive, in Å');
  }
  const unit = String(cards.get('CUNIT1') ?? '').trim();
  const factor = unit ? angstromsIn(unit) : 1;
  if (!factor) throw badFile(path, `has wavelengths in "${unit}", which is not a unit of length`);
  const reference = Number(cards.get('CRPIX1') ?? 1);
  return Float64Array.from(
    { length: shape[1] },
    (_, at) => factor * (first + step * (at + 1 - reference)),
  );
}

const axisOf = (values: number[]): Float64Array => Float64Array.from(new Set(values)).sort();

/** Each row goes where its name says, whatever the order of the rows. */
export function pipe3dGrid(image: PrimaryImage, path: string): TemplateGrid {
  if (image.shape.length !== 2) {
    throw badFile(path, `is not a Pipe3D library: it has ${image.shape.length} axes, not 2`);
  }
  const [rows, length] = image.shape;
  const populations = Array.from({ length: rows }, (_, row) => populationOf(image, row, path));
  const agesGyr = axisOf(populations.map(({ ageGyr }) => ageGyr));
  const metallicities = axisOf(populations.map(({ metallicity }) => metallicity));
  const rowAt = new Map<number, number>();
  populations.forEach(({ ageGyr, metallicity }, row) => {
    const place = metallicities.indexOf(metallicity) * agesGyr.length + agesGyr.indexOf(ageGyr);
    if (rowAt.has(place)) {
      throw badFile(path, `has the same population in NAME${rowAt.get(place)} and NAME${row}`);
    }
    rowAt.set(place, row);
  });

  const flux = new Float64Array(image.values.length);
  for (let place = 0; place < metallicities.length * agesGyr.length; place++) {
    if (rowAt.has(place)) continue;
    const metallicity = metallicities[Math.floor(place / agesGyr.length)];
    const gap = `${agesGyr[place % agesGyr.length]} Gyr at the metallicity ${metallicity}`;
    throw badFile(path, `is not a whole grid, so it cannot be interpolated: it lacks ${gap}`);
  }
  for (const [place, row] of rowAt) {
    const spectrum = image.values.subarray(row * length, (row + 1) * length);
    flux.set(
      spectrum.map((value) => value * populations[row].light),
      place * length,
    );
  }
  return { metallicities, agesGyr, wavelengths: wavelengthsOf(image, path), flux };
}
