// Two writing commands at once, on the same files under many names, some of them killed.
// SPECTRABENCH_PAIRS=FIRST:COUNT runs other seeds than the usual few.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, linkSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, it } from 'vitest';
import { projectPath, temporaryFolder } from '../../test-support/index.js';
import { openCube, writeCube } from '../formats/index.js';
import { countingCube, numbersOf, SHAPE } from '../formats/testing/cubes.js';
import { Random } from '../numerics/random.js';
import { writeWholeFile } from './output.js';
import { hiddenIn } from './testing/crashes.js';

const [FIRST_SEED, SEEDS] = (process.env.SPECTRABENCH_PAIRS ?? '1:10').split(':').map(Number);
const LINE_VALUES = SHAPE.samples * SHAPE.bands;

/** Every command here copies values, so a cube's first value says which of these it came from. */
const SOURCES = { 'a/s.hdr': 1000, 'b/s.hdr': 2000, 'a/s.nc': 3000, 'b/s.nc': 4000 };

interface Place {
  /** The cube that a write to any of `names` replaces. */
  readonly cube: string;
  readonly names: readonly string[];
  /** Names that only lead to it: an edit follows them, and a new file replaces the link alone. */
  readonly links?: readonly string[];
}

const PLACES: Place[] = [
  { cube: 'a/s.hdr', names: ['a/s.hdr', 'a/s.img', 'to-a/s.hdr'], links: ['soft/s.hdr'] },
  { cube: 'a/s.nc', names: ['a/s.nc', 'to-a/s.nc'], links: ['soft/s.nc'] },
  { cube: 'b/s.hdr', names: ['b/s.hdr', 'b/s.img'] },
  { cube: 'b/s.nc', names: ['b/s.nc'], links: ['hard/s.nc'] },
  { cube: 'new/s.hdr', names: ['new/s.hdr', 'new/s.img', 'to-new/s.hdr'] },
  { cube: 'new/s.nc', names: ['new/s.nc', 'to-new/s.nc'] },
];
const READABLE = PLACES.filter(({ cube }) => cube in SOURCES);

interface Command {
  readonly kind: 'convert' | 'batch' | 'capture' | 'edit';
  readonly words: string[];
  readonly source?: string;
  /** The cube that it writes or edits. */
  readonly target: string;
  readonly isForced?: boolean;
  readonly attribute?: string;
}

async function makeLab(): Promise<string> {
  const folder = temporaryFolder();
  const at = (name: string) => join(folder, name);
  for (const [name, first] of Object.entries(SOURCES))
    await writeCube(countingCube('uint16', {}, SHAPE, first), at(name));
  for (const name of ['new', 'soft', 'hard']) mkdirSync(at(name));
  for (const name of ['a', 'new']) symlinkSync(name, at(`to-${name}`));
  for (const name of ['s.hdr', 's.img', 's.nc']) symlinkSync(at(`a/${name}`), at(`soft/${name}`));
  linkSync(at('b/s.nc'), at('hard/s.nc'));
  const steps = [{ type: 'crop', parameters: {} }];
  const recipe = { format: 'spectrabench-recipe', formatVersion: 1, steps };
  writeFileSync(at('copy.json'), JSON.stringify(recipe));
  return folder;
}

function randomCommand(random: Random, place: Place, attribute: string): Command {
  const pick = <T>(choices: readonly T[]) => choices[random.integer(choices.length)];
  const anyName = ({ names, links = [] }: Place) => pick([...names, ...links]);
  const target = place.cube;
  const isOld = READABLE.includes(place);
  const kind = pick(['convert', 'batch', 'capture', isOld ? 'edit' : 'convert'] as const);
  if (kind === 'edit') {
    const words = ['metadata', anyName(place), '--set', `${attribute}=set`];
    return { kind, words, target, attribute };
  }
  const from = isOld && random.uniform() < 0.3 ? place : pick(READABLE);
  const input = anyName(from);
  const output = pick(place.names.filter((name) => kind === 'convert' || !name.endsWith('.img')));
  const [folder, extension] = output.split('/s.');
  const words = {
    convert: `convert ${input} -o ${output} --interleave ${pick(['bil', 'bip', 'bsq'])}`,
    batch: `run copy.json ${input} -o ${folder} --format ${extension}`,
    capture: `capture --camera replay:${input} --lines ${SHAPE.lines} --fps 50 --no-preview -o ${output}`,
  }[kind].split(' ');
  const isForced = random.uniform() < (isOld ? 0.9 : 0.5);
  return {
    kind,
    words: isForced ? [...words, '--force'] : words,
    source: from.cube,
    target,
    isForced,
  };
}

async function runPair(folder: string, commands: Command[], random: Random) {
  const gates = temporaryFolder();
  const meddle = new URL('testing/meddle.js', import.meta.url);
  const runs = commands.map(async (command, at) => {
    const plan = {
      arrived: join(gates, String(at)),
      awaited: join(gates, String(1 - at)),
      pausesMs: Array.from({ length: 7 }, () => Math.floor(40 * random.uniform() ** 3)),
      killAt: random.uniform() < 0.4 ? random.integer(12) : -1,
    };
    const child = spawn(
      process.execPath,
      [projectPath('bin', 'spectrabench.js'), ...command.words, '--json'],
      {
        cwd: folder,
        env: { ...process.env, MEDDLE: JSON.stringify(plan), NODE_OPTIONS: `--import ${meddle}` },
        stdio: ['ignore', 'pipe', 'ignore'],
      },
    );
    const [printed, [status, signal]] = await Promise.all([
      text(child.stdout),
      once(child, 'exit'),
    ]);
    return { ...command, isKilled: signal !== null, isDone: status === 0, printed, plan };
  });
  return Promise.all(runs);
}

/** Throws unless the cube's lines are all as a source has them. */
async function contentOf(path: string) {
  const cube = await openCube(path);
  const values = await numbersOf(cube).finally(() => cube.close());
  const [source] = Object.entries(SOURCES).find(([, first]) => first === values[0]) ?? [];
  expect(values).toEqual(values.map((_, at) => values[0] + at));
  return { source, lines: values.length / LINE_VALUES, metadata: cube.header.metadata ?? {} };
}

type Run = Awaited<ReturnType<typeof runPair>>[number];

async function checkPlace(folder: string, { cube }: Place, runs: Run[]): Promise<void> {
  const isOld = cube in SOURCES;
  const writers = runs.filter(({ target, kind }) => target === cube && kind !== 'edit');
  const mayWrite = ({ kind, source, isForced }: Run) =>
    (isForced || !isOld) && (kind === 'convert' || source !== cube);
  for (const run of writers.filter(({ isDone }) => isDone)) {
    expect(mayWrite(run), 'was allowed to write').toBe(true);
    if (run.source === cube) expect(run.printed).toMatch('also an input');
  }
  const effective = writers.filter((run) => mayWrite(run) && (run.isDone || run.isKilled));
  const finished = effective.filter(({ isDone }) => isDone);
  const unasked = finished.filter((run) => !run.isForced && !/"skipped":1/.test(run.printed));
  expect(unasked.length, 'writers that took one free name').toBeLessThan(2);
  const path = join(folder, cube);
  const isCutShort = effective.some(({ kind, isKilled }) => kind === 'capture' && isKilled);
  if (!isOld && finished.length === 0) {
    // Its header may be missing only until a reader looks for it.
    const opens = await openCube(path).then(
      (opened) => opened.close().then(() => true),
      () => false,
    );
    if (!opens && (isCutShort || !existsSync(path))) return;
  }
  const { source, lines, metadata } = await contentOf(path);
  // A source may itself have been replaced by the other command.
  const possible = effective.flatMap(({ source }) => [
    source,
    ...runs.filter(({ target }) => target === source).map((other) => other.source),
  ]);
  expect(finished.length > 0 ? possible : [cube, ...possible]).toContain(source);
  if (!runs.some(({ kind }) => kind === 'capture') || effective.length === 0)
    expect(lines).toBe(SHAPE.lines);
  if (effective.length > 0) return;
  for (const { target, attribute, isDone } of runs)
    if (target === cube && attribute && isDone) expect(metadata[attribute]).toBe('set');
}

const seeds = Array.from({ length: SEEDS }, (_, at) => FIRST_SEED + at);

it.skipIf(process.platform === 'win32').each(seeds)('loses nothing with seed %i', async (seed) => {
  const random = new Random(seed);
  const anyPlace = () => PLACES[random.integer(PLACES.length)];
  const place = anyPlace();
  const commands = [
    randomCommand(random, place, 'title'),
    randomCommand(random, random.uniform() < 0.8 ? place : anyPlace(), 'summary'),
  ];
  const folder = await makeLab();
  const runs = await runPair(folder, commands, random);
  try {
    for (const { printed } of runs) expect(printed).not.toMatch(/"kind":"(internal|usage)"/);
    for (const each of PLACES) await checkPlace(folder, each, runs);
    for (const name of ['a', 'b', 'new']) {
      await writeWholeFile(join(folder, name, 'next-run'), '');
      expect(hiddenIn(join(folder, name))).toEqual([]);
    }
  } catch (cause) {
    throw new Error(`After ${JSON.stringify(runs)}`, { cause });
  }
});
