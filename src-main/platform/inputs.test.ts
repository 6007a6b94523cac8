import {
  linkSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import fs from 'node:fs/promises';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { z } from 'zod';
import { runCli, temporaryFolder } from '../../test-support/index.js';
import { defineCommand } from '../api/define.js';
import { Engine } from '../api/engine.js';
import { execute } from '../api/execute.js';
import { convertCube, openCube, writeCube } from '../formats/index.js';
import { readSpectra, writeSpectra } from '../formats/spectra/index.js';
import { countingCube, SHAPE } from '../formats/testing/cubes.js';
import { runBatch, runRecipe } from '../recipes/index.js';
import { readBytes } from './files.js';
import { writeWholeFile } from './output.js';

const SNV = { steps: [{ type: 'snv' }] };
const CUBE = countingCube('uint16', { wavelengthsNm: [400, 500, 600] });
const FORCE = { overwrite: true };

/** in/s.hdr, a white w.hdr, and an empty folder `out`. */
async function lab() {
  const folder = temporaryFolder();
  const at = (name: string) => join(folder, name);
  await writeCube(CUBE, at('in/s.hdr'));
  await writeCube(countingCube('uint16', CUBE.header, SHAPE, 500), at('w.hdr'));
  mkdirSync(at('out'));
  const contents = () =>
    readdirSync(folder, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => [entry.name, readFileSync(join(entry.parentPath, entry.name), 'hex')]);
  return { folder, at, contents };
}

type At = (name: string) => string;

/** Each makes FOLDER/s.hdr or its data another name of the input, and gives FOLDER. */
const ALIASES: Record<string, (at: At) => string> = {
  'the same name': (at) => at('in'),
  'a linked folder': (at) => (symlinkSync(at('in'), at('link'), 'junction'), at('link')),
  'a link to the header': (at) => {
    for (const name of ['s.hdr', 's.img']) symlinkSync(at(`in/${name}`), at(`out/${name}`));
    return at('out');
  },
  'a hard link to the data': (at) => (linkSync(at('in/s.img'), at('out/s.img')), at('out')),
  'the data that the input links to': (at) => {
    renameSync(at('in/s.img'), at('out/s.img'));
    symlinkSync(at('out/s.img'), at('in/s.img'));
    return at('out');
  },
};

describe.each(Object.entries(ALIASES))('an output that is the input by %s', (_, alias) => {
  it('stops a batch before it writes anything', async () => {
    const { at, contents } = await lab();
    await writeCube(CUBE, at('in/first.hdr'));
    const [folder, before] = [alias(at), contents()];
    await expect(runBatch(SNV, [at('in')], folder, FORCE)).rejects.toThrow('is also an input');
    expect(contents()).toEqual(before);
  });

  it('is refused in the window', async () => {
    const { at, contents } = await lab();
    const [output, before, engine] = [join(alias(at), 's.hdr'), contents(), new Engine()];
    await expect(
      engine
        .call('cube.convert', { input: at('in/s.hdr'), output, ...FORCE })
        .finally(() => engine.close()),
    ).rejects.toMatchObject({ kind: 'input', field: 'output' });
    expect(contents()).toEqual(before);
  });

  it('is written by one call of the library, with a warning', async () => {
    const { at } = await lab();
    const [output, onWarning] = [join(alias(at), 's.hdr'), vi.fn()];
    await convertCube(at('in/s.hdr'), output, { dtype: 'float32', onWarning, ...FORCE });
    expect(onWarning.mock.calls).toEqual([[expect.stringMatching(/replaced .*also an input/)]]);
    expect((await openCube(output)).dtype).toBe('float32');
  });
});

describe('a reference', () => {
  const reflectance = (parameters: object) => ({
    steps: [{ type: 'reflectance', parameters: { skipDark: true, ...parameters } }],
  });

  it('that a recipe names is kept from a batch', async () => {
    const { at, contents } = await lab();
    for (const end of ['hdr', 'img']) renameSync(at(`w.${end}`), at(`out/s.${end}`));
    const before = contents();
    const running = runBatch(reflectance({ white: at('out/s.hdr') }), [at('in')], at('out'), FORCE);
    await expect(running).rejects.toThrow('is also an input');
    expect(contents()).toEqual(before);
  });

  it('that lies beside one scan is kept from the output of another', async () => {
    const { at } = await lab();
    await writeCube(CUBE, at('in/t.hdr'));
    for (const end of ['hdr', 'img']) {
      renameSync(at(`w.${end}`), at(`out/t.${end}`));
      symlinkSync(at(`out/t.${end}`), at(`in/WHITEREF_s.${end}`));
    }
    await writeCube(CUBE, at('in/WHITEREF_t.hdr'));
    await expect(runBatch(reflectance({}), [at('in')], at('out'), FORCE)).rejects.toThrow(
      /t\.hdr is also an input, under the name .*WHITEREF_s/,
    );
  });

  it('that holds the recipe is kept from a forced batch, and lets it resume', async () => {
    const { at, folder } = await lab();
    await runBatch(SNV, [at('in')], at('out'));
    const run = (...flags: string[]) =>
      runCli(['run', 'out/s.hdr', 'in', '-o', 'out', '--json', ...flags], { cwd: folder });
    expect((await run('--force')).json.error.message).toMatch('is also an input');
    expect((await run()).json.error).toBeUndefined();
  });

  it('is replaced by one forced command or recipe, with a warning', async () => {
    const { at, folder } = await lab();
    const words = 'reflectance in/s.hdr --white w.hdr --skip-dark -o w.hdr --force --json';
    const { status, json, stderr } = await runCli(words.split(' '), { cwd: folder });
    const warning = 'The output replaced w.img, which was also an input';
    expect([status, json.warnings.at(-1)]).toEqual([0, warning]);
    expect(stderr).toContain(warning);
    await writeCube(countingCube('uint16', CUBE.header, SHAPE, 500), at('w.hdr'), FORCE);
    const onWarning = vi.fn();
    const recipe = reflectance({ white: at('w.hdr') });
    await runRecipe(recipe, at('in/s.hdr'), at('w.hdr'), { onWarning, ...FORCE });
    expect(onWarning).toHaveBeenLastCalledWith(expect.stringMatching('also an input'));
  });
});

describe('outputs', () => {
  it('that are the input are refused in the window before it asks to replace them', async () => {
    const { at } = await lab();
    const request = { input: at('w.img'), output: at('w.hdr') };
    await expect(new Engine({ inline: true }).call('cube.convert', request)).rejects.toThrow(
      'is also an input',
    );
  });

  it('that replace only an older output give no warning', async () => {
    const { at } = await lab();
    const onWarning = vi.fn();
    await convertCube(at('in/s.hdr'), at('w.hdr'), { onWarning, ...FORCE });
    expect(onWarning).not.toHaveBeenCalled();
  });

  it('warn when a cube is written over the file that it comes from', async () => {
    const { at } = await lab();
    const [cube, onWarning] = [await openCube(at('w.hdr')), vi.fn()];
    await writeCube(cube.slice({ lines: 0 }), at('w.hdr'), { onWarning, ...FORCE });
    expect(onWarning).toHaveBeenCalledOnce();
  });

  it('of a batch may not be one file, nor take each other’s header', async () => {
    const { at } = await lab();
    await writeCube(CUBE, at('in/t.hdr'));
    writeFileSync(at('out/s.nc'), '');
    symlinkSync(at('out/s.nc'), at('out/t.nc'));
    await expect(
      runBatch(SNV, [at('in')], at('out'), { extension: 'nc', ...FORCE }),
    ).rejects.toThrow('Two outputs are one file');
    await writeCube(CUBE, at('in/s.img.npy'));
    await expect(runBatch(SNV, [at('in')], at('out'))).rejects.toThrow(/need the name .*s.img.hdr/);
  });

  it('of a command that does nothing to guard them spare its input, and each other', async () => {
    const { at } = await lab();
    const copy = defineCommand({
      kind: 'call',
      input: z.array(z.string()),
      async run([from, ...to]) {
        const bytes = await readBytes(from, 1e6);
        for (const path of to) await writeWholeFile(path, bytes, FORCE);
      },
    });
    symlinkSync(at('out'), at('link'), 'junction');
    await expect(execute(copy, [at('w.hdr'), at('w.hdr')], {})).rejects.toThrow('also an input');
    await expect(execute(copy, [at('w.hdr'), at('out/a'), at('link/a')], {})).rejects.toThrow(
      'two outputs',
    );
    // What one command read does not bind the next.
    await execute(copy, [at('out/a'), at('w.hdr')], {});
  });
});

describe('a new ENVI pair', () => {
  it.each([
    ['x.img.hdr', 'x.img', 'x.hdr'],
    ['x.raw.hdr', 'x.raw', 'x.raw'],
    ['x.hdr', 'x.raw', 'x.hdr'],
    ['x.hdr', 'x.img', 'x.img.hdr'],
    ['x.hdr', 'x.img', 'x.sli'],
    ...(process.platform === 'linux'
      ? [
          ['x.HDR', 'x.img', 'x.hdr'],
          ['x.HDR', 'x.raw', 'x.hdr'],
          ['X.hdr', 'x.img', 'x.hdr'],
          ['x.hdr', 'x.IMG', 'x.hdr'],
        ]
      : []),
  ])('does not part %s from %s by being %s', async (header, data, output) => {
    const { at, contents } = await lab();
    renameSync(at('w.hdr'), at(header));
    renameSync(at('w.img'), at(data));
    const before = contents();
    const writing = output.endsWith('.sli')
      ? writeSpectra(at(output), { names: ['a'], values: [Float64Array.of(1, 2)] }, FORCE)
      : writeCube(CUBE, at(output), FORCE);
    await expect(writing).rejects.toThrow('Choose another name');
    expect(contents()).toEqual(before);
  });

  it('may share a stem with a pair whose header names its data', async () => {
    const { at } = await lab();
    renameSync(at('w.hdr'), at('x.raw.hdr'));
    renameSync(at('w.img'), at('x.raw'));
    await writeCube(CUBE, at('x.hdr'));
    const firstOf = async (name: string) => (await (await openCube(at(name))).toArray())[0];
    expect([await firstOf('x.raw'), await firstOf('x.hdr')]).toEqual([500, 0]);
  });
});

it.each(['lib.csv', 'lib.sli'])('keeps spectra that are added to %s at once', async (name) => {
  const output = join(temporaryFolder(), name);
  const engine = new Engine({ inline: true });
  const names = ['a', 'b', 'c'];
  const add = (name: string) =>
    engine.call('analysis.buildLibrary', {
      spectra: [{ names: [name], wavelengthsNm: [400, 500], values: [Float64Array.of(1, 2)] }],
      output,
      append: true,
    });
  const ends = await Promise.allSettled(names.map(add));
  const added = names.filter((_, at) => ends[at].status === 'fulfilled');
  expect(added.length).toBeGreaterThan(1);
  expect((await readSpectra(output)).names.toSorted()).toEqual(added);
});

it('lists a folder as often for a batch of many files as for one of few', async () => {
  const listings = async (count: number) => {
    const { at } = await lab();
    for (let index = 0; index < count; index++)
      for (const name of ['t', 'WHITEREF_t']) await writeCube(CUBE, at(`in/${name}${index}.hdr`));
    await writeCube(CUBE, at('in/WHITEREF_s.hdr'));
    const recipe = { steps: [{ type: 'reflectance', parameters: { skipDark: true } }] };
    await runBatch(recipe, [at('in')], at('out'), { jobs: 1 });
    const readdir = vi.spyOn(fs, 'readdir');
    // Tidying goes by the clock.
    const clock = vi.spyOn(performance, 'now').mockReturnValue(0);
    onTestFinished(() => void vi.restoreAllMocks());
    const { done } = await runBatch(recipe, [at('in')], at('out'), { jobs: 1, ...FORCE });
    expect(done).toBe(count + 1);
    const { length } = readdir.mock.calls;
    for (const spy of [readdir, clock]) spy.mockRestore();
    return length;
  };
  expect(await listings(8)).toBe(await listings(1));
});
