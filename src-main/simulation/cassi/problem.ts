// What a reconstruction starts from: a simulation, a saved folder, or a capture and its mask.
import { join } from 'node:path';
import { z } from 'zod';
import { readHdf5 } from '../../formats/hdf5/index.js';
import { readJson, readYaml } from '../../formats/text/index.js';
import { about, SpectrabenchError } from '../../platform/errors.js';
import { statPath } from '../../platform/files.js';
import type { TaskOptions } from '../../platform/task.js';
import { validate } from '../../platform/validate.js';
import { formatVersionOf, refuseNewer } from '../../platform/versions.js';
import { parseAcquisition, parseSystem } from './design.js';
import { psfOf } from './detector.js';
import { checkOptics } from './diagnose.js';
import { blankStack, type Stack } from './images.js';
import { type CassiOperator, shiftOperator, systemOperator } from './operators.js';
import { Optics } from './optics.js';
import { imagesOf, PATTERN_NAMES, readImages } from './pattern-file.js';
import { requireSize, weighBands } from './projection.js';
import { type ArrayName, configFile, FOLDER_VERSION, NOTES_FILE } from './save-folder.js';
import type { Simulation } from './simulate.js';

export interface Problem {
  readonly operator: CassiOperator;
  readonly measurement: Float32Array;
  /** The noise's RMS over the measurement's, where it is known. */
  readonly noise?: number;
  readonly truth?: Stack;
  readonly optics?: Optics;
  readonly wavelengthsNm?: readonly number[];
  readonly units?: string;
  /** The files that it was read from, by role. */
  readonly inputs?: Readonly<Record<string, string>>;
}

export interface Snapshot {
  readonly measurement: string;
  readonly mask: string;
  readonly bands: number;
  /** Columns from one band to the next. */
  readonly step: number;
}

const MEASUREMENT_NAMES = ['measurement', 'list_of_compressed_measurements', 'meas', 'meas_real'];

const NOTES = z.object({
  formatVersion: z.int(),
  model: z.enum(['physical', 'compatible']),
  noise: z.number().min(0).max(1),
  units: z.string().optional(),
});

async function readNotes(path: string, task: TaskOptions): Promise<z.output<typeof NOTES>> {
  const stored = await readJson(path, task);
  refuseNewer(path, formatVersionOf(stored), FOLDER_VERSION);
  return validate(NOTES, stored, path);
}

export async function simulatedProblem(
  simulation: Simulation,
  task: TaskOptions = {},
): Promise<Problem> {
  const { optics, design, patterns, scene, measurements, noise } = simulation;
  return {
    operator: await systemOperator(optics, patterns, {
      ...task,
      psf: psfOf(optics, design),
      sceneSize: scene,
    }),
    measurement: new Float32Array(measurements.values),
    ...{
      noise,
      truth: scene,
      optics,
      wavelengthsNm: [...optics.wavelengthsNm],
      units: scene.units,
    },
  };
}

function readFilteringCube(
  path: string,
  name: string,
  optics: Optics,
  shot: number,
): Promise<Stack> {
  return readHdf5(path, (file) => {
    const cube = blankStack(optics.detector, optics.bands);
    const { shape } = file.require(name);
    if (shape.slice(-3).join() !== [cube.rows, cube.columns, cube.bands].join()) {
      throw new SpectrabenchError(
        'shape',
        `${path} is ${shape.join(' x ')}, which does not fit the system`,
      );
    }
    const byPixel = file.numbers(
      name,
      shape.length > 3 ? [{ start: shot, count: 1, step: 1 }] : [],
    );
    const pixels = cube.rows * cube.columns;
    byPixel.forEach(
      (value, at) =>
        (cube.values[(at % cube.bands) * pixels + Math.floor(at / cube.bands)] = value),
    );
    return cube;
  });
}

/** A folder that `saveSimulation` or SIMCA wrote. Its scene, if it is there, is the truth. */
export async function readFolderProblem(folder: string, task: TaskOptions = {}): Promise<Problem> {
  const found = async (name: string): Promise<string | undefined> =>
    (await statPath(join(folder, name))) && join(folder, name);
  const required = async (name: string): Promise<string> => {
    const path = await found(name);
    if (!path)
      throw new SpectrabenchError(
        'missing',
        `${folder} is not a CASSI acquisition: it has no ${name}`,
      );
    return path;
  };
  const systemPath = await required(configFile('system'));
  const [notesPath, settingsPath] = [
    await found(NOTES_FILE),
    await found(configFile('acquisition')),
  ];
  const notes = notesPath ? await readNotes(notesPath, task) : undefined;
  const compatible = notes?.model !== 'physical';
  const optics = new Optics(parseSystem(await readYaml(systemPath, task), systemPath), {
    compatible,
  });
  checkOptics(optics);
  const settings = parseAcquisition(
    settingsPath && (await readYaml(settingsPath, task)),
    settingsPath,
  );

  const [measured, masked, filtered]: ArrayName[] = (await found(
    'list_of_compressed_measurements.h5',
  ))
    ? ['list_of_compressed_measurements', 'list_of_patterns', 'list_of_filtering_cubes']
    : ['measurement', 'pattern', 'filtering_cube'];
  const inputs = {
    system: systemPath,
    measurement: await required(`${measured}.h5`),
    pattern: await required(`${masked}.h5`),
  };
  const measurements = await readImages(inputs.measurement, [measured], task);
  const patterns = await readImages(inputs.pattern, [masked], task);
  requireSize(measurements, optics.detector, inputs.measurement);
  requireSameShots(measurements, patterns);
  const [scenePath, filterPath] = [
    await found('interpolated_scene.h5'),
    await found(`${filtered}.h5`),
  ];
  const scene = scenePath ? await readImages(scenePath, ['interpolated_scene'], task) : undefined;
  const operator = await systemOperator(optics, imagesOf(patterns), {
    ...task,
    psf: psfOf(optics, settings),
    sceneSize: scene,
    filteringCubeOf: filterPath
      ? (shot) => readFilteringCube(filterPath, filtered, optics, shot)
      : undefined,
  });
  const fits = scene?.values.length === operator.sceneSize;
  const truth = scene && fits ? weighBands(optics, scene, -1) : undefined;
  const { noise = 0, units } = notes ?? {};
  const measurement = new Float32Array(measurements.values);
  return {
    operator,
    measurement,
    noise,
    truth,
    optics,
    wavelengthsNm: [...optics.wavelengthsNm],
    units,
    inputs,
  };
}

function requireSameShots(measurements: Stack, masks: Stack): void {
  if (measurements.bands === masks.bands) return;
  const counts = `${measurements.bands} measurement(s) and ${masks.bands} mask(s)`;
  throw new SpectrabenchError('shape', `There are ${counts}; each shot needs one of each`, {
    field: 'mask',
  });
}

/** A capture and its calibrated mask, in any format that opens. See `shiftOperator`. */
export async function readSnapshotProblem(
  snapshot: Snapshot,
  task: TaskOptions = {},
): Promise<Problem> {
  const { measurement, mask, bands, step } = snapshot;
  const measured = await about('measurement', () =>
    readImages(measurement, MEASUREMENT_NAMES, task),
  );
  const masks = await about('mask', () => readImages(mask, PATTERN_NAMES, task));
  requireSameShots(measured, masks);
  if (masks.values.some((value) => value < 0)) {
    task.onWarning?.(`${mask} has negative transmissions, which are taken as 0`);
    masks.values.set(masks.values.map((value) => Math.max(0, value)));
  }
  const operator = shiftOperator(masks, bands, step);
  const { rows, columns } = operator.detector;
  if (measured.rows !== rows || measured.columns !== columns) {
    const model = `A mask of ${masks.rows} x ${masks.columns} with ${bands} bands and a step of ${step}`;
    const sizes = `${rows} x ${columns}, but ${measurement} is ${measured.rows} x ${measured.columns}`;
    throw new SpectrabenchError('shape', `${model} gives a measurement of ${sizes}`, {
      field: 'step',
    });
  }
  return {
    operator,
    measurement: new Float32Array(measured.values),
    inputs: { measurement, mask },
  };
}
