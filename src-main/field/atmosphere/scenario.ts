// A scenario as users write it. conditions.ts turns it into the numbers that a model takes.
import { dirname, resolve } from 'node:path';
import { z } from 'zod';
import { foldName, parseNumber, quoted, readJsonOrYaml } from '../../formats/text/index.js';
import { SpectrabenchError } from '../../platform/errors.js';
import { permit } from '../../platform/root.js';
import type { TaskOptions } from '../../platform/task.js';
import { validate } from '../../platform/validate.js';
import { pathSchema } from '../../schema/path.js';

export const AEROSOLS = ['continental', 'maritime', 'urban', 'desert', 'smoke', 'none'] as const;
export type Aerosol = (typeof AEROSOLS)[number];

const MAX_SCENARIO_BYTES = 1_000_000;
const within = (min: number, max: number): z.ZodOptional<z.ZodNumber> =>
  z.number().min(min).max(max).optional();

export const scenarioSchema = z.object({
  latitude_deg: z.number().optional(),
  longitude_deg: z.number().optional(),
  time_utc: z.string().max(100).optional(),
  sun_zenith_deg: within(0, 180),
  sun_azimuth_deg: within(-360, 360),
  month: z.int().min(1).max(12).optional(),
  day: z.int().min(1).max(31).optional(),
  earth_sun_factor: within(0.95, 1.05),
  view_zenith_deg: within(0, 80),
  view_azimuth_deg: within(-360, 360),
  ground_elevation_km: within(-0.5, 9),
  sensor_height_above_ground_km: within(0, 40_000),
  aerosol: z.enum(AEROSOLS).optional(),
  aot550: within(0, 3),
  visibility_km: within(2, 1000),
  water_vapour_g_cm2: within(0, 10),
  water_above_ground_g_cm2: within(0, 10),
  ozone_atm_cm: within(0, 1),
  profile: z.string().max(200).optional(),
  /** The path of a radiosonde's table. */
  sounding: pathSchema.optional(),
});
export type AtmosphereScenario = z.output<typeof scenarioSchema>;

const KEYS = Object.keys(scenarioSchema.shape);
const TEXT_KEYS = ['time_utc', 'aerosol', 'profile', 'sounding'];
const REMARKS = /^(name|source|surface|description|comment|notes?|deck.*)$/;

function tidyValue(key: string, value: unknown): unknown {
  if (typeof value !== 'string') return value ?? undefined;
  if (key === 'aerosol') return value.trim().toLowerCase();
  if (TEXT_KEYS.includes(key)) return value;
  return parseNumber(value, '.') ?? parseNumber(value, ',') ?? value;
}

/** Keys match whatever their case and punctuation, and null stands for "not given". */
export function parseScenario(
  json: unknown,
  subject: string,
  { onWarning }: TaskOptions = {},
): AtmosphereScenario {
  if (typeof json !== 'object' || json === null || Array.isArray(json)) {
    const message = `${subject} is not a set of keys such as "sun_zenith_deg" and "aot550"`;
    throw new SpectrabenchError('format', message);
  }
  const known: Record<string, unknown> = {};
  for (const [written, value] of Object.entries(json)) {
    const folded = foldName(written).replace('vapor', 'vapour');
    const key = KEYS.find((each) => foldName(each) === folded);
    if (key && key in known) throw new SpectrabenchError('format', `${subject} has "${key}" twice`);
    if (key) known[key] = tidyValue(key, value);
    else if (!REMARKS.test(folded)) {
      onWarning?.(`${subject}: ${quoted(written)} is not a key of a scenario and has no effect`);
    }
  }
  return validate(scenarioSchema, known, subject);
}

/** JSON or YAML. The path of a sounding is relative to the file. */
export async function readAtmosphereScenario(
  path: string,
  task: TaskOptions = {},
): Promise<AtmosphereScenario> {
  const options = { onWarning: task.onWarning, maxBytes: MAX_SCENARIO_BYTES };
  const scenario = parseScenario(await readJsonOrYaml(path, options), path, task);
  if (!scenario.sounding) return scenario;
  return { ...scenario, sounding: resolve(dirname(permit(path)), scenario.sounding) };
}
