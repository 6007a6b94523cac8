// The built-in model: scattering solved at a few wavelengths, times the sun and the gases at all.
import { indexOf, valueAt } from '../../correction/plan/curves.js';
import { aerosolOptics } from './aerosols.js';
import { AEROSOL_SCALE_HEIGHT_KM } from './air.js';
import { type Column, columnOf, RAYLEIGH_ANISOTROPY } from './column.js';
import type { SkyConditions } from './conditions.js';
import { gasPathsOf, gasRows, gasTransmittance } from './gases.js';
import { ScatteringOrders } from './orders.js';
import type { AtmosphereSpectrum } from './spectrum.js';
import { RADIANS } from './sun.js';

/** Between these, each scattering term follows a power law. */
const SOLVED_NM = [350, 400, 443, 488, 550, 610, 670, 760, 860, 1240, 1536, 1650, 1950, 2250, 2500];
/** Higher terms come from aerosol light that was scattered twice or more, and are small. */
const AZIMUTH_ORDERS = 3;

export interface Scattering {
  /** The air's own reflectance. */
  readonly path: number;
  /** Direct and diffuse together. */
  readonly down: number;
  readonly up: number;
  readonly albedo: number;
}

function singleScattering(
  { depths, molecules, particles, sensorLevel, peak }: Column,
  [sun, view]: readonly number[],
  phases: { molecules: number; particles: number },
): number {
  const reaching = (level: number): number =>
    Math.exp(-depths[level] / sun - (depths[level] - depths[sensorLevel]) / view);
  let sum = 0;
  for (let layer = sensorLevel; layer < molecules.length; layer++) {
    const phase =
      molecules[layer] * phases.molecules + (particles[layer] * phases.particles) / (1 - peak);
    sum += phase * (reaching(layer) - reaching(layer + 1));
  }
  return sum / (4 * (sun + view));
}

export function scatteringAt(conditions: SkyConditions, wavelengthNm: number): Scattering {
  const optics = aerosolOptics(conditions.aerosol, wavelengthNm);
  const column = columnOf(conditions, wavelengthNm, optics);
  const zeniths = [conditions.sunZenithDeg * RADIANS, conditions.viewZenithDeg * RADIANS];
  const [sun, view] = zeniths.map(Math.cos);
  // Between the ways that the two rays travel, which is opposite to where the sun stands.
  const azimuth = (conditions.sunAzimuthDeg - conditions.viewAzimuthDeg) * RADIANS + Math.PI;
  const sideways = Math.sin(zeniths[0]) * Math.sin(zeniths[1]);
  const turn = Math.max(-1, sideways * Math.cos(azimuth) - sun * view);

  const mean = new ScatteringOrders(column, 0, view);
  const [sunlit, glowing] = [mean.underSun(sun), mean.overGlowingGround()];
  let path = singleScattering(column, [sun, view], {
    molecules: 1 + RAYLEIGH_ANISOTROPY * (1.5 * turn ** 2 - 0.5),
    particles: optics.phase(Math.acos(turn) / RADIANS),
  });
  path += sunlit.seen;
  const orders = sideways > 0 && conditions.heightKm > 0 ? AZIMUTH_ORDERS : 1;
  for (let order = 1; order < orders; order++) {
    const { seen } = new ScatteringOrders(column, order, view).underSun(sun);
    path += 2 * Math.cos(order * azimuth) * seen;
  }
  const direct = Math.exp(-column.depths[column.depths.length - 1] / sun);
  return { path, down: direct + sunlit.falling, up: glowing.seen, albedo: glowing.falling };
}

const TINY = 1e-30;

/** A power law between the solved wavelengths, as a function of the fractional index among them. */
function powerLaw(values: readonly number[]): (at: number) => number {
  const logs = values.map((value) => Math.log(Math.max(TINY, value)));
  return (at) => Math.exp(valueAt(logs, at));
}

export function clearSkySpectrum(conditions: SkyConditions): AtmosphereSpectrum {
  const solved = SOLVED_NM.map((nm) => scatteringAt(conditions, nm));
  const pathAt = powerLaw(solved.map(({ path }) => path));
  const lossAt = powerLaw(solved.map(({ down, up }) => -Math.log(down * up)));
  const albedoAt = powerLaw(solved.map(({ albedo }) => albedo));
  const { heightKm, sunZenithDeg, earthSunFactor } = conditions;
  // Path light turns back at about the mean height of the haze below the sensor.
  const turnKm = AEROSOL_SCALE_HEIGHT_KM * Math.tanh(heightKm / (2 * AEROSOL_SCALE_HEIGHT_KM));
  const [viaGround, viaAir] = [gasPathsOf(conditions), gasPathsOf(conditions, turnKm)];
  const sunlight = (earthSunFactor * Math.cos(sunZenithDeg * RADIANS)) / Math.PI;
  const rows = gasRows();
  const logSolved = SOLVED_NM.map(Math.log);
  const places = Float64Array.from(rows, (row) => indexOf(logSolved, Math.log(row.wavelengthNm)));
  const gas = Float64Array.from(rows, (row) => gasTransmittance(row, viaGround));
  return {
    wavelengthsNm: Float64Array.from(rows, (row) => row.wavelengthNm),
    path: places.map((at, i) =>
      heightKm > 0 ? sunlight * rows[i].solar * pathAt(at) * gasTransmittance(rows[i], viaAir) : 0,
    ),
    gain: places.map((at, i) => sunlight * rows[i].solar * gas[i] * Math.exp(-lossAt(at))),
    albedo: places.map(albedoAt),
    gasTransmittance: gas,
  };
}
