import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { describeWith, runCli, temporaryFolder } from '../../../test-support/index.js';
import { illuminationOfBands } from '../../correction/illumination.js';
import { compileCorrection, loadIllumination } from '../../correction/index.js';
import { plainCamera } from '../../correction/testing/bench-camera.js';
import { Cube } from '../../cube/index.js';
import { openCube, writeCube } from '../../formats/index.js';
import { applyRecipe } from '../../recipes/index.js';
import {
  applyEmpiricalLine,
  atmosphereOnBands,
  fitEmpiricalLine,
  illuminationOf,
  measurePanels,
  modelAtmosphere,
  type PanelOptions,
  removeAtmosphere,
} from './index.js';
import { parseReflectances } from './panels.js';
import { flat, LEAF, NM, STRIPE, stripes } from './testing/field.js';
import { recorded } from './testing/recorded.js';

async function worstIn(
  cube: Cube,
  stripe: number,
  truth: number[],
  isScored = (_nm: number) => true,
) {
  const found = await cube
    .slice({ lines: [0, 1], samples: [STRIPE * stripe, STRIPE * stripe + 1] })
    .toArray();
  return Math.max(...truth.map((r, band) => (isScored(NM[band]) ? Math.abs(found[band] - r) : 0)));
}

describeWith({ reference: true }, 'a cube that 6S lit', () => {
  async function flight(name: string, header = {}) {
    const { truth, ...rest } = await recorded(name);
    const { path, gain, albedo } = atmosphereOnBands(truth, { wavelengthsNm: NM });
    const see = (r: number, b: number) => (path[b] + (gain[b] * r) / (1 - albedo[b] * r)) / 10;
    return { ...stripes({ black: flat(0), leaf: LEAF }, see, header), ...rest };
  }
  const visible = (nm: number) => nm <= 680;

  it('is corrected on the command line', async () => {
    const { cube, path } = await flight('aircraft_continental_dry');
    const [input, output] = ['in.hdr', 'out.hdr'].map((name) => join(temporaryFolder(), name));
    await writeCube(cube, input);
    const run = await runCli(['atmosphere', path, '--cube', input, '-o', output, '--json']);
    expect(run.status, run.stderr).toBe(0);
    const result = await openCube(output);
    expect(result.header.units).toBe('reflectance');
    expect(await worstIn(result, 0, flat(0), visible)).toBeLessThan(0.005);
    expect(await worstIn(result, 1, LEAF)).toBeLessThan(0.02);
    await result.close();
  });

  it("is corrected by a step that takes the cube's own time and place", async () => {
    const { cube } = await flight('openhsi_default', {
      lineTimesNs: new BigInt64Array(20).fill(BigInt(Date.UTC(2021, 4, 26, 4)) * 1_000_000n),
      metadata: {
        geospatial_lat_min: -17.8,
        geospatial_lat_max: -17.6,
        geospatial_lon_min: 146.1,
        geospatial_lon_max: 146.1,
      },
    });
    const air = { aerosol: 'maritime', aot550: 0.5, profile: 'midlatitude summer' };
    const parameters = { ...air, sensor_height_above_ground_km: 0.12 };
    const result = await applyRecipe(cube, { steps: [{ type: 'atmosphere', parameters }] });
    expect(await worstIn(result.cube, 1, LEAF)).toBeLessThan(0.02);
  });
});

describe('a modelled sky', () => {
  it('refuses counts, and marks the bands that water blocks', async () => {
    const sky = await modelAtmosphere({ sun_zenith_deg: 30 });
    const cubeWith = (header: object) => stripes({ leaf: LEAF }, (r) => r, header).cube;
    expect(() => removeAtmosphere(cubeWith({ units: 'DN' }), sky)).toThrow(/is in "DN"/);
    const wavelengthsNm = NM.map((nm) => nm + 900);
    const { goodBands } = removeAtmosphere(cubeWith({ wavelengthsNm }), sky).header;
    expect([1380, 1600, 1870].map((nm) => goodBands![wavelengthsNm.indexOf(nm)])).toEqual([
      false,
      true,
      false,
    ]);
  });

  it('is taken as it is when it has the bands of the cube, also falling ones', async () => {
    const gain = Float64Array.from(NM, (_, band) => (band % 2 ? 10 : 40));
    const zeros = new Float64Array(NM.length);
    const table = { wavelengthsNm: Float64Array.from(NM), gain, path: zeros, albedo: zeros };
    const see = (r: number, band: number) => (r * gain.at(-1 - band)!) / 10;
    const { cube } = stripes({ grey: flat(0.3) }, see, { wavelengthsNm: NM.toReversed() });
    expect(await worstIn(removeAtmosphere(cube, table), 0, flat(0.3))).toBeLessThan(1e-6);
  });

  it.each([6, 8])('lights level %i', async (level) => {
    const sky = await modelAtmosphere({ sun_zenith_deg: 40, sensor_height_above_ground_km: 3 });
    const camera = plainCamera();
    const plan = compileCorrection({ ...camera, level, illumination: illuminationOf(sky) });
    const seen = (nm: number) => {
      const { path, gain, albedo } = atmosphereOnBands(sky, { wavelengthsNm: [nm], fwhmNm: [1.5] });
      return (path[0] + (gain[0] * 0.2) / (1 - albedo[0] * 0.2)) / 10;
    };
    const errors = Array.from(plan.apply(camera.frameOf(seen)), (r) => Math.abs(r - 0.2));
    expect(Math.max(...errors)).toBeLessThan(0.003);
  });

  it("is averaged over a live band's line spread as well as its width", () => {
    const wavelengthsNm = Array.from({ length: 1001 }, (_, i) => 550 + i / 10);
    const bowl = { wavelengthsNm, gain: wavelengthsNm.map((nm) => (nm - 600) ** 2) };
    const edgesNm = Float64Array.of(598, 602);
    const bands = {
      edges: edgesNm,
      edgesNm,
      wavelengthsNm: [600],
      fwhmNm: [Math.cbrt(4 ** 3 + 6 ** 3)],
    };
    const variance = 4 ** 2 / 12 + 6 ** 2 / (8 * Math.LN2);
    expect(illuminationOfBands(bowl, bands).gain[0] / variance).toBeCloseTo(1, 1);
  });
});

describe('the empirical line', () => {
  const [gainAt, pathAt] = [(b: number) => 35 - b / 3, (b: number) => 2 * Math.exp(-b / 20)];
  const see = (r: number, band: number) => pathAt(band) + gainAt(band) * r;
  const MATERIALS = { White: flat(0.9), 'Dark 5 %': flat(0.05), Tarp: LEAF, ground: flat(0.3) };
  const { cube, labelsOf } = stripes(MATERIALS, see);
  const entries = { Spectralon: flat(0.9), Grey: flat(0.5), Felt: flat(0.05), Green: LEAF };
  const values = Object.values(entries).map((list) => Float64Array.from(list));
  const library = [{ names: Object.keys(entries), values, wavelengthsNm: NM }];

  async function fit(count: number, options: PanelOptions) {
    const warnings: string[] = [];
    const onWarning = (text: string) => warnings.push(text);
    const panels = await measurePanels(cube, labelsOf(count), { ...options, onWarning });
    return { panels, warnings, line: fitEmpiricalLine(panels, { onWarning }) };
  }

  it('takes panels as stated, by their names and by matching', async () => {
    const { panels, line } = await fit(3, { reflectances: { white: 'spectralon' }, library });
    const sources = panels.map(({ source }) => source);
    expect(sources).toEqual(['Spectralon (library)', 'its name', 'Green (matched)']);
    expect(line.path[10]).toBeCloseTo(pathAt(10), 4);
    expect(Math.min(...line.quality!.rSquared)).toBeGreaterThan(0.99999);
    expect(await worstIn(applyEmpiricalLine(cube, line), 3, flat(0.3))).toBeLessThan(1e-5);
  });

  it('matches every panel under a sky that it is not told', async () => {
    const sky = await modelAtmosphere({ sun_zenith_deg: 62, water_vapour_g_cm2: 3 });
    const { gain } = atmosphereOnBands(sky, { wavelengthsNm: NM });
    const scene = stripes({ a: flat(0.9), b: LEAF, c: flat(0.5) }, (r, b) => (gain[b] * r) / 10);
    const panels = await measurePanels(scene.cube, scene.labelsOf(3), { library });
    expect(panels.map(({ source }) => source.split(' ')[0])).toEqual([
      'Spectralon',
      'Green',
      'Grey',
    ]);
  });

  it('goes through zero with one panel, and says so', async () => {
    const { line, warnings } = await fit(1, { reflectances: { White: '90%' } });
    expect([line.throughZero, line.path[0], line.quality]).toEqual([true, 0, undefined]);
    expect(line.gain[0]).toBeCloseTo(see(0.9, 0) / 0.9, 4);
    expect(warnings).toEqual([expect.stringMatching(/one panel.*path radiance is not removed/)]);
  });

  it('warns of a panel with the wrong reflectance', async () => {
    const { warnings } = await fit(3, { reflectances: { White: 0.9, Tarp: 0.5 } });
    expect(warnings).toEqual([expect.stringContaining('miss the line')]);
  });

  it.each<[PanelOptions['reflectances'], RegExp]>([
    [{}, /reflectance of "White"/],
    [{ White: 90 }, /or 50 %/],
    [{ Whte: 0.9 }, /No panel is called "Whte"/],
    [{ White: 'snow' }, /neither a number nor a name/],
    [{ White: 0.05, 'Dark 5 %': 0.9 }, /swapped/],
  ])('is refused with its cause (%#)', async (reflectances, message) => {
    await expect(fit(2, { reflectances })).rejects.toThrow(message);
  });

  it('takes the number of a class that has no name', async () => {
    const image = (...values: number[]) =>
      Cube.fromArray(Uint8Array.from(values), { lines: 1, samples: 2, bands: 1 });
    const panels = await measurePanels(image(7, 90), image(0, 2), { reflectances: { 2: '45 %' } });
    expect(fitEmpiricalLine(panels).gain[0]).toBeCloseTo(200, 9);
  });

  it('reads a list with either decimal mark', () => {
    expect(parseReflectances('a=0,5; b = 9 %')).toEqual({ a: '0,5', b: '9 %' });
    expect(parseReflectances('a=0.5, b=0.1,c=1')).toEqual({ a: '0.5', b: '0.1', c: '1' });
  });

  it('is saved as a table that a step applies', async () => {
    const folder = temporaryFolder();
    const [input, labels, table] = ['in.hdr', 'labels.hdr', 'line.csv'].map((n) => join(folder, n));
    await writeCube(cube, input);
    await writeCube(labelsOf(2), labels);
    const flags = ['--panels', labels, '--reflectances', 'White=0.9', '-o', table, '--json'];
    const page = join(folder, 'line.html');
    const run = await runCli(['empirical-line', input, ...flags, '--report', page]);
    expect(readFileSync(page, 'utf8')).toMatch(/gain and offset.*<svg.*Panels/s);
    expect(run.json).toMatchObject({ throughZero: false, rms: null, warnings: [] });
    expect((await loadIllumination(table)).gain[30]).toBeCloseTo(gainAt(30), 3);
    const result = await applyRecipe(cube, {
      steps: [{ type: 'illumination', parameters: { table } }],
    });
    expect(await worstIn(result.cube, 2, LEAF)).toBeLessThan(1e-5);
  });
});
