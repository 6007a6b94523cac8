import { readFileSync, writeFileSync } from 'node:fs';
import { beforeAll, expect, it } from 'vitest';
import { describeWith, runPython } from '../../../test-support/index.js';
import { suiteFolder } from '../../formats/testing/python.js';
import { simulate } from './simulate.js';
import { readTemplates } from './templates.js';

// The same populations as a Pipe3D library, its rows in the published libraries' order, and in rubix's layout.
const WRITE = `
import sys, h5py, numpy as np
from astropy.io import fits
ages, metals, wave = [0.0089, 2.1, 14], [0.0005, 0.017, 0.04], 3990 + 10.0 * np.arange(600)
flux = np.array([[(1 + 90 * z) / (1 + a) * (wave / 5000) ** (a / 9 - 1) * 1e-4 for a in ages] for z in metals])
with h5py.File(f'{sys.argv[1]}/grid.h5', 'w') as f:
    f['age'], f['metallicity'], f['wavelength'], f['flux'] = ages, metals, wave, flux
def write(name, spellings=('0.0089', '2.1', '14'), dtype='f8', rows=9, **changes):
    cells = [(a, z) for a in range(3) for z in range(3)][:rows]
    hdu = fits.PrimaryHDU(np.array([flux[z, a] / flux[z, a, 101] for a, z in cells], dtype))
    hdu.header.update(CRVAL1=4000, CRPIX1=2, CDELT1=10.0, WAVENORM=5000)
    for row, (a, z) in enumerate(cells):
        hdu.header[f'NAME{row}'] = f"spec_ssp_{spellings[a]}_z{['0005', '017', '040'][z]}.spec"
        hdu.header[f'NORM{row}'] = flux[z, a, 101]
    for key, value in changes.items():
        if value is None: del hdu.header[key]
        else: hdu.header[key] = value
    hdu.writeto(f'{sys.argv[1]}/{name}')
write('plain.fits')
write('packed.fits.gz', ('8.9Myr', '02.1000', '14.0Gyr'), 'f4', NAME0='spec_ssp_0.0089_z0005.dat')
write('gap.fits', rows=8)
write('twice.fits', NAME4='spec_ssp_2.10_z04.spec')
write('unnamed.fits', NAME3=None)
write('massless.fits', NORM2=0)
write('no-axis.fits', CRVAL1=None)
`;

describeWith({ python: ['astropy', 'h5py'] }, 'a Pipe3D library', () => {
  const at = suiteFolder();
  beforeAll(() => void runPython(WRITE, at()));

  it.each([
    ['plain.fits', 1e-13],
    ['packed.fits.gz', 1e-7],
  ])("gives the grid that rubix's layout gives: %s", async (name, tolerance) => {
    const { flux, ...axes } = await readTemplates(at(name));
    const { flux: expected, ...expectedAxes } = await readTemplates(at('grid.h5'));
    expect(axes).toEqual(expectedAxes);
    const errors = expected.map((value, index) => Math.abs(flux[index] / value - 1));
    expect(Math.max(...errors)).toBeLessThan(tolerance);
  });

  it('lights a galaxy', async () => {
    const config = {
      telescope: { name: 'MUSE' },
      instrument: { fov: 1, wave_range: [5000, 5050] },
      galaxy: { dist_z: 0.1, disc: { particles: 2000 } },
      ssp: { clamp: true },
    };
    const [ours, expected] = await Promise.all(
      ['plain.fits', 'grid.h5'].map(async (name) => {
        const { cube } = await simulate(config, { templates: at(name) });
        return Array.from(await cube.toArray(), Number).reduce((sum, value) => sum + value);
      }),
    );
    expect(ours / expected).toBeCloseTo(1, 6);
  });

  it.each([
    ['gap.fits', 'it lacks 14 Gyr at the metallicity 0.04'],
    ['twice.fits', 'the same population in NAME4 and NAME5'],
    ['unnamed.fits', 'NAME3 is missing'],
    ['massless.fits', 'NORM2 is 0'],
    ['no-axis.fits', 'gives no wavelengths'],
  ])('is refused: %s', (name, message) => expect(readTemplates(at(name))).rejects.toThrow(message));

  it.each([
    ['plain.fits', 'is cut short'],
    ['packed.fits.gz', 'has damaged compressed data'],
  ])('is refused when its download broke off: %s', async (name, message) => {
    writeFileSync(at('cut'), readFileSync(at(name)).subarray(0, -4000));
    await expect(readTemplates(at('cut'))).rejects.toThrow(message);
  });
});
