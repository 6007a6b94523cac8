import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  symlinkSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import fs from 'node:fs/promises';
import { basename, join, parse } from 'node:path';
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { describeWith, projectPath, temporaryFolder } from '../../test-support/index.js';
import { openCube, writeCube } from '../formats/index.js';
import { countingCube, FULL_HEADER, numbersOf, SHAPE } from '../formats/testing/cubes.js';
import { draftOf, newTag } from './drafts.js';
import { makeFolder, writeBytes } from './files.js';
import { lockFiles } from './lock.js';
import { writeWhole, writeWholeFile } from './output.js';
import { crashStates, hiddenIn, systemError } from './testing/crashes.js';

afterEach(() => void vi.restoreAllMocks());

// Of one size, so that either header would open the other's data without a word.
const { lineTimesNs } = FULL_HEADER;
const OLD = countingCube('uint16', { lineTimesNs });
const NEW = countingCube(
  'int16',
  { lineTimesNs: lineTimesNs.map((time) => time + 1n) },
  SHAPE,
  -50,
);
const replace = (path: string) => writeCube(NEW, path, { overwrite: true, interleave: 'bsq' });

async function whichIs(path: string) {
  const cube = await openCube(path);
  const values = await numbersOf(cube).finally(() => cube.close());
  const expected = cube.dtype === 'int16' ? NEW : OLD;
  expect(values).toEqual(await numbersOf(expected));
  expect(cube.header.lineTimesNs).toEqual(expected.header.lineTimesNs);
  return expected === NEW ? 'new' : 'old';
}

async function oldPair() {
  const folder = temporaryFolder();
  await writeCube(OLD, join(folder, 'a.hdr'));
  return { folder, header: join(folder, 'a.hdr') };
}

/** Lets each look at the clock take a second, so that waiting soon ends. */
function hurry() {
  let now = performance.now();
  vi.spyOn(performance, 'now').mockImplementation(() => (now += 1000));
}

function failRenames(code: string, fails: (from: string, to: string) => boolean) {
  const { rename } = fs;
  vi.spyOn(fs, 'rename').mockImplementation(async (from, to) => {
    if (fails(basename(String(from)), basename(String(to)))) throw systemError(code);
    return rename(from, to);
  });
}

describe('a kill at any step of writing an ENVI cube', () => {
  it.each(['a.hdr', 'a.img'])('leaves the old cube or the new to a reader of %s', async (name) => {
    const { folder, header } = await oldPair();
    const found = [];
    for (const state of await crashStates(folder, () => replace(header))) {
      // Before we have looked, other programs find a pair that agrees, or no header.
      if (existsSync(join(state, 'a.hdr'))) {
        const isNew = /bsq/.test(readFileSync(join(state, 'a.hdr'), 'utf8'));
        expect(readFileSync(join(state, 'a.img')).readInt16LE()).toBe(isNew ? -50 : 0);
      }
      found.push(await whichIs(join(state, name)));
    }
    expect(found.join(' ')).toMatch(/^(old ){4,}(new ){3,}new$/);
  });

  it('is settled and tidied by the next write to the folder', async () => {
    const { folder, header } = await oldPair();
    for (const state of await crashStates(folder, () => replace(header))) {
      await writeWholeFile(join(state, 'other.txt'), '');
      expect(readdirSync(state)).toEqual(['a.hdr', 'a.img', 'a.lines.csv', 'other.txt']);
      await whichIs(join(state, 'a.hdr'));
    }
  });

  it('leaves all of a new cube or a free name', async () => {
    const folder = temporaryFolder();
    for (const state of await crashStates(folder, () => replace(join(folder, 'a.hdr')))) {
      const refusal = await writeCube(OLD, join(state, 'a.hdr')).catch((error) => error.kind);
      expect([refusal, await whichIs(join(state, 'a.hdr'))].join()).toMatch(/^(exists,new|,old)$/);
      expect(hiddenIn(state)).toEqual([]);
    }
  });
});

it('removes a file that the new set lacks in the same step', async () => {
  const folder = temporaryFolder();
  const paths = ['first', 'second', 'stale'].map((name) => join(folder, name));
  for (const path of paths) writeFileSync(path, 'old');
  const states = await crashStates(folder, () =>
    writeWhole(paths, { overwrite: true }, async ([first, second]) => {
      for (const draft of [first, second]) await writeBytes(draft, 'new');
    }),
  );
  const found = new Set<string>();
  for (const state of states) {
    await writeWholeFile(join(state, 'z'), '');
    found.add(
      readdirSync(state)
        .map((name) => readFileSync(join(state, name), 'utf8'))
        .join(),
    );
  }
  expect([...found]).toEqual(['old,old,old,', 'new,new,']);
});

describe('a file that is open elsewhere', () => {
  it.each(['a.img', 'a.hdr', 'a.lines.csv'])('is waited for: %s', async (name) => {
    const { folder, header } = await oldPair();
    let refusals = 3;
    failRenames('EPERM', (from, to) => [from, to].includes(name) && refusals-- > 0);
    await replace(header);
    expect(refusals).toBeLessThan(0);
    expect(await whichIs(header)).toBe('new');
    expect(hiddenIn(folder)).toEqual([]);
  });

  it.each(['a.img', 'a.hdr'])('costs neither the old cube nor the new: %s', async (name) => {
    const { folder, header } = await oldPair();
    failRenames('EPERM', (from, to) => (name === 'a.img' ? to : from) === name);
    hurry();
    const { message } = await replace(header).catch((error) => error);
    expect(message).toMatch(`${join(folder, name)} may not be used`);
    expect(message).toMatch('open in another program');
    expect(await whichIs(header)).toBe('old');
    expect(await whichIs(/saved as (.*)$/.exec(message)![1])).toBe('new');
    expect(hiddenIn(folder)).toEqual([]);
  });

  it('is finished later if the header cannot follow its data', async () => {
    const { header } = await oldPair();
    failRenames('EBUSY', (_, to) => to === 'a.hdr');
    hurry();
    await expect(replace(header)).rejects.toThrow('in use by another program. Nothing is lost');
    vi.restoreAllMocks();
    vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 600_000);
    expect(await whichIs(header)).toBe('new');
  });

  it.runIf(process.platform === 'linux')('is let go of by our own reader', async () => {
    const { folder, header } = await oldPair();
    // Without its timer, the reader would never close by itself.
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    const cube = await openCube(header);
    await cube.toArray().finally(() => vi.useRealTimers());
    const holders = () =>
      readdirSync('/proc/self/fd')
        .map((descriptor) => `/proc/self/fd/${descriptor}`)
        .filter((link) => existsSync(link) && readlinkSync(link) === join(folder, 'a.img')).length;
    expect(holders()).toBe(1);
    // The writer's own lock is one holder.
    failRenames('EPERM', (_, to) => to === 'a.img' && holders() > 1);
    await replace(header);
    expect(await whichIs(header)).toBe('new');
  });
});

describe('writers at once', () => {
  it('leave one whole pair, which a reader never finds mixed', async () => {
    const { folder, header } = await oldPair();
    let isWriting = true;
    const write = async (cube: typeof OLD, interleave: 'bil' | 'bsq') => {
      for (let round = 0; round < 15; round++)
        await writeCube(cube, header, { overwrite: true, interleave }).catch((error) =>
          expect(error.message).toMatch('being recorded or changed'),
        );
    };
    const read = async () => {
      while (isWriting)
        await whichIs(header).catch((error) => expect(error.message).toMatch(/replaced/));
    };
    await Promise.all([
      Promise.all([write(OLD, 'bil'), write(NEW, 'bsq')]).finally(() => (isWriting = false)),
      read(),
    ]);
    await whichIs(header);
    expect(hiddenIn(folder)).toEqual([]);
  });

  it.each(['a.hdr', 'a.npy'])('give the free name %s to one of them', async (name) => {
    const path = join(temporaryFolder(), name);
    const cubes = [1, 2, 3, 4].map((first) => countingCube('uint16', {}, SHAPE, first));
    const ends = await Promise.allSettled(cubes.map((cube) => writeCube(cube, path)));
    const winners = cubes.filter((_, at) => ends[at].status === 'fulfilled');
    expect(winners).toHaveLength(1);
    expect(await numbersOf(await openCube(path))).toEqual(await numbersOf(winners[0]));
  });

  it('refuse a locked file by any name, and keep work that was finished before the lock', async () => {
    const { folder, header } = await oldPair();
    symlinkSync(join(folder, 'a.img'), join(folder, 'link.tif'));
    const lock = await lockFiles([join(folder, 'a.img')]);
    for (const path of [header, join(folder, 'link.tif')])
      await expect(replace(path)).rejects.toThrow(/being recorded[^.]*$/);
    await lock.release();
    const late = writeWhole([header], { overwrite: true }, async ([draft]) => {
      await writeBytes(draft, 'an hour of work');
      onTestFinished((await lockFiles([header])).release);
    });
    const { message } = await late.catch((error) => error);
    expect(readFileSync(/saved as (.*)$/.exec(message)![1], 'utf8')).toBe('an hour of work');
    expect(await whichIs(header)).toBe('old');
  });
});

describe('drafts', () => {
  it('are removed only when their writer is known to be gone, or has long been silent', async () => {
    const folder = temporaryFolder();
    const [here] = newTag().split('_');
    const draft = (name: string, tag: string, days = 0) => {
      const path = draftOf(join(folder, name), tag);
      const time = Date.now() / 1000 - days * 86_400;
      writeFileSync(path, '');
      utimesSync(path, time, time);
      return basename(path);
    };
    const gone = spawnSync(process.execPath, ['-v']).pid;
    const staying = [
      draft('alive', newTag(), 30),
      draft('elsewhere', `00000000_${gone}_0123abcd`, 1),
      draft('not-ours', 'download', 30),
    ];
    draft('killed', `${here}_${gone}_0123abcd`);
    draft('forsaken', `00000000_${process.pid}_0123abcd`, 30);
    draft('first-release', '0123abcd', 30);
    await writeWholeFile(join(folder, 'out'), '');
    expect(hiddenIn(folder)).toEqual(staying);
  });

  it.skipIf(process.platform === 'win32')('are tidied when the terminal closes', async () => {
    const folder = temporaryFolder();
    const sizes = 'samples = 1000\nlines = 1000\nbands = 200\ndata type = 12\ninterleave = bil\n';
    writeFileSync(join(folder, 'in.hdr'), `ENVI\n${sizes}`);
    writeFileSync(join(folder, 'in.img'), '');
    truncateSync(join(folder, 'in.img'), 400e6);
    const words = ['convert', 'in.hdr', '-o', 'out.nc', '--compress'];
    const child = spawn(process.execPath, [projectPath('bin', 'spectrabench.js'), ...words], {
      cwd: folder,
    });
    await vi.waitUntil(() => hiddenIn(folder).length > 0, { timeout: 60_000, interval: 5 });
    child.stdout.destroy();
    child.stderr.destroy();
    child.kill('SIGHUP');
    expect(await once(child, 'exit')).toEqual([1, null]);
    expect(readdirSync(folder)).toEqual(['in.hdr', 'in.img']);
  });

  it.skipIf(process.platform === 'win32')('fit beside the longest name', async () => {
    const header = join(temporaryFolder(), `${'光'.repeat(81)}.hdr`);
    await writeCube(OLD, header);
    await replace(header);
    expect(await whichIs(header)).toBe('new');
  });
});

describe('a folder', () => {
  it('that exists is not made again, which Windows refuses for a drive', async () => {
    const folder = temporaryFolder();
    const mkdir = vi.spyOn(fs, 'mkdir');
    await makeFolder(parse(folder).root);
    await makeFolder(join(folder, 'a', 'b'));
    expect(mkdir.mock.calls).toEqual([[join(folder, 'a')], [join(folder, 'a', 'b')]]);
  });

  it('may be made by many at once', async () => {
    const folder = join(temporaryFolder(), 'a', 'b', 'c');
    await Promise.all(['1', '2', '3'].map((name) => writeWholeFile(join(folder, name), '')));
    expect(readdirSync(folder)).toEqual(['1', '2', '3']);
  });
});

describe.skipIf(process.platform === 'win32')('an output that cannot be written', () => {
  it.each([
    ['file/new/a.hdr', 'file is a file, so nothing can be saved inside it'],
    ['unplugged/a.hdr', 'unplugged is a link to a folder that is not there'],
    ['folder.hdr', 'folder.hdr is a folder'],
    ['device.tif', 'device.tif is not a regular file'],
    [`${'n'.repeat(300)}.nc`, 'n.nc has too long a name'],
    [`new/${'n'.repeat(300)}.nc`, 'n.nc has too long a name'],
  ])('says why: %#', async (name, cause) => {
    const folder = temporaryFolder();
    writeFileSync(join(folder, 'file'), '');
    symlinkSync('nowhere', join(folder, 'unplugged'));
    symlinkSync('/dev/null', join(folder, 'device.tif'));
    mkdirSync(join(folder, 'folder.hdr'));
    await expect(replace(join(folder, name))).rejects.toThrow(new RegExp(`${cause}$`));
  });
});

describeWith({ root: true, programs: ['unshare', 'mount'] }, 'on a disk of its own', () => {
  const errorsOn = (mountOptions: string, outputs: string[]): string[] => {
    const folder = temporaryFolder();
    mkdirSync(join(folder, 'disk'));
    const script = `
      import { Cube, writeCube } from ${JSON.stringify(projectPath('out', 'main', 'index.js'))};
      const values = Uint8Array.from({ length: 64 ** 3 }, () => 256 * Math.random());
      const cube = Cube.fromArray(values, { lines: 64, samples: 64, bands: 64 });
      for (const name of ${JSON.stringify(outputs)})
        await writeCube(cube, name, { compress: name.endsWith('.h5') }).catch((error) => console.log(error.message));`;
    const shell = `mount -t tmpfs -o ${mountOptions} tmpfs disk && "$0" --input-type=module -e "$1" && ls -A disk`;
    const words = ['-m', 'sh', '-c', shell, process.execPath, script];
    return execFileSync('unshare', words, { cwd: folder, encoding: 'utf8' }).trim().split('\n');
  };

  it('names a read-only disk', () => {
    expect(errorsOn('ro', ['disk/a.hdr', 'disk/a.nc', 'disk/new/a.tif'])).toEqual([
      'disk/a.img is on a read-only disk',
      'disk/a.nc is on a read-only disk',
      'disk/new is on a read-only disk',
    ]);
  });

  it('names a full disk, and leaves nothing on it', () => {
    // The values just fit, and their header does not.
    expect(errorsOn('size=256k', ['disk/a.hdr', 'disk/a.nc', 'disk/a.h5', 'disk/a.npy'])).toEqual(
      ['hdr', 'nc', 'h5', 'npy'].map(
        (end) => `disk/a.${end} could not be written: the disk is full`,
      ),
    );
  });
});
