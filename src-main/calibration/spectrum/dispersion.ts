// Wavelength against position. Neither the polynomial's degree nor the lines' true scatter is
// known, so every choice of both is fitted and weighted by its evidence. The uncertainty then
// includes not knowing them.
import { dot } from '../../numerics/linalg/index.js';
import {
  polynomial,
  powers,
  regress,
  type Regression,
  straightLine,
  toUnit,
} from '../maths/regression.js';
import { sum } from '../../numerics/statistics.js';
import { GRATING_AXIS } from './axis.js';
import { GRATING_BENDS, PRISM_BENDS } from './identify.js';

export interface Anchor {
  readonly position: number;
  readonly nm: number;
  /** In pixels. */
  readonly sigma: number;
  /** Never dropped as an outlier. */
  readonly pinned?: boolean;
}

export interface Dispersion {
  /** Wavelength as a polynomial in `toUnit(position)`. */
  readonly curve: readonly number[];
  /** The anchors that were not outliers. */
  readonly kept: readonly Anchor[];
  /** For each of `kept`: its wavelength less what a fit without it gives. */
  readonly heldOutNm: readonly number[];
  readonly logEvidence: number;
  /** One standard deviation of the fitted wavelength. */
  sigmaNmAt(position: number): number;
}

const MAX_DEGREE = 6;
/** Prior probability, then the likely size of each term from the quadratic up. */
const SHAPES: readonly (readonly [number, readonly number[]])[] = [
  [0.55, GRATING_BENDS.slice(0, 2)],
  [0.25, GRATING_BENDS],
  [0.1, [...GRATING_BENDS, 0.002]],
  [0.05, PRISM_BENDS],
  [0.05, [...PRISM_BENDS, 0.015, 0.006]],
];
/** Scatter beyond the lines' own uncertainties, in line widths. */
const SCATTERS = [0.0005, 0.001, 0.002, 0.004, 0.008, 0.016, 0.032, 0.064, 0.13];
const OUTLIER_SHARE = 0.02;

interface Trial {
  readonly fit: Regression;
  readonly scatter: number;
  readonly logWeight: number;
}

interface Stage extends Omit<Dispersion, 'heldOutNm'> {
  /** By how many standard deviations each anchor misses a fit of the others; -1 if it is pinned. */
  readonly strain: readonly number[];
}

function averageOfModels(anchors: readonly Anchor[], count: number, width: number): Stage {
  const places = anchors.map(({ position }) => toUnit(position, count));
  const line = straightLine(
    places,
    anchors.map(({ nm }) => nm),
  );
  const half = Math.abs(line[1]);
  const nmPerPx = (2 * half) / (count - 1);
  const points = anchors.map(({ nm }, i) => ({
    terms: powers(places[i], MAX_DEGREE),
    value: nm - polynomial(line, places[i]),
  }));
  const sigmaOf = (i: number, scatter: number): number =>
    nmPerPx * Math.hypot(anchors[i].sigma, scatter * width);
  const trials = SHAPES.flatMap(([probability, bends]) =>
    SCATTERS.map((scatter): Trial => {
      const observations = points.map((point, i) => ({ ...point, sigma: sigmaOf(i, scatter) }));
      const fit = regress(
        observations,
        [1, 1, ...bends].map((size) => size * half),
      );
      return { fit, scatter, logWeight: fit.logEvidence + Math.log(probability / SCATTERS.length) };
    }),
  ).sort((a, b) => b.logWeight - a.logWeight);
  const [best] = trials;
  const likely = trials.filter(({ logWeight }) => logWeight > best.logWeight - 9);
  const total = sum(likely.map(({ logWeight }) => Math.exp(logWeight - best.logWeight)));
  const average = (of: (fit: Regression) => number): number =>
    sum(likely.map(({ fit, logWeight }) => of(fit) * Math.exp(logWeight - best.logWeight))) / total;
  const bend = powers(1, MAX_DEGREE).map((_, k) =>
    average(({ coefficients }) => coefficients[k] ?? 0),
  );

  const strain = points.map(({ terms, value }, i) => {
    const sigma = sigmaOf(i, best.scatter);
    const freedom = Math.max(1e-9, 1 - best.fit.varianceAt(terms) / sigma ** 2);
    const residual = value - dot(best.fit.coefficients, terms);
    return anchors[i].pinned ? -1 : Math.abs(residual) / (sigma * Math.sqrt(freedom));
  });
  return {
    curve: bend.map((value, k) => value + (line[k] ?? 0)),
    kept: anchors,
    strain,
    logEvidence: best.logWeight + Math.log(total),
    sigmaNmAt(position) {
      const terms = powers(toUnit(position, count), MAX_DEGREE);
      const centre = dot(bend, terms);
      return Math.sqrt(
        average((fit) => fit.varianceAt(terms) + (dot(fit.coefficients, terms) - centre) ** 2),
      );
    },
  };
}

/** Drops the worst anchors one by one, and keeps the stage that explains them all best. */
function withoutOutliers(anchors: readonly Anchor[], count: number, width: number): Stage {
  let stage = averageOfModels(anchors, count, width);
  const widthNm = (2 * width * Math.abs(stage.curve[1])) / count;
  const logOutlier = Math.log(OUTLIER_SHARE / widthNm);
  const merit = ({ logEvidence, kept }: Stage): number =>
    logEvidence + (anchors.length - kept.length) * logOutlier;
  let best = stage;
  while (stage.kept.length > Math.max(6, 0.7 * anchors.length) && merit(stage) > merit(best) - 10) {
    const worst = stage.strain.indexOf(Math.max(...stage.strain));
    if (stage.kept[worst].pinned) break;
    stage = averageOfModels(
      stage.kept.filter((_, i) => i !== worst),
      count,
      width,
    );
    if (merit(stage) > merit(best)) best = stage;
  }
  return best;
}

export function fitDispersion(
  anchors: readonly Anchor[],
  count: number,
  width: number,
  axis = GRATING_AXIS,
): Dispersion {
  const warped = anchors.map((anchor) => ({ ...anchor, nm: axis.warp(anchor.nm) }));
  const fit = withoutOutliers(warped, count, width);
  const inNm = (change: number, position: number): number => {
    const at = polynomial(fit.curve, toUnit(position, count));
    return axis.unwarp(at + change) - axis.unwarp(at);
  };
  const heldOut = (anchor: Anchor): number => {
    const others = fit.kept.filter((other) => other !== anchor);
    if (others.length < 2) return NaN;
    const { curve } = averageOfModels(others, count, width);
    return inNm(anchor.nm - polynomial(curve, toUnit(anchor.position, count)), anchor.position);
  };
  return {
    logEvidence: fit.logEvidence,
    curve: axis.unwarpCurve(fit.curve),
    kept: fit.kept.map((anchor) => anchors[warped.indexOf(anchor)]),
    heldOutNm: fit.kept.map(heldOut),
    sigmaNmAt: (position) => inNm(fit.sigmaNmAt(position), position),
  };
}
