import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { temporaryFolder } from '../../../test-support/index.js';
import { Cube } from '../../cube/index.js';
import { writeCube } from '../../formats/index.js';
import { applyRecipe } from '../../recipes/run.js';
import { type Request, withCorrected } from './prepare.js';

const flat = (counts: number) =>
  Cube.fromArray(new Uint16Array(24).fill(counts), { lines: 2, samples: 3, bands: 4 });
const correct = (request: Request) =>
  withCorrected(request, {}, async ({ cube, ...record }) => ({
    ...record,
    first: (await cube.toArray())[0],
  }));

async function capture() {
  const folder = temporaryFolder();
  const at = (name: string) => join(folder, name);
  await writeCube(flat(300), at('scan.hdr'));
  await writeCube(flat(900), at('WHITEREF_scan.hdr'));
  return { at, raw: at('scan.hdr') };
}

describe('the correction commands', () => {
  it('advise on a missing reference, and record the ones that they find', async () => {
    const { at, raw } = await capture();
    await expect(correct({ reflectance: { raw } })).rejects.toMatchObject({
      kind: 'missing',
      field: 'dark',
      message: expect.stringContaining('name one (--dark), or go without (--skip-dark)'),
    });
    await writeCube(flat(100), at('DARKREF_scan.hdr'));
    expect(await correct({ reflectance: { raw, whiteReflectance: 0.5 } })).toEqual({
      first: 0.125,
      inputs: { raw, dark: at('DARKREF_scan.hdr'), white: at('WHITEREF_scan.hdr') },
      parameters: { whiteReflectance: 0.5 },
    });
  });

  it('blame the file that cannot be read, as the steps do', async () => {
    const { at, raw } = await capture();
    const settings = at('settings.json');
    writeFileSync(settings, '{ "exposure_ms": 10 }');
    for (const field of ['settings', 'calibration', 'illumination', 'dark', 'white']) {
      const parameters = { settings, [field]: at('absent.hdr') };
      await expect(correct({ process: { raw, ...parameters } })).rejects.toMatchObject({ field });
      const steps = [{ type: 'process', parameters }];
      await expect(applyRecipe(flat(300), { steps })).rejects.toMatchObject({ field });
    }
    const absent = { raw: at('absent.hdr') };
    await expect(correct({ reflectance: absent })).rejects.toMatchObject({ field: 'raw' });
  });
});
