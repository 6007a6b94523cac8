// The wavelengths of a factory-calibrated camera, for its bands as it is set.
import { mean } from '../numerics/statistics.js';
import { SpectrabenchError } from '../platform/errors.js';
import type { TaskOptions } from '../platform/task.js';
import type { Camera } from './camera.js';
import { type Orientation, turnBetween } from './orientation.js';
import { type RangesSetting, settingValues } from './settings.js';
import { turnConditions } from './turned-data.js';
import { isMonotonic, type WavelengthList } from './wavelength-file.js';

/** From deep ultraviolet to far infrared: anything outside is a mistake of unit or order. */
const PLAUSIBLE_NM = [100, 30_000];
const WHOLE_SENSOR = 'the whole sensor';
const VARIANCE_TO_FWHM_SQUARED = 8 * Math.LN2;

/** Throws an error that says what is needed when they do not fit the camera as it is set. */
export type BandWavelengths = (camera: Camera, task?: TaskOptions) => WavelengthList;

/** Unbinned columns of the turned frame. */
interface BandLayout {
  readonly sensorColumns: number;
  readonly bin: number;
  /** The first column of each band. */
  readonly starts: readonly number[];
}

const orientationOfCamera = ({ settings }: Camera): Orientation =>
  (settingValues(settings).orientation ?? 'across') as Orientation;

function layoutOf(camera: Camera): BandLayout {
  const { settings, format, recorded } = camera;
  const { binColumns: bin = 1 } = settingValues(settings);
  const { mirrorsColumns } = turnBetween(recorded?.orientation, orientationOfCamera(camera));
  const ranges = settings.find(({ key }) => key === 'bandRanges') as RangesSetting | undefined;
  const sensorColumns = ranges?.length ?? format.columns * bin;
  const starts: number[] = [];
  for (const [first, last] of ranges?.value ?? [[0, sensorColumns - 1]]) {
    // What does not fill a bin is dropped at the sensor's far end.
    const dropped = mirrorsColumns ? (last + 1 - first) % bin : 0;
    for (let start = first + dropped; start + bin <= last + 1; start += bin) starts.push(start);
  }
  return { sensorColumns, bin, starts };
}

/** Such a file does not say enough to find the sensor's columns again. */
function replaysPartOfSensor(camera: Camera): boolean {
  const { binning, windowOffset } = turnConditions(
    camera.recorded ?? {},
    orientationOfCamera(camera),
  );
  return (binning?.[1] ?? 1) > 1 || (windowOffset?.[1] ?? 0) > 0;
}

/** The coefficients give nm from an unbinned column, the constant first. */
export function wavelengthsOfPolynomial(coefficients: readonly number[]): BandWavelengths {
  return (camera, task) => {
    if (replaysPartOfSensor(camera)) {
      task?.onWarning?.(
        "This file was recorded with binning or a band range. The polynomial counts its bands from 0, so one for the sensor's columns gives wrong wavelengths",
      );
    }
    const { starts, bin } = layoutOf(camera);
    const wavelengthsNm = starts.map((start) =>
      coefficients.reduceRight((sum, factor) => sum * (start + (bin - 1) / 2) + factor, 0),
    );
    const isPlausible = wavelengthsNm.every((nm) => nm > PLAUSIBLE_NM[0] && nm < PLAUSIBLE_NM[1]);
    if (isPlausible && isMonotonic(wavelengthsNm)) return { wavelengthsNm };
    const ends = [wavelengthsNm[0], wavelengthsNm.at(-1)!].map((nm) => Number(nm.toPrecision(5)));
    const message = `The wavelength polynomial gives ${ends.join(' to ')} nm${isPlausible ? ', not in order' : ''}: list its coefficients for nm, the constant first`;
    throw new SpectrabenchError('input', message, { field: 'wavelengthPolynomial' });
  };
}

/** Each band joins `count` entries from its own of `firsts`. Widths add as those of Gaussians do. */
function joined(list: WavelengthList, firsts: number[], count: number): WavelengthList {
  const groups = (values: readonly number[]): number[][] =>
    firsts.map((first) => values.slice(first, first + count));
  const centres = groups(list.wavelengthsNm);
  const wavelengthsNm = centres.map(mean);
  const widthOf = (widths: number[], band: number): number => {
    const spread = mean(centres[band].map((nm) => (nm - wavelengthsNm[band]) ** 2));
    return Math.sqrt(mean(widths.map((nm) => nm ** 2)) + VARIANCE_TO_FWHM_SQUARED * spread);
  };
  return { wavelengthsNm, fwhmNm: list.fwhmNm && groups(list.fwhmNm).map(widthOf) };
}

/** A list is for the whole sensor at some binning, or for just the bands that it is first used with. */
export function wavelengthsOfList(list: WavelengthList, name: string): BandWavelengths {
  const count = list.wavelengthsNm.length;
  let knownScope: string | undefined;
  return (camera) => {
    const { sensorColumns, bin, starts } = layoutOf(camera);
    const isWhole = starts.length === Math.floor(sensorColumns / bin);
    const bands = isWhole ? WHOLE_SENSOR : String([bin, ...starts]);
    const scope = knownScope ?? (count === starts.length ? bands : WHOLE_SENSOR);
    const listBin = scope === WHOLE_SENSOR ? sensorColumns / count : NaN;
    const isAsListed = scope === bands && count === starts.length;
    const isMadeOfBins = [bin, ...starts].every((columns) => columns % listBin === 0);
    if (isAsListed || (Number.isInteger(listBin) && isMadeOfBins)) {
      knownScope = scope;
      if (isAsListed) return list;
      const firsts = starts.map((start) => start / listBin);
      return joined(list, firsts, bin / listBin);
    }
    const advice = Number.isInteger(listBin)
      ? `It suits the whole sensor at a binning of ${listBin}`
      : knownScope
        ? 'It was given for other bands'
        : count === camera.format.rows
          ? 'It would fit the slit, so check the orientation'
          : 'Choose the file for these bands, or for the whole sensor';
    const message = `${name} lists ${count} wavelengths, and the camera reads ${starts.length} bands at a binning of ${bin}. ${advice}`;
    throw new SpectrabenchError('shape', message, { field: 'wavelengthFile' });
  };
}
