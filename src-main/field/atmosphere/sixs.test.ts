import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { describeWith, runCli, temporaryFolder } from '../../../test-support/index.js';
import { loadIllumination } from '../../correction/index.js';
import { reflectanceErrors, SCORED_BANDS, worstOf } from './agreement.js';
import { conditionsOf } from './conditions.js';
import { modelAtmosphere } from './index.js';
import { sixsDeck } from './sixs-deck.js';
import { readSounding } from './sounding.js';
import { RECORDED, recorded, recordedText } from './testing/recorded.js';

/** A program that keeps its deck, prints `output` and ends with `status`. */
function standIn(output: string, status = 0) {
  const folder = temporaryFolder();
  const program = join(folder, 'six s');
  writeFileSync(join(folder, 'output'), output);
  const script = `#!/bin/sh\ncd '${folder}'\ncat > deck\ncat output\nexit ${status}\n`;
  writeFileSync(program, script, { mode: 0o755 });
  return { program, folder };
}

const numbersOf = (lines: string[]) => lines.map((line) => line.split(' ').map(Number));

describeWith({ system: 'unix', reference: true }, 'an installed 6S', () => {
  const SWEEP = () => recordedText('fixtures', 'sweep_aircraft_continental_dry.out');

  it.each(RECORDED)('gets the recorded deck of %s', async (name) => {
    const { path, scenario } = await recorded(name);
    const deck = sixsDeck(await conditionsOf(scenario)).trim();
    const { deck_for_reflectance_0_3: expected } = JSON.parse(readFileSync(path, 'utf8'));
    expect(numbersOf(deck.split('\n'))).toEqual(numbersOf(expected));
  });

  it('is run from the command line, and its sweep becomes the table', async () => {
    const { path, truth } = await recorded('aircraft_continental_dry');
    const { program, folder } = standIn(SWEEP());
    const output = join(folder, 'sky.csv');
    const run = await runCli(['atmosphere', path, '--sixs', program, '-o', output, '--json']);
    expect([run.status, run.json.warnings]).toEqual([0, []]);
    expect(readFileSync(join(folder, 'deck'), 'utf8')).toContain('\n-2\n0.35 2.5\n');
    const table = await loadIllumination(output);
    const [at, there] = [table, truth].map((t) => Array.from(t.wavelengthsNm).indexOf(550));
    expect((10 * table.gain[at]) / truth.gain[there]).toBeCloseTo(1, 3);
    expect((10 * table.path![at]) / truth.path[there]).toBeCloseTo(1, 2);
    expect(table.albedo![at]).toBeCloseTo(truth.albedo[there], 3);
  });

  it('has its NaN filled, with a warning', async () => {
    const { scenario, truth } = await recorded('drone_continental_hazy');
    const { program } = standIn(recordedText('fixtures', 'sweep_nan_drone_continental_hazy.out'));
    const warnings: string[] = [];
    const onWarning = (text: string) => warnings.push(text);
    const model = await modelAtmosphere(scenario, { sixs: program, onWarning });
    const bands = [...SCORED_BANDS.vnir, ...SCORED_BANDS.weak].filter((nm) => nm > 610 && nm < 790);
    expect(worstOf(reflectanceErrors(model, truth, 0, bands))).toBeLessThan(3e-4);
    expect(warnings).toEqual([expect.stringContaining('from 672.5 nm')]);
  });

  it('fails with its cause', async () => {
    const run = (sixs: string, sun_zenith_deg = 50) =>
      modelAtmosphere({ sun_zenith_deg }, { sixs });
    await expect(run(join(temporaryFolder(), 'none'))).rejects.toThrow(/does not exist/);
    await expect(run(standIn('', 2).program)).rejects.toThrow(/failed \(2\)/);
    await expect(run(standIn('hello').program)).rejects.toThrow(/is it 6SV/);
    await expect(run(standIn(SWEEP().slice(0, 9000)).program)).rejects.toThrow(/cut off/);
    await expect(run(standIn(SWEEP()).program, 100)).rejects.toThrow(/below the horizon/);
  });
});

describe('a sounding', () => {
  // Still air at 0 °C with 2 g/kg of water: its column is that share of the air's weight.
  const levels = Array.from({ length: 41 }, (_, i) => [1000 * Math.exp(-i / 16), 500 * i]);
  const save = (text: string) => {
    const path = join(temporaryFolder(), 'ascent.txt');
    writeFileSync(path, text);
    return path;
  };
  const row = (cells: (string | number)[]) => cells.map((c) => String(c).padStart(7)).join('');
  const list = [
    '<H2>94299 Observations at 00Z 26 May 2021</H2>',
    '<PRE>',
    '-'.repeat(49),
    row(['PRES', 'HGHT', 'TEMP', 'DWPT', 'RELH', 'MIXR', 'DRCT']),
    row(['hPa', 'm', 'C', 'C', '%', 'g/kg', 'deg']),
    '-'.repeat(49),
    row(['1010.0', -80]),
    ...levels.map(([hPa, m]) => row([hPa.toFixed(1), m, '0.0', '', '', '2.00', 130])),
    '</PRE><H3>Station information</H3>',
  ].join('\r\n');
  const table = ['Pressure (hPa);Height (m);Temperature (°C);Mixing ratio (g/kg)']
    .concat(levels.map(([hPa, m]) => `${hPa.toFixed(1).replace('.', ',')};${m};0,0;2,00`))
    .join('\n');

  it.each([list, table])('gives its water to both models (%#)', async (text) => {
    const conditions = await conditionsOf({ sun_zenith_deg: 30, sounding: save(text) });
    expect(conditions.waterCm).toBeCloseTo((0.002 * (1000 - levels[40][0])) / 0.980665, 1);
    const deck = sixsDeck(conditions).split('\n');
    const given = numbersOf(deck.slice(3, 37));
    expect([deck[2], given[33][0], deck[37]]).toEqual(['7', 99999, '1']);
    expect(given[8][1]).toBeCloseTo(1000 / Math.E, 0);
    expect(given.flat().every((value) => value >= 0)).toBe(true);
  });

  it('is refused in other units, or without humidity', async () => {
    const header = 'pressure,height,temperature,dew point\n';
    await expect(readSounding(save(`${header}100000,0,15,5`))).rejects.toThrow(/line 2.*hPa/);
    await expect(readSounding(save(`${header}1000,0,288,278`))).rejects.toThrow(/°C/);
    await expect(readSounding(save(`${header}1000,0,15,`))).rejects.toThrow(/0 levels/);
  });
});
