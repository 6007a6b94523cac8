// Smile and keystone are one problem turned by a quarter: ridges that should be straight are
// followed from strip to strip, and one smooth surface is fitted to how they all bend.
import { dot } from '../../numerics/linalg/index.js';
import {
  type Observation,
  polynomial,
  regress,
  type Regression,
  toUnit,
} from '../maths/regression.js';
import {
  evenlySpaced,
  extent,
  mean,
  median,
  robustDeviation,
  rootMeanSquare,
} from '../../numerics/statistics.js';
import { centreNear, centringSigma, type Peak } from '../spectrum/peaks.js';

export interface RidgeProfile {
  /** Where the strip lies across the ridges: 0 at the reference, about ±1 at the outermost. */
  readonly across: number;
  readonly values: Float64Array;
}

export interface Ridge {
  readonly points: readonly { readonly across: number; readonly position: number }[];
  /** How far a change of line width would move its centre, as it does in a blend. */
  readonly lopsidedness: number;
}

export interface Bend {
  /** [power of across - 1][power of the position in `toUnit`], in pixels. */
  readonly coefficients: readonly (readonly number[])[];
  readonly ridges: readonly Ridge[];
  /** Of the traced points about the surface. */
  readonly rmsPx: number;
  /** Three standard deviations, at the worst place. */
  readonly uncertaintyPx: number;
}

/** Degrees across and along the ridges' spacing. */
type Degrees = readonly [across: number, along: number];

const MAX_RIDGES = 80;
const LEAST_SIGMA_PX = 0.002;

/** The shift at one place across, as a polynomial in the position. */
export function bendAt({ coefficients }: Pick<Bend, 'coefficients'>, across: number): number[] {
  return coefficients[0].map(
    (_, k) =>
      across *
      polynomial(
        coefficients.map((row) => row[k]),
        across,
      ),
  );
}

/** Follows each peak of `profiles[start]` to both sides. */
export function traceRidges(
  profiles: readonly RidgeProfile[],
  start: number,
  peaks: readonly Peak[],
): Ridge[] {
  const seeds = peaks.slice(0, MAX_RIDGES);
  const sigmas = seeds.map(({ width }) => centringSigma(width));
  const points = seeds.map((): { across: number; position: number }[] => []);
  for (const direction of [1, -1]) {
    let expected = seeds.map(({ position }) => position);
    let drift = 0;
    for (let index = direction > 0 ? start : start - 1; profiles[index]; index += direction) {
      const { across, values } = profiles[index];
      const found = expected.map((position, i) => centreNear(values, position + drift, sigmas[i]));
      const moves = found.map((position, i) => position - expected[i]);
      const sure = moves.filter(Number.isFinite);
      // Noise has maxima too, but they do not move together.
      if (
        sure.length < seeds.length / 3 ||
        robustDeviation(sure) > Math.max(0.6, median(sigmas) / 2)
      )
        continue;
      drift = median(sure);
      expected = expected.map((position, i) => {
        const edge = Math.min(found[i], values.length - 1 - found[i]);
        if (!(Math.abs(moves[i] - drift) < sigmas[i] && edge > 4 * sigmas[i]))
          return position + drift;
        points[i].push({ across, position: found[i] });
        return found[i];
      });
    }
  }
  return seeds
    .map(({ position }, i) => {
      const [narrow, wide] = [1, 1.3].map((scale) =>
        centreNear(profiles[start].values, position, scale * sigmas[i]),
      );
      return {
        points: points[i].sort((a, b) => a.across - b.across),
        lopsidedness: Math.abs(wide - narrow),
      };
    })
    .filter(
      ({ points, lopsidedness }) =>
        points.length >= Math.max(4, profiles.length / 3) && lopsidedness >= 0,
    );
}

function termsAt(across: number, along: number, [most, mostAlong]: Degrees): number[] {
  const terms: number[] = [];
  for (let j = 1; j <= most; j++)
    for (let k = 0; k <= mostAlong; k++) terms.push(across ** j * along ** k);
  return terms;
}

function priorsOf([most, mostAlong]: Degrees): number[] {
  const priors: number[] = [];
  for (let j = 1; j <= most; j++)
    for (let k = 0; k <= mostAlong; k++) priors.push((j <= 2 ? 10 : 0.5) * 0.25 ** k);
  return priors;
}

/** Each ridge's own place is unknown, so its mean is taken out of both sides of the fit. */
function centred(
  { points }: Ridge,
  length: number,
  degrees: Degrees,
  sigma: number,
): Observation[] {
  const rows = points.map(({ across, position }) =>
    termsAt(across, toUnit(position, length), degrees),
  );
  const means = rows[0].map((_, k) => mean(rows.map((row) => row[k])));
  const place = mean(points.map(({ position }) => position));
  return rows.map((row, i) => ({
    terms: row.map((term, k) => term - means[k]),
    value: points[i].position - place,
    sigma,
  }));
}

const residualsOf = (observations: readonly Observation[], fit: Regression): number[] =>
  observations.map(({ terms, value }) => value - dot(fit.coefficients, terms));

/** A point's weight: the ridge's noise, and its steady errors, which no number of points averages away. */
function sigmaOf(ridge: Ridge, residuals: readonly number[]): number {
  const noise =
    rootMeanSquare(residuals.slice(1).map((value, i) => value - residuals[i])) / Math.SQRT2;
  const steady =
    Math.max(0, rootMeanSquare(residuals) ** 2 - noise ** 2) + (0.15 * ridge.lopsidedness) ** 2;
  return Math.max(LEAST_SIGMA_PX, Math.sqrt(noise ** 2 + (steady * residuals.length) / 3));
}

/**
 * `least` and `most` bound the degrees, between which the evidence chooses. The uncertainty is
 * judged over `span`, or else between the outermost ridges.
 */
export function fitBend(
  traced: readonly Ridge[],
  length: number,
  least: Degrees,
  most: Degrees,
  span?: readonly [number, number],
): Bend {
  let ridges = traced;
  let sigmas = ridges.map(({ lopsidedness }) => 0.1 + lopsidedness);
  const fitWith = (
    degrees: Degrees,
  ): { degrees: Degrees; fit: Regression; groups: Observation[][] } => {
    const groups = ridges.map((ridge, i) => centred(ridge, length, degrees, sigmas[i]));
    return { degrees, groups, fit: regress(groups.flat(), priorsOf(degrees)) };
  };
  // With few ridges a rich surface would pass through them all, and hide a bad one.
  const richest: Degrees = [
    most[0],
    Math.min(most[1], Math.max(least[1], Math.floor(ridges.length / 3))),
  ];
  for (let pass = 0; pass < 4; pass++) {
    const { fit, groups } = fitWith(richest);
    const residuals = groups.map((group) => residualsOf(group, fit));
    sigmas = ridges.map((ridge, i) => sigmaOf(ridge, residuals[i]));
    if (pass !== 1) continue;
    ridges = ridges.map((ridge, i) => {
      const [centre, limit] = [median(residuals[i]), 5 * robustDeviation(residuals[i]) + 0.02];
      return {
        ...ridge,
        points: ridge.points.filter((_, k) => Math.abs(residuals[i][k] - centre) <= limit),
      };
    });
  }

  const models: ReturnType<typeof fitWith>[] = [];
  for (let across = least[0]; across <= richest[0]; across++) {
    for (let along = least[1]; along <= richest[1]; along++) models.push(fitWith([across, along]));
  }
  const [best] = models.sort((a, b) => b.fit.logEvidence - a.fit.logEvidence);
  const [from, to] = span ?? extent(ridges.map(({ points }) => points[0].position));
  const errors = [-1, 1].flatMap((across) =>
    evenlySpaced(toUnit(from, length), toUnit(to, length), 5).map((along) => {
      const chosen = dot(best.fit.coefficients, termsAt(across, along, best.degrees));
      let [total, variance] = [0, 0];
      for (const { fit, degrees } of models) {
        const weight = Math.exp(fit.logEvidence - best.fit.logEvidence);
        const terms = termsAt(across, along, degrees);
        total += weight;
        variance += weight * (fit.varianceAt(terms) + (dot(fit.coefficients, terms) - chosen) ** 2);
      }
      return Math.sqrt(variance / total);
    }),
  );
  const size = best.degrees[1] + 1;
  return {
    coefficients: Array.from({ length: best.degrees[0] }, (_, j) => [
      ...best.fit.coefficients.subarray(j * size, (j + 1) * size),
    ]),
    ridges,
    rmsPx: median(best.groups.map((group) => rootMeanSquare(residualsOf(group, best.fit)))),
    uncertaintyPx: 3 * Math.max(...errors),
  };
}
