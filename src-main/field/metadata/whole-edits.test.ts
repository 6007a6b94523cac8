import { chmodSync, linkSync, lstatSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { describeWith, runPython, temporaryFolder } from '../../../test-support/index.js';
import { openCube, writeCube } from '../../formats/index.js';
import { countingCube, expectSameValues } from '../../formats/testing/cubes.js';
import { lockFiles } from '../../platform/lock.js';
import { crashStates, hiddenIn } from '../../platform/testing/crashes.js';
import { readMetadata, writeMetadata } from './index.js';

const CUBE = countingCube('uint16', { metadata: { title: 'old' } });
/** Enough that HDF5 moves them out of the group's header. */
const NAMES = 'title creator_name institution project summary comment license keywords'.split(' ');
const attributes = Object.fromEntries(NAMES.map((name) => [name, `new ${name}`]));

// A file with a second name is changed where it lies, as a large one is.
const KINDS = ['a.hdr', 'a.nc', 'a.h5', 'linked.nc', 'linked.h5'];

async function scan(name: string) {
  const folder = temporaryFolder();
  const path = join(folder, name);
  await writeCube(CUBE, path);
  if (name.startsWith('linked')) linkSync(path, join(folder, 'second-name'));
  return { folder, path };
}

describe.each(KINDS)('an edit of %s', (name) => {
  it('leaves the old file or the new, wherever it is killed', async () => {
    const { folder, path } = await scan(name);
    const found = [];
    for (const state of await crashStates(folder, () => writeMetadata(path, { attributes }))) {
      const cube = await openCube(join(state, name));
      await expectSameValues(cube, CUBE).finally(() => cube.close());
      const { metadata = {} } = cube.header;
      found.push(metadata.title === 'old' ? 'old' : 'new');
      expect(NAMES.filter((key) => key in metadata)).toEqual(
        metadata.title === 'old' ? ['title'] : NAMES,
      );
      await writeMetadata(join(state, name), { attributes: { title: 'later' } });
      expect(hiddenIn(state)).toEqual([]);
    }
    expect(found.join(' ')).toMatch(/^(old )+(new )*new$/);
  });

  it('is kept beside others that are made at the same time', async () => {
    const { path } = await scan(name);
    const edits = NAMES.slice(0, 4);
    const ends = await Promise.allSettled(
      edits.map((key) => writeMetadata(path, { attributes: { [key]: 'set' } })),
    );
    const stored = (await readMetadata(path)).attributes;
    const accepted = edits.filter((_, at) => ends[at].status === 'fulfilled');
    expect(accepted.length).toBeGreaterThan(0);
    expect(edits.filter((key) => stored[key] === 'set')).toEqual(accepted);
  });

  it('is refused while the file is locked', async () => {
    const { path } = await scan(name);
    const [before, lock] = [readFileSync(path), await lockFiles([path])];
    await expect(writeMetadata(path, { attributes }).finally(lock.release)).rejects.toThrow(
      'is being recorded',
    );
    expect(readFileSync(path)).toEqual(before);
  });

  it('leaves a cube that is open on it readable', async () => {
    const { path } = await scan(name);
    const cube = await openCube(path);
    await writeMetadata(path, { attributes });
    await writeMetadata(path, { attributes: { summary: 'again' } });
    await expectSameValues(cube, CUBE).finally(() => cube.close());
  });

  it.skipIf(process.platform === 'win32')(
    'goes through a link, and keeps permissions',
    async () => {
      const { path } = await scan(name);
      const elsewhere = temporaryFolder();
      for (const each of [name, 'a.img'])
        symlinkSync(join(path, '..', each), join(elsewhere, each));
      chmodSync(path, 0o640);
      await writeMetadata(join(elsewhere, name), { attributes });
      expect(lstatSync(join(elsewhere, name)).isSymbolicLink()).toBe(true);
      expect((await readMetadata(path)).attributes).toMatchObject(attributes);
      expect(statSync(path).mode & 0o777).toBe(0o640);
    },
  );
});

describeWith({ python: ['h5py'] }, 'another program', () => {
  const titles = (paths: string[]) =>
    runPython<string[]>(
      `import h5py, json, sys
print(json.dumps([h5py.File(path).attrs["title"].decode() for path in sys.argv[1:]]))`,
      ...paths,
    );

  it.each(['a.nc', 'linked.nc'])('reads %s after a kill', async (name) => {
    const { folder, path } = await scan(name);
    const states = await crashStates(folder, () => writeMetadata(path, { attributes }));
    const paths = states.map((state) => join(state, name));
    if (name === 'linked.nc') for (const each of paths) await readMetadata(each);
    expect(new Set(titles(paths))).toEqual(new Set(['old', 'new title']));
  });
});
