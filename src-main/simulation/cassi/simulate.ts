import type { Cube } from '../../cube/cube.js';
import { about } from '../../platform/errors.js';
import { subtask, type TaskOptions } from '../../platform/task.js';
import { acquire, type Acquisition } from './acquire.js';
import { type Dataset, type Labels, openDataset, sceneLabels } from './dataset.js';
import type { Design } from './design.js';
import { psfOf } from './detector.js';
import { checkOptics } from './diagnose.js';
import { exampleScene } from './example-scene.js';
import type { Image } from './images.js';
import { type ModelOptions, Optics } from './optics.js';
import { makePatterns } from './patterns.js';
import { prepareScene, type Scene } from './scene.js';

export interface SimulateOptions extends ModelOptions, TaskOptions {
  /** In place of the design's "scene: file path". With neither, a made-up scene is used. */
  readonly scene?: Cube;
}

export interface LoadedScene {
  readonly scene: Scene;
  readonly labels?: Labels;
  readonly scenePath?: string;
}

export interface Simulation extends Acquisition, LoadedScene {
  readonly design: Design;
  readonly optics: Optics;
  readonly patterns: readonly Image[];
}

/** The design's optics, refused or warned of if light is lost. */
export function checkedOptics(design: Design, options: ModelOptions & TaskOptions = {}): Optics {
  const optics = new Optics(design, options);
  checkOptics(optics, options);
  psfOf(optics, design);
  return optics;
}

export function loadScene(
  design: Design,
  optics: Optics,
  options: SimulateOptions = {},
): Promise<LoadedScene> {
  const { 'file path': file, 'first line': firstLine, 'first sample': firstSample } = design.scene;
  const placed = { ...options, firstLine, firstSample };
  return about('scene.file path', async () => {
    if (options.scene) return { scene: await prepareScene(options.scene, optics, placed) };
    if (!file) return { scene: await prepareScene(exampleScene(optics), optics, options) };
    const { cube, labels, path }: Dataset = await openDataset(file, options);
    try {
      const scene = await prepareScene(cube, optics, placed);
      return { scene, labels: labels && sceneLabels(labels, scene, placed), scenePath: path };
    } finally {
      await cube.close();
    }
  });
}

/** Makes the design's patterns, and takes a shot of its scene through each. */
export async function simulate(design: Design, options: SimulateOptions = {}): Promise<Simulation> {
  const optics = checkedOptics(design, options);
  const loaded = await loadScene(design, optics, {
    ...options,
    ...subtask(options, 0, 0.2, 'Reading the scene'),
  });
  const patterns = await makePatterns(
    design.pattern,
    optics.mask,
    optics.bands,
    subtask(options, 0.2, 0.4, 'Making patterns'),
  );
  const shots = await acquire(
    optics,
    loaded.scene,
    patterns,
    design,
    subtask(options, 0.4, 1, 'Tracing'),
  );
  return { design, optics, patterns, ...loaded, ...shots };
}
