import { existsSync } from 'node:fs';
import { checkLoop, writeLoop } from '../../src-main/capture/testing/kills.js';
import { expect } from '../support/index.js';
import { test } from './lab.js';

const REPLAY = ['capture', '--camera', 'replay:loop.hdr', '--fps', '200', '--buffer', '8'];

for (const extension of ['hdr', 'nc']) {
  test(`a .${extension} recording holds every line`, async ({ lab }) => {
    await writeLoop(lab.folder);
    const name = `première prise.${extension}`;
    expect(await lab.run([...REPLAY, '--lines', '30', '-o', name])).toMatchObject({
      lines: 30,
      lost: 0,
    });
    expect((await checkLoop(lab.path(name))).lines).toBe(30);
    expect(existsSync(lab.path('première prise.png'))).toBe(true);
  });
}
