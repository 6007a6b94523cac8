import { readdirSync, readFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { temporaryFolder } from '../../test-support/index.js';
import { loadCalibration, loadCameraSettings } from '../correction/files/files.js';
import { Calibrator } from './calibrator.js';
import { BAD_PIXEL } from './frames/dark.js';
import {
  compareCalibrations,
  fitCalibration,
  fitDark,
  fitFlat,
  fitKeystone,
  fitLampFrame,
  type FittedCalibration,
  saveFittedCalibration,
} from './index.js';
import { median, spreadIndices } from '../numerics/statistics.js';
import { smallBench } from './testing/bench.js';
import { scoreRandomTwin, twinFrame } from './testing/random-twin.js';

const { twin, inputs } = smallBench();
const { optics, sensor, model } = twin;
let fitted: FittedCalibration;
beforeAll(async () => void (fitted = await fitCalibration(inputs)));

describe('a calibration of the twin', () => {
  it('grades every step good', () => {
    expect(fitted.reports.map(({ step, verdict }) => [step, verdict.notes])).toEqual(
      ['dark', 'flat', 'lamp', 'keystone', 'radiometry'].map((step) => [step, []]),
    );
  });

  it('finds the bias, dark rate, noise and gain', () => {
    const { biasDn, rateDnPerMs } = fitDark(inputs.darkFrames);
    expect(biasDn).toBeCloseTo(model.biasCounts, 0);
    expect(rateDnPerMs).toBeCloseTo(model.darkCountsPerMs, 2);
    const { readNoiseDn, electronsPerDn } = fitted.calibration.noise!;
    expect(Math.abs(electronsPerDn / sensor.electronsPerCount - 1)).toBeLessThan(0.02);
    const withRounding = Math.hypot(
      model.readNoiseElectrons / sensor.electronsPerCount,
      12 ** -0.5,
    );
    expect(Math.abs(readNoiseDn / withRounding - 1)).toBeLessThan(0.02);
  });

  it('finds the hot and the dead pixels, and no others', () => {
    const { data } = fitted.calibration.badPixels!;
    const marked = (flag: number) => [...data.keys()].filter((pixel) => data[pixel] & flag);
    const [first, end] = fitted.lamp.rows.map((row) => row * model.columns);
    expect(marked(BAD_PIXEL.hot)).toEqual(sensor.hotPixels);
    expect(marked(BAD_PIXEL.dead)).toEqual(
      sensor.deadPixels.filter((pixel) => pixel >= first && pixel < end),
    );
  });

  it("finds the slit, each pixel's response and the line width", () => {
    const { edges, window } = fitFlat(inputs.flatFrame);
    edges.forEach((edge, side) =>
      expect(Math.abs(edge - optics.slitEdges[side])).toBeLessThan(0.5),
    );
    expect(window.rows).toEqual([4, 120]);
    const { responsivity, lineWidthMap } = fitted.calibration;
    const pixels = spreadIndices(90 * model.columns, 3000).map(
      (index) => index + 18 * model.columns,
    );
    const errors = pixels
      .map(
        (pixel) =>
          (responsivity!.data[pixel] * sensor.electronsPerCount) / sensor.response[pixel] - 1,
      )
      .filter(Number.isFinite);
    expect(Math.abs(median(errors))).toBeLessThan(0.002);
    expect(median(errors.map(Math.abs))).toBeLessThan(0.005);
    for (const [row, column] of [
      [60, 350],
      [20, 60],
      [105, 600],
    ]) {
      const truth = optics.lineWidthPx(row, column) * optics.nmPerColumn(row, column);
      expect(Math.abs(lineWidthMap!.data[row * model.columns + column] / truth - 1)).toBeLessThan(
        0.03,
      );
    }
  });

  it('saves three files that open again, and overwrites none unasked', async () => {
    const folder = temporaryFolder();
    const hostile = {
      ...fitted,
      settings: { ...fitted.settings, camera_id: '<script>alert(1)</script>' },
    };
    const files = await saveFittedCalibration(hostile, folder);
    expect(readdirSync(folder).sort()).toEqual(['calibration.nc', 'report.html', 'settings.json']);
    expect(await loadCameraSettings(files.settingsFile)).toMatchObject({
      resolution: [120, 700],
      pixel_format: 'Mono12',
      exposure_ms: 10,
      luminance: 20000,
    });
    const { sphereTable, keystoneMap } = await loadCalibration(files.calibrationFile);
    expect([sphereTable?.exposuresMs, sphereTable?.luminances]).toEqual([
      [5, 10, 20],
      [0, 5000, 20000],
    ]);
    expect(keystoneMap).toEqual(fitted.calibration.keystoneMap);
    const html = readFileSync(files.reportFile, 'utf8');
    expect(html.match(/<svg/g)).toHaveLength(12);
    expect(html).not.toMatch(/<script|NaN|undefined|src=|href=/);
    await expect(saveFittedCalibration(fitted, folder)).rejects.toMatchObject({ kind: 'exists' });
  });

  it('shows the drift, and the nonlinearity, of a camera that has changed', async () => {
    const aged = smallBench({
      firstNm: 400.6,
      lastNm: 1000.6,
      biasCounts: 70,
      whiteLevel: 0.675,
      nonlinearity: 0.08,
    });
    const warnings: string[] = [];
    const { calibration } = await fitCalibration(aged.inputs, {
      onWarning: (each) => warnings.push(each),
    });
    expect(warnings.join()).toMatch(/stray from proportion/);
    const drift = compareCalibrations(calibration, fitted.calibration);
    expect(drift.worstShiftNm).toBeCloseTo(0.6, 1);
    expect(drift.biasChangeDn).toBeCloseTo(6, 0);
    expect(median(drift.responseChange!)).toBeCloseTo(-0.12, 1);
    expect(drift.verdict.notes).toHaveLength(2);
  });
});

describe('frames that are not what they are given as', () => {
  const {
    darkFrames: [dark],
    flatFrame,
    lampFrame,
  } = inputs;

  it('are refused with the cause', () => {
    expect(() => fitLampFrame(flatFrame)).toThrow(/continuous, as in a flat field/);
    expect(() => fitLampFrame(dark)).toThrow(/as in a dark frame/);
    expect(() => fitLampFrame(lampFrame, { lamp: 'He' })).toThrow(/look like HgAr/);
    expect(() => fitFlat(dark)).toThrow(/no light/);
    expect(() => fitDark([flatFrame])).toThrow(/has light in it/);
    expect(() => fitDark([lampFrame])).toThrow(/has light in it/);
    expect(() => fitKeystone(flatFrame)).toThrow(/edges of stripes/);
    expect(() => fitKeystone(dark)).toThrow(/edges of stripes/);
    expect(fitFlat(lampFrame).verdict.notes.join()).toMatch(/as a line lamp is/);
  });

  it('are refused when the camera was set differently', () => {
    const withGain = (frame: typeof dark, gainDb: number) => ({ ...frame, conditions: { gainDb } });
    const mixed = new Calibrator({
      flatFrame: withGain(flatFrame, 0),
      lampFrame: withGain(lampFrame, 6),
    });
    expect(mixed.lamp).toThrow(/lamp frame and the flat frame differ in gain/);
    const cropped = { ...lampFrame, rows: 60, data: lampFrame.data.subarray(0, 60 * 700) };
    expect(new Calibrator({ flatFrame, lampFrame: cropped }).lamp).toThrow(
      /60 x 700, but the flat frame is 120 x 700/,
    );
  });

  it('give no radiance when the sphere is saturated or unlit', () => {
    const gradeAt = (luminance: number) => {
      const sphereFrames = [
        { ...twinFrame(twin, 2, { light: { kind: 'sphere', luminance } }), luminance: 1000 },
      ];
      return new Calibrator({ ...inputs, sphereFrames }).radiometry()!.verdict.grade;
    };
    expect([gradeAt(1e6), gradeAt(0)]).toEqual(['poor', 'poor']);
  });
});

describe('random twins', () => {
  it.each([200, 201, 202, 203, 204, 205, 206, 207])('seed %i is within 0.1 pixel', (seed) => {
    const score = scoreRandomTwin(seed);
    expect(score, JSON.stringify(score)).toMatchObject({ accurate: true, wrongButGood: false });
  });
});
