// Decides whether an identification can be believed, and says why when it cannot.
import { SpectrabenchError } from '../../platform/errors.js';
import { elementsOf, type Lamp, namedLamp } from '../lamps/lamps.js';
import { polynomial, toUnit } from '../maths/regression.js';
import { extent } from '../../numerics/statistics.js';
import { type Finding, percent } from '../verdict.js';
import {
  FEW_PEAKS,
  type Identification,
  identify,
  identifyFrom,
  identifyThroughPrism,
} from './identify.js';
import type { PeakSearch } from './peaks.js';

export interface Recognition {
  readonly identification: Identification;
  readonly findings: readonly Finding[];
}

/** Tried when the named lamp fails, to tell the user what the light looks like. */
const USUAL_LAMPS = ['HgAr', 'Ne', 'Kr', 'Xe', 'fluorescent', 'He', 'HgNe', 'NeAr', 'HgCd'];

type Found = Identification | undefined;

const isFirm = (found: Found): boolean =>
  found !== undefined && found.evidence > 9 && found.margin > 7 && found.explained > 0.6;

const isPlausible = (found: Found, peaks: number): boolean =>
  found !== undefined &&
  found.margin > 2.3 &&
  found.explained > 0.85 &&
  found.matches.size >= 3 &&
  found.evidence > (peaks <= FEW_PEAKS ? -4 : 4);

const isComplete = (found: Found): boolean => isFirm(found) && (found?.explained ?? 0) > 0.85;

const better = (one: Found, other: Found): Found =>
  (other?.evidence ?? -Infinity) > (one?.evidence ?? -Infinity) ? other : one;

function bestSearch(found: PeakSearch, lamp: Lamp, rangeNm?: readonly [number, number]): Found {
  const usual = identify(found, lamp, { rangeNm });
  if (isComplete(usual)) return usual;
  const wider = [rangeNm && identify(found, lamp), identifyThroughPrism(found, lamp)];
  // A search with more freedom has to do clearly better.
  return wider
    .filter((other) => other && isFirm(other) && other.evidence > (usual?.evidence ?? 0) + 3)
    .reduce(better, usual);
}

function likelierLamp(found: PeakSearch, lamp: Lamp, than: Found): string | undefined {
  let best: { name: string; evidence: number } | undefined;
  for (const name of USUAL_LAMPS.filter((usual) => usual !== lamp.name)) {
    const other = identify(found, namedLamp(name));
    const toBeat = Math.max(best?.evidence ?? -3, than?.evidence ?? -3) + 3;
    if (
      !other ||
      !(isFirm(other) || isPlausible(other, found.peaks.length)) ||
      other.evidence < toBeat
    )
      continue;
    best = { name, evidence: other.evidence };
    if (other.explained > 0.9) break;
  }
  return best?.name;
}

function refusal(problem: string): SpectrabenchError {
  return new SpectrabenchError('input', problem, { field: 'lines' });
}

/** Two lines fit any two peaks, either way round; only the range can tell the direction. */
function pairTwoLines(
  found: PeakSearch,
  lamp: Lamp,
  rangeNm?: readonly [number, number],
): Recognition {
  const descending = rangeNm !== undefined && rangeNm[0] > rangeNm[1];
  const firstIsLow = found.peaks[0].position < found.peaks[1].position !== descending;
  const given = new Map(lamp.lines.map(({ nm }, i) => [firstIsLow ? i : 1 - i, nm]));
  const note = `Two lines cannot show the direction of dispersion; wavelengths are taken to ${descending ? 'fall' : 'rise'} along the row. For the reverse, give the range the other way round`;
  return {
    identification: identifyFrom(found, lamp, given) as Identification,
    findings: [['fair', note]],
  };
}

function contradicts(
  { curve }: Identification,
  found: PeakSearch,
  given: ReadonlyMap<number, number>,
): boolean {
  const count = found.values.length;
  const widthNm = (2 * found.width * Math.abs(curve[1])) / count;
  return [...given].every(
    ([peak, nm]) =>
      Math.abs(polynomial(curve, toUnit(found.peaks[peak].position, count)) - nm) > 3 * widthNm,
  );
}

export function recognise(
  found: PeakSearch,
  lamp: Lamp,
  rangeNm: readonly [number, number] | undefined,
  given: ReadonlyMap<number, number>,
): Recognition {
  const peaks = found.peaks.filter(
    ({ prominence }) => prominence > 0.03 * found.peaks[0].prominence,
  ).length;
  if (lamp.lines.length === 2 && peaks === 2 && given.size < 2)
    return pairTwoLines(found, lamp, rangeNm);
  const best = found.peaks.length >= 3 ? bestSearch(found, lamp, rangeNm) : undefined;
  if (given.size >= 2 && (!best || !isFirm(best) || contradicts(best, found, given))) {
    const identification = identifyFrom(found, lamp, given);
    if (!identification)
      throw refusal('The lines that were named need two different wavelengths, on tall peaks');
    const note =
      'The identification rests on the lines that were named; the search did not confirm it';
    return { identification, findings: [['fair', note]] };
  }
  if (found.peaks.length < 3) {
    throw refusal(
      `Only ${found.peaks.length} of the 3 or more lines needed can be seen: lengthen the exposure, or use a lamp with more lines in this range`,
    );
  }

  // The user's own list is held against the built-in lamps only once it has failed.
  const trusted = isComplete(best) || (!elementsOf(lamp.name) && isPlausible(best, peaks));
  const likelier = trusted ? undefined : likelierLamp(found, lamp, best);
  const usable = isFirm(best) || (!likelier && isPlausible(best, peaks));
  if (!best || !usable || (likelier && best.explained < 0.75)) {
    if (likelier)
      throw refusal(
        `The lines are not those of ${lamp.name}: they look like ${likelier}. Choose the lamp that is lit`,
      );
    if (best && best.explained > 0.85 && peaks <= FEW_PEAKS) {
      throw refusal(
        `The ${peaks} lines fit ${lamp.name} in more than one way, or too loosely: check the lamp, give the wavelength range, or name two of the lines`,
      );
    }
    throw refusal(
      `The ${found.peaks.length} peaks do not match the lines of ${lamp.name}: check which lamp is lit, and keep other light out`,
    );
  }

  const [low, high] = extent([-1, 1].map((end) => polynomial(best.curve, end)));
  const [givenLow, givenHigh] = extent(rangeNm ?? [low, high]);
  const offRange = Math.abs(low - givenLow) + Math.abs(high - givenHigh) > 0.2 * (low + high);
  return {
    identification: best,
    findings: [
      !isFirm(best) && [
        'fair',
        `The pattern of ${best.matches.size} lines fits ${lamp.name}, but is too slight to rule out a chance match: check the range found, or use a lamp with more lines`,
      ],
      best.explained <= 0.85 && [
        'fair',
        `${percent(1 - best.explained)} of the tall peaks are not lines of ${lamp.name}${likelier ? `; ${likelier} fits better` : ': keep other light out'}`,
      ],
      offRange && [
        'fair',
        `The lines put the range at ${low.toFixed(0)} to ${high.toFixed(0)} nm, far from the ${givenLow} to ${givenHigh} nm that was given`,
      ],
    ],
  };
}
