import { z } from 'zod';
import { readJsonOrYaml } from '../../formats/text/index.js';
import type { TaskOptions } from '../../platform/task.js';
import { validate } from '../../platform/validate.js';
import { respell } from '../../formats/text/respell.js';
import type { ValueOf } from '../../schema/field.js';
import { SPECT_CONFIG } from '../../schema/simulators/spect.js';
import { refuse } from '../settings.js';
import { type Box, isSolid, type Triple } from './geometry.js';
import { refuseOversize } from './size.js';

/** In the order of the kernel's numbers for them. */
export const KINDS = ['solid-angle', 'area', 'binary'] as const;
export type MatrixKind = (typeof KINDS)[number];

const BOXES_KEY = 'detector.detector geometry';

type Settings = ValueOf<typeof SPECT_CONFIG>;
type Motion = keyof Settings['relation'];
export type ImagingSettings = Settings['imaging'];

/** Each takes the place of the config's own setting. */
export interface ModelOptions {
  readonly kind?: MatrixKind;
  /** pymatcal's model in place of the physical one. */
  readonly compatible?: boolean;
  /** Centres the field on the axis of rotation, and the detector on the field. */
  readonly centred?: boolean;
}

/** All that decides a matrix, as plain JSON. Millimetres and degrees. */
export interface SpectSystem extends Required<ModelOptions> {
  readonly boxes: readonly Box[];
  /** The active crystals, as indices into `boxes`. */
  readonly crystals: readonly number[];
  readonly cells: Triple;
  readonly voxels: Triple;
  readonly voxelSize: Triple;
  readonly pointsPerVoxel: Triple;
  readonly rotations: readonly number[];
  readonly radialShifts: readonly number[];
  readonly tangentialShifts: readonly number[];
}

export interface SpectConfig {
  readonly system: SpectSystem;
  readonly imaging: ImagingSettings;
}

/** A range is not listed until the matrix is known to be within the limits. */
function stepsOf({ relation }: Settings, name: Motion): ArrayLike<number> & { list(): number[] } {
  const { format, data = [], start = 0, step = 0, N = 0 } = relation[name];
  for (const key of format === 'list' ? (['data'] as const) : (['start', 'step', 'N'] as const)) {
    if (relation[name][key] !== undefined) continue;
    throw refuse(`relation.${name}.${key}`, `is missing, and the format "${format}" needs it`);
  }
  if (format === 'list') return { length: data.length, list: () => data };
  return { length: N, list: () => Array.from({ length: N }, (_, at) => start + at * step) };
}

function findCrystals({ detector }: Settings): number[] {
  const boxes = detector['detector geometry'];
  const rowsOf = new Map<number, number[]>();
  for (const [row, box] of boxes.entries()) {
    if (!rowsOf.get(box[6])?.push(row)) rowsOf.set(box[6], [row]);
  }
  return detector['active geometry indices'].map((id, at) => {
    const key = `detector.active geometry indices.${at}`;
    const rows = rowsOf.get(id) ?? [];
    if (id === 0) throw refuse(key, 'is 0, which marks absorbers: crystals have ids from 1');
    if (rows.length === 0) throw refuse(key, `is ${id}, but no box has that id`);
    if (rows.length > 1)
      throw refuse(key, `is ${id}, the id of both box ${rows[0]} and ${rows[1]}`);
    if (isSolid(boxes[rows[0]])) return rows[0];
    throw refuse(
      `${BOXES_KEY}.${rows[0]}`,
      `is crystal ${id} and has no volume: it needs x0 < x1, y0 < y1 and z0 < z1`,
    );
  });
}

/** Checks pymatcal's settings, in either spelling, as parsed from YAML or JSON. */
export function checkConfig(given: unknown, options: ModelOptions & TaskOptions = {}): SpectConfig {
  const { schema } = SPECT_CONFIG;
  const respelled = respell(given, schema, (key) =>
    options.onWarning?.(`"${key}" is ignored: it is not a known setting, or is given twice`),
  );
  const settings = validate(schema, respelled, 'The SPECT config');
  const { detector, FOV: field, model, imaging } = settings;
  const boxes = detector['detector geometry'];
  const crystals = findCrystals(settings);
  const [tangential, radial, rotation] = (
    ['tangential shift', 'radial shift', 'rotation'] as const
  ).map((name) => stepsOf(settings, name));
  const grids = {
    cells: detector['N subdivision xyz'],
    voxels: field['N voxels xyz'],
    pointsPerVoxel: field['N subdivision xyz'],
  };
  refuseOversize({
    ...grids,
    crystals,
    rotations: rotation,
    radialShifts: radial,
    tangentialShifts: tangential,
  });
  const empty = boxes.flatMap((box, row) => (isSolid(box) ? [] : [row]));
  if (empty.length > 0) {
    const rows = empty.slice(0, 10).join(', ') + (empty.length > 10 ? ', …' : '');
    options.onWarning?.(
      `"${BOXES_KEY}": boxes that end at or before their start are treated as empty (rows ${rows}, counted from 0)`,
    );
  }
  const system: SpectSystem = {
    boxes,
    crystals,
    ...grids,
    voxelSize: field['mm per voxel xyz'],
    rotations: rotation.list(),
    radialShifts: radial.list(),
    tangentialShifts: tangential.list(),
    kind: validate(z.enum(KINDS), options.kind ?? model.kind, 'The kind of matrix'),
    compatible: options.compatible ?? model.compatible,
    centred: options.centred ?? field.centred,
  };
  return { system, imaging };
}

export const readConfig = async (
  path: string,
  options: ModelOptions & TaskOptions = {},
): Promise<SpectConfig> =>
  checkConfig(await readJsonOrYaml(path, { onWarning: options.onWarning }), options);
