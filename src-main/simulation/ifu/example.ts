// A galaxy and templates that are made up, so that the simulator works with no file at hand.
import { defined } from '../../formats/format.js';
import { Random } from '../../numerics/random.js';
import { USUAL_DISC } from '../../schema/simulators/ifu.js';
import type { Galaxy } from './galaxy.js';
import type { TemplateGrid } from './templates.js';

export interface DiscOptions {
  readonly particles?: number;
  readonly scaleKpc?: number;
  readonly speedKmS?: number;
  readonly massMsun?: number;
  readonly seed?: number;
}

const BULGE_SHARE = 0.15;
const ARM_SHARE = 0.22;
const ARM_PITCH = Math.tan((18 * Math.PI) / 180);

/** A face-on exponential disc with a flat rotation curve, an old bulge and two young arms. */
export function generateDisc(options: DiscOptions = {}): Galaxy {
  const { particles, scaleKpc, speedKmS, massMsun, seed } = { ...USUAL_DISC, ...defined(options) };
  const random = new Random(seed);
  const [positions, velocities] = [0, 1].map(() => new Float64Array(3 * particles));
  const [metallicities, agesGyr] = [0, 1].map(() => new Float64Array(particles));
  for (let star = 0; star < particles; star++) {
    const kind = random.uniform();
    const [inBulge, inArm] = [kind < BULGE_SHARE, kind > 1 - ARM_SHARE];
    const scale = scaleKpc * (inBulge ? 0.15 : inArm ? 1.3 : 1);
    const radius = -scale * Math.log(random.uniform() * random.uniform());
    const angle = inArm
      ? Math.PI * random.integer(2) -
        Math.log(radius / scaleKpc) / ARM_PITCH +
        random.normal(0, 0.28)
      : random.uniform(0, 2 * Math.PI);
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    const speed = speedKmS * Math.tanh((1.5 * radius) / scaleKpc);
    const spread = inBulge ? 110 : inArm ? 15 : 20 + 50 * Math.exp(-radius / scaleKpc);
    positions.set(
      [radius * cos, radius * sin, random.normal(0, scaleKpc * (inBulge ? 0.2 : 0.1))],
      3 * star,
    );
    velocities.set(
      [-speed * sin, speed * cos, 0].map((part) => random.normal(part, spread)),
      3 * star,
    );
    agesGyr[star] = inBulge
      ? random.uniform(9, 12)
      : inArm
        ? random.uniform(0.5, 2)
        : random.uniform(3, 10);
    metallicities[star] = 0.009 + 0.02 * Math.exp(-radius / (3 * scaleKpc));
  }
  const masses = new Float64Array(particles).fill(massMsun / particles);
  return {
    positions,
    velocities,
    masses,
    metallicities,
    agesGyr,
    halfMassRadiusKpc: 1.68 * scaleKpc,
  };
}

// Air wavelengths in Å: the Balmer series; Ca K and H, the G band, Mg b, Fe, Na D, the Ca triplet.
const HYDROGEN = [3889.1, 3970.1, 4101.7, 4340.5, 4861.3, 6562.8];
const METALS = [
  3933.7, 3968.5, 4304.4, 5167.3, 5172.7, 5183.6, 5269.5, 5890, 5895.9, 8498, 8542.1, 8662.1,
];
const [FIRST_A, LAST_A, STEP] = [900, 56_000, 1.5e-4];
const PLANCK_A_K = 1.4388e8;

/** Black bodies that cool and fade with age, crossed by the strongest lines. Not a stellar model. */
export function exampleTemplates(): TemplateGrid {
  const metallicities = Float64Array.of(0.0001, 0.02, 0.06);
  const agesGyr = Float64Array.of(0.001, 0.1, 0.5, 1, 2, 5, 14);
  const length = Math.ceil(Math.log(LAST_A / FIRST_A) / STEP);
  const wavelengths = Float64Array.from({ length }, (_, at) => FIRST_A * Math.exp(at * STEP));
  const opacity = (lines: number[], width: number): Float64Array =>
    wavelengths.map((at) =>
      lines.reduce((sum, line) => sum + 1 / (1 + ((at - line) / width) ** 2), 0),
    );
  const [hydrogen, metals] = [opacity(HYDROGEN, 4), opacity(METALS, 1.6)];
  const flux = new Float64Array(metallicities.length * agesGyr.length * length);
  let at = 0;
  for (const metallicity of metallicities) {
    for (const age of agesGyr) {
      const [kelvin, luminosity] = [7200 * age ** -0.19, 2 * age ** -0.75];
      const [ofHydrogen, ofMetals] = [
        0.9 / (1 + age / 2),
        5 * Math.sqrt((metallicity * age) / (1 + age)),
      ];
      wavelengths.forEach((wavelength, index) => {
        const x = PLANCK_A_K / (wavelength * kelvin);
        const perAngstrom = (15 * (x / Math.PI) ** 4) / (Math.expm1(x) * wavelength);
        flux[at++] =
          luminosity *
          perAngstrom *
          Math.exp(-ofHydrogen * hydrogen[index] - ofMetals * metals[index]);
      });
    }
  }
  return { metallicities, agesGyr, wavelengths, flux };
}
