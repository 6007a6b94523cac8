import type { Features } from '../genicam/features.js';

const STANDARD = {
  exposure: 'ExposureTime',
  rate: 'AcquisitionFrameRate',
  rateSwitch: 'AcquisitionFrameRateEnable',
  gain: 'Gain',
  gamma: 'GammaEnable',
  temperature: 'DeviceTemperature',
  trigger: 'FrameStart',
  /** Where this exists, the camera accepts any rate and exposure. */
  reachedRate: '',
  binsBothWays: false,
};

/** The ways in which makes of camera differ. */
export const MODELS: Record<string, typeof STANDARD> = {
  Lucid: { ...STANDARD, binsBothWays: true },
  FLIR: { ...STANDARD, rateSwitch: 'AcquisitionFrameRateEnabled', gamma: 'GammaEnabled' },
  Hikrobot: { ...STANDARD, trigger: 'FrameBurstStart', reachedRate: 'ResultingFrameRate' },
  Basler: {
    ...STANDARD,
    exposure: 'ExposureTimeAbs',
    rate: 'AcquisitionFrameRateAbs',
    reachedRate: 'ResultingFrameRateAbs',
    gain: 'GainAbs',
    temperature: 'TemperatureAbs',
  },
};

/** A sensor of 1080 rows that refuses what a camera would: locked features and values off its limits. */
export function modelFeatures(make: string, width = 1440) {
  const { exposure, rate, rateSwitch, reachedRate, ...names } = MODELS[make];
  const state: Record<string, any> = {
    ...{ Width: width, Height: 1080, OffsetX: 0, OffsetY: 0, PixelFormat: 'BayerRG8' },
    ...{ BinningHorizontal: 1, BinningVertical: 1, ExposureAuto: 'Continuous', GainAuto: 'Once' },
    ...{ TriggerMode: 'On', TriggerSource: 'Software', TriggerSelector: 'AcquisitionStart' },
    ...{ [exposure]: 5000, [rate]: 30, [rateSwitch]: false, [names.gain]: 6 },
    ...{ [names.gamma]: true, [names.temperature]: 38.5 },
  };
  const fastest = () => 1e6 / (state[exposure] + 100);
  const [columns, rows] = [
    () => 4 * Math.floor(width / state.BinningHorizontal / 4),
    () => 1080 / state.BinningVertical,
  ];
  const limits: Record<string, () => number[]> = {
    Width: () => [32, columns() - state.OffsetX, 4],
    Height: () => [32, rows() - state.OffsetY, 2],
    OffsetX: () => [0, columns() - state.Width, 4],
    OffsetY: () => [0, rows() - state.Height, 2],
    BinningHorizontal: () => [1, 2, 1],
    BinningVertical: () => [1, 2, 1],
    [exposure]: () => [
      20,
      reachedRate || !state[rateSwitch] ? 1e7 : 1e6 / state[rate] - 100 + 1e-6,
    ],
    [rate]: () => [0.1, reachedRate ? 1e5 : fastest()],
    [names.gain]: () => [0, 24],
  };
  const isLocked = (name: string) =>
    (name === rate && !state[rateSwitch]) ||
    (name === exposure && state.ExposureAuto !== 'Off') ||
    (name === 'TriggerSource' && state.TriggerMode === 'On') ||
    (name === 'BinningVertical' && names.binsBothWays);

  function set(name: string, value: any) {
    const [min, max, step] = limits[name]?.() ?? [];
    if (isLocked(name) || value < min || value > max || (step && (value - min) % step))
      throw new Error(`${name} does not take ${value}`);
    state[name] = name === exposure ? 20 * Math.floor(value / 20 + 1e-6) : value;
    if (names.binsBothWays) state.BinningVertical = state.BinningHorizontal;
    state.Width = Math.min(state.Width, columns());
    state.Height = Math.min(state.Height, rows());
  }

  const lists: Record<string, string[]> = {
    PixelFormat: ['BayerRG8', 'Mono8', 'Mono12', 'Mono12Packed'],
    TriggerSelector: ['AcquisitionStart', names.trigger],
    TriggerSource: ['Software', 'Line0'],
  };
  const features: Features = {
    has: (name) => name in state || name === reachedRate,
    knob: (name) => ({
      read: () => (name === reachedRate ? fastest() : state[name]),
      write: (value) => set(name, value),
      limits() {
        const [min, max, step] = limits[name]();
        return { min, max, step };
      },
    }),
    text: (name) => state[name],
    set,
    choices: (name) => lists[name],
    execute: () => undefined,
  };
  return { features, state };
}
