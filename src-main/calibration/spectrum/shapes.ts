// Four or five peaks fit many patterns by position alone. Among so few, it also counts whether
// their heights are like the lines' strengths, whether the wide ones are blends, and whether strong
// lines are missing. Mercury's four visible peaks are spaced almost alike from either end.
import { polynomial, polynomialSlope, toUnit } from '../maths/regression.js';
import { extent, lowerBound, mean, sum } from '../../numerics/statistics.js';
import type { Hypothesis } from './hypothesis.js';
import type { Peak, PeakSearch } from './peaks.js';

/** The scatter of the log of a height about what the line's strength foretells, and with no such guide. */
const [GUIDED, UNGUIDED] = [0.7, 1.3];
const WIDTH_SCATTER = 0.08;
/** Saturation or a phosphor can widen any peak. */
const LOG_SATURATED = -3;
/** A missing line may be cut off by a filter or the sensor if it lies beyond the peaks, and hardly between them. */
const LOG_MISSING = { between: Math.log(0.1), beyond: Math.log(0.4), mostBeyond: -3 };

/** Student's t with three degrees of freedom, about the values' own mean. */
function logLikelihood(values: readonly number[], scale: number): number {
  const centre = mean(values);
  return (
    sum(values.map((value) => -2 * Math.log1p(((value - centre) / scale) ** 2 / 3))) -
    (values.length - 1) * Math.log(scale)
  );
}

function heightEvidence(hypothesis: Hypothesis, peaks: readonly Peak[]): number {
  const { nm, weight } = hypothesis.setting.features;
  const matches = [...hypothesis.matches()].map(([peak, at]) => ({
    height: peaks[peak].height,
    feature: lowerBound(nm, at),
  }));
  const [weakest, strongest] = extent(weight);
  if (matches.some(({ feature }) => feature >= nm.length) || strongest < 2 * weakest) return 0;
  const logHeights = matches.map(({ height }) => Math.log(height));
  const logRatios = matches.map(({ feature }, i) => logHeights[i] - 2 * Math.log(weight[feature]));
  const sureToShow = Math.sqrt((3 * Math.exp(Math.min(...logHeights))) / Math.exp(mean(logRatios)));
  const [low, high] = extent([-1, 1].map((end) => polynomial(hypothesis.curve, end)));
  const [first, last] = extent(matches.map(({ feature }) => feature));
  let [between, beyond] = [0, 0];
  for (let feature = lowerBound(nm, low); nm[feature] < high; feature++) {
    if (weight[feature] < sureToShow || matches.some((match) => match.feature === feature))
      continue;
    if (feature > first && feature < last) between += LOG_MISSING.between;
    else beyond += LOG_MISSING.beyond;
  }
  // Few people calibrate on a lamp's faint lines alone.
  const faintness = Math.min(
    0,
    Math.log((2 * Math.max(...matches.map(({ feature }) => weight[feature]))) / strongest),
  );
  return (
    logLikelihood(logRatios, GUIDED) -
    logLikelihood(logHeights, UNGUIDED) +
    between +
    Math.max(LOG_MISSING.mostBeyond, beyond) +
    faintness
  );
}

/** Counts against each peak that is wider than its line's blends can make it. */
function widthEvidence(hypothesis: Hypothesis, { peaks, width, values }: PeakSearch): number {
  const { nm, spread } = hypothesis.setting.features;
  return sum(
    [...hypothesis.matches()].map(([peak, at]) => {
      const nmPerPx =
        (2 * polynomialSlope(hypothesis.curve, toUnit(peaks[peak].position, values.length))) /
        values.length;
      const blend = (8 * Math.LN2 * (spread[lowerBound(nm, at)] ?? 0)) / nmPerPx ** 2;
      const excess = Math.max(0, Math.log(peaks[peak].width / Math.sqrt(width ** 2 + blend)));
      return Math.max(LOG_SATURATED, -0.5 * (excess / WIDTH_SCATTER) ** 2);
    }),
  );
}

/** Log odds to add to the hypothesis's score. */
export const shapeEvidence = (hypothesis: Hypothesis, found: PeakSearch): number =>
  heightEvidence(hypothesis, found.peaks) + widthEvidence(hypothesis, found);
