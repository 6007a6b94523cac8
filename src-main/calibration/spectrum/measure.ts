// From identified peaks to the position of one exact wavelength in each.
import type { Lamp, LampLine } from '../lamps/lamps.js';
import { polynomial, polynomialSlope, toUnit } from '../maths/regression.js';
import { extent, median, nearest, quantile } from '../../numerics/statistics.js';
import type { Identification } from './identify.js';
import type { Peak, PeakSearch } from './peaks.js';
import { type Belief, type LineGroup, type LineMeasurement, measureLine } from './profile.js';

export interface MeasuredLine {
  /** Index of its peak. */
  readonly peak: number;
  readonly line: LampLine;
  readonly position: number;
  /** In pixels. */
  readonly sigma: number;
  readonly width: number;
  /** Another line is close and strong enough to widen it. */
  readonly blended: boolean;
  readonly saturated: boolean;
}

interface Named {
  readonly index: number;
  readonly peak: Peak;
  readonly line: LampLine;
  readonly nmPerPx: number;
  /** The wavelength that the peak's top is taken to have. */
  readonly topNm: number;
}

const MAX_NEIGHBOURS = 8;
const NEIGHBOUR_WIDTHS = 3.2;
/** A phosphor's band has no known shape, and pulls a line that stands on it. */
const BAND_REACH_NM = 7;
const BAND_PULL_NM = 0.35;

/** The listed line that was typed, or a strong one that rounds to it, as 546.075 does to 546.1. */
function lineMeant({ lines }: Lamp, nm: number): LampLine | undefined {
  const decimals = String(nm).split('.')[1]?.length ?? 0;
  const strong = 0.02 * extent(lines.map(({ strength }) => strength))[1];
  const isMeant = (line: LampLine): boolean =>
    Math.abs(line.nm - nm) <= Math.max(0.003, line.strength >= strong ? 0.5 * 10 ** -decimals : 0);
  return nearest(lines.filter(isMeant), 1, ({ strength }) => -strength)[0];
}

/** The line that most likely makes each peak. */
function nameLines(
  found: PeakSearch,
  lamp: Lamp,
  { matches, curve }: Identification,
  given: ReadonlyMap<number, number>,
): Named[] {
  const count = found.values.length;
  const named: Named[] = [];
  for (const [index, nm] of [...new Map([...matches, ...given])].sort(([a], [b]) => a - b)) {
    const peak = found.peaks[index];
    const at = toUnit(peak.position, count);
    const nmPerPx = (2 * polynomialSlope(curve, at)) / (count - 1);
    const widthNm = Math.abs(nmPerPx) * found.width;
    if (given.has(index)) {
      const listed = lineMeant(lamp, nm);
      named.push({
        index,
        peak,
        nmPerPx,
        topNm: nm,
        line: listed ?? { nm, strength: 1, source: '' },
      });
      continue;
    }
    const topNm = (nm + polynomial(curve, at)) / 2;
    const [line] = nearest(
      lamp.lines,
      1,
      ({ nm, strength, uncertaintyNm = 0 }) =>
        0.5 * ((nm - topNm) / Math.hypot(0.35 * widthNm, uncertaintyNm)) ** 2 - Math.log(strength),
    );
    if (!named.some((other) => other.line === line))
      named.push({ index, peak, line, nmPerPx, topNm: nm });
  }
  return named;
}

/** A line's likely height, from the nearest identified lines of the same element. */
function heightGuide(named: readonly Named[], lamp: Lamp): (line: LampLine) => number {
  const [lowNm, highNm] = extent(named.map(({ line }) => line.nm));
  const faintest = extent(named.map(({ peak }) => peak.height))[0];
  return ({ nm, strength, source }) => {
    const kin = nearest(
      named.filter(({ line }) => line.source === source),
      5,
      ({ line }) => Math.abs(line.nm - nm),
    );
    if (kin.length > 0)
      return strength * median(kin.map(({ peak, line }) => peak.height / line.strength));
    const unseen = lamp.lines.filter(
      (line) => line.source === source && line.nm > lowNm && line.nm < highNm,
    );
    return (faintest * strength) / Math.max(strength, ...unseen.map((line) => line.strength));
  };
}

function componentsOf(
  { peak, line, nmPerPx, topNm }: Named,
  found: PeakSearch,
  lamp: Lamp,
  likelyHeight: (line: LampLine) => number,
): Pick<LineGroup, 'position' | 'components'> {
  const position = peak.position + (line.nm - topNm) / nmPerPx;
  const width = Math.max(found.width, peak.width);
  const others = found.peaks.filter(
    (other) => other !== peak && Math.abs(other.position - position) < NEIGHBOUR_WIDTHS * width,
  );
  const peakAt = (offset: number, other: Peak): boolean =>
    Math.abs(other.position - position - offset) < 0.35 * width;
  // A wavelength of the user's own stands in for whatever is listed at its place.
  const replaces = (other: LampLine): boolean =>
    !lamp.lines.includes(line) && Math.abs((other.nm - line.nm) / nmPerPx) < width / 2;
  const listed = lamp.lines
    .filter((other) => !replaces(other))
    .filter(
      (other) =>
        other !== line && Math.abs((other.nm - line.nm) / nmPerPx) < NEIGHBOUR_WIDTHS * width,
    )
    .map((other) => {
      const offset = (other.nm - line.nm) / nmPerPx;
      // Nothing can be taller than the signal where it lies.
      const room =
        found.values[Math.round(position + offset)] -
        (found.values[Math.round(peak.position)] - peak.height);
      const likely = Math.min(likelyHeight(other), Math.max(room || 0, 0.002 * peak.height));
      const seen = others.find((candidate) => peakAt(offset, candidate))?.height ?? 0;
      return { offset, height: [0.7 * likely, Math.max(1.5 * likely, seen)] as Belief };
    });
  const neighbours = nearest(listed, MAX_NEIGHBOURS, ({ height }) => -height[1]);
  const strays = others
    .filter((other) => !neighbours.some(({ offset }) => peakAt(offset, other)))
    .map((other) => ({
      offset: other.position - position,
      height: [other.prominence, other.height] as Belief,
    }));
  return {
    position,
    components: [{ offset: 0, height: [peak.height, 3 * peak.height] }, ...neighbours, ...strays],
  };
}

/** Two passes: the first learns the profile, and the second holds every line to it. */
export function measureLines(
  found: PeakSearch,
  saturated: Uint8Array,
  lamp: Lamp,
  identification: Identification,
  given: ReadonlyMap<number, number>,
): MeasuredLine[] {
  const named = nameLines(found, lamp, identification, given);
  const likelyHeight = heightGuide(named, lamp);
  const groups = named.map((entry) => {
    const { peak } = entry;
    const { position, components } = componentsOf(entry, found, lamp, likelyHeight);
    const clipped = saturated[Math.round(peak.position)] === 1;
    const reach = Math.max(4, 1.7 * found.width, 1.2 * peak.width);
    const blended = components.some(
      ({ offset, height }) =>
        Math.abs(offset) > 0.1 * found.width &&
        Math.abs(offset) < 1.8 * found.width &&
        height[1] > 0.15 * peak.height,
    );
    const fit = (width: Belief, exponent: Belief, misfit: number): LineMeasurement | undefined => {
      if (entry.line.uncertaintyNm) return undefined;
      const noise = Math.max(found.noise, misfit * peak.height);
      return measureLine(found.values, saturated, {
        position,
        components,
        reach,
        width,
        exponent,
        noise,
      });
    };
    return { ...entry, position, clipped, blended, fit };
  });

  const plain = groups.filter(({ clipped, blended }) => !clipped && !blended);
  const teachers = (plain.length >= 3 ? plain : groups).slice(0, 16).flatMap(({ peak, fit }) => {
    const result = fit([found.width, 0.3 * found.width], [2, 0.8], 1e-4);
    return result ? [{ ...result, misfit: result.misfit / peak.height }] : [];
  });
  const misfit =
    teachers.length > 0
      ? quantile(
          teachers.map((line) => line.misfit),
          0.25,
        )
      : 0.02;

  return groups.map(({ index, peak, line, nmPerPx, position, clipped, blended, fit }) => {
    const close = nearest(teachers, 5, (other) => Math.abs(other.position - position));
    const width = median(close.map((other) => other.width)) || found.width;
    const exponent = median(close.map((other) => other.exponent)) || 2;
    const result = fit([width, 0.1 * width], [exponent, 0.1 * exponent], misfit);
    const common = { peak: index, line, blended, saturated: clipped };
    if (result && Math.abs(result.position - position) < 0.6 * width) {
      const onBand = named.some(
        (other) => other.line.uncertaintyNm && Math.abs(other.line.nm - line.nm) < BAND_REACH_NM,
      );
      const sigma = Math.hypot(result.sigma, onBand ? BAND_PULL_NM / nmPerPx : 0);
      return {
        ...common,
        blended: blended || onBand,
        position: result.position,
        sigma,
        width: result.width,
      };
    }
    const sigma = Math.hypot(
      (line.uncertaintyNm ?? 0) / nmPerPx,
      (line.uncertaintyNm ? 0.05 : 0.25) * width,
    );
    return { ...common, blended: true, position, sigma, width: peak.width };
  });
}
