import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, SpectrabenchError } from '../../../platform/errors.js';
import type { CameraFeature, FeatureValue } from '../../features.js';
import { PIXEL_FORMATS } from '../sensor/pixels.js';
import {
  type Knob,
  scaled,
  type Selector,
  type SensorControls,
  type SensorFeatures,
  TRIGGER_OFF,
} from '../sensor/sensor.js';
import type { Features } from './features.js';
import { type CameraProfile, NO_PROFILE } from './profiles.js';

/** The standard's name comes first, then those of older Basler, FLIR and other cameras. */
const NAMES = {
  exposureUs: ['ExposureTime', 'ExposureTimeAbs'],
  rate: ['AcquisitionFrameRate', 'AcquisitionFrameRateAbs'],
  rateSwitch: ['AcquisitionFrameRateEnable', 'AcquisitionFrameRateEnabled'],
  reachedRate: ['ResultingFrameRate', 'ResultingFrameRateAbs', 'AcquisitionResultingFrameRate'],
  gainDb: ['Gain', 'GainAbs'],
  temperature: ['DeviceTemperature', 'TemperatureAbs'],
  frameTrigger: ['FrameStart', 'FrameBurstStart', 'AcquisitionStart'],
};

/** Counts must be linear in the light, and nothing may change by itself. */
const STEADY: Readonly<Record<string, string | boolean>> = {
  AcquisitionMode: 'Continuous',
  ExposureMode: 'Timed',
  ExposureAuto: 'Off',
  GainAuto: 'Off',
  AcquisitionFrameRateAuto: 'Off',
  GammaEnable: false,
  GammaEnabled: false,
};

const TEMPERATURE_SELECTOR = 'DeviceTemperatureSelector';

function write(features: Features, name: string, value: FeatureValue): void {
  if (typeof value === 'number') features.knob(name).write(value);
  else features.set(name, value);
}

/** Set by their own names, these would leave our settings or the stream out of step. */
function reservedFeatures({
  fixedWindow,
  rateSwitch,
  shutter,
}: CameraProfile): Map<string, string> {
  const window = fixedWindow
    ? "belongs to the factory's calibration, and is never written"
    : 'is set by the slit crop and the band range';
  const reasons: [string, (string | undefined)[]][] = [
    [window, ['Width', 'Height', 'OffsetX', 'OffsetY']],
    ['is set by the binning', ['BinningHorizontal', 'BinningVertical']],
    ['is set by pixelFormat', ['PixelFormat']],
    ['is set by exposureMs', [...NAMES.exposureUs, 'ExposureTimeRaw']],
    ['is set by lineRate', [...NAMES.rate, ...NAMES.rateSwitch, rateSwitch]],
    ['is set by the gain', [...NAMES.gainDb, 'GainRaw']],
    ['is set by trigger', ['TriggerMode', 'TriggerSource', 'TriggerSelector']],
    ['is set when the camera runs', ['AcquisitionStart', 'AcquisitionStop', 'AcquisitionMode']],
    ['is set when a dark is taken', [shutter?.open, shutter?.close]],
  ];
  return new Map(
    reasons.flatMap(([why, names]) => names.map((name) => [name ?? '', why] as const)),
  );
}

function otherFeaturesOf(features: Features, profile: CameraProfile): SensorFeatures | undefined {
  const { catalogue } = features;
  const reserved = reservedFeatures(profile);
  const marked = (feature: CameraFeature): CameraFeature => ({
    ...feature,
    reserved: reserved.get(feature.name),
  });
  return (
    catalogue && {
      list: () => catalogue.list().map(marked),
      describe(name) {
        const feature = catalogue.describe(name);
        return feature && marked(feature);
      },
      write: ({ name, type }, value) =>
        type === 'command' ? features.execute(name) : write(features, name, value),
    }
  );
}

function shutterOf(features: Features, { shutter }: CameraProfile): SensorControls['moveShutter'] {
  if (!shutter || !features.has(shutter.open) || !features.has(shutter.close)) return undefined;
  return async (isOpen) => {
    for (const pulse of shutter.pulses) {
      write(features, isOpen ? shutter.open : shutter.close, pulse);
      await sleep(shutter.waitMs);
    }
  };
}

function triggerOf(features: Features, rateSwitch: () => string | undefined): Selector | undefined {
  if (!features.has('TriggerMode')) return undefined;
  const selectors = features.has('TriggerSelector') ? features.choices('TriggerSelector') : [];
  for (const selector of selectors) {
    features.set('TriggerSelector', selector);
    features.set('TriggerMode', 'Off');
  }
  const chosen = NAMES.frameTrigger.find((name) => selectors.includes(name));
  if (chosen) features.set('TriggerSelector', chosen);
  features.set('TriggerMode', 'Off');
  if (!features.has('TriggerSource')) return undefined;
  const limitRate = (isOn: boolean): void => {
    const name = rateSwitch();
    if (name) features.set(name, isOn);
  };
  return {
    choices: [...new Set([TRIGGER_OFF, ...features.choices('TriggerSource')])],
    read: () =>
      features.text('TriggerMode') === 'On' ? features.text('TriggerSource') : TRIGGER_OFF,
    write(source) {
      // FLIR takes a new source only while the trigger is off.
      features.set('TriggerMode', 'Off');
      limitRate(source === TRIGGER_OFF);
      if (source === TRIGGER_OFF) return;
      features.set('TriggerSource', source);
      features.set('TriggerMode', 'On');
    },
  };
}

function pixelFormatOf(features: Features): Selector {
  const offered = features.choices('PixelFormat');
  const choices = Object.keys(PIXEL_FORMATS).filter((name) => offered.includes(name));
  if (choices.length === 0) {
    const message = `This camera sends only ${offered.join(', ')}; a monochrome format is needed`;
    throw new SpectrabenchError('device', message);
  }
  const read = (): string => features.text('PixelFormat');
  const write = (name: string): void => features.set('PixelFormat', name);
  if (!choices.includes(read())) write(choices[0]);
  return { choices, read, write };
}

/** Basler and Hikrobot accept any rate, and tell in another feature what they reach. */
function withReachedRate(rate: Knob, reached: Knob | undefined): Knob {
  return reached ? { ...rate, read: () => Math.min(rate.read(), reached.read()) } : rate;
}

/** Finds each control under whichever name this camera has for it. */
export function controlsOf(
  features: Features,
  warn: (message: string) => void,
  profile = NO_PROFILE,
): SensorControls {
  const find = (names: string[]): string | undefined => names.find((name) => features.has(name));
  const knob = (...names: string[]): Knob | undefined => {
    const name = find(names);
    return name ? features.knob(name) : undefined;
  };
  const rateSwitch = (): string | undefined =>
    find([profile.rateSwitch ?? [], NAMES.rateSwitch].flat());
  const trigger = triggerOf(features, rateSwitch);
  const settle = (name: string | undefined, value: FeatureValue): void => {
    try {
      if (name && features.has(name)) write(features, name, value);
    } catch (error) {
      warn(`${name} could not be set to ${String(value)}: ${messageOf(error)}`);
    }
  };
  settle(rateSwitch(), true);
  for (const [name, value] of Object.entries({ ...STEADY, ...profile.set })) settle(name, value);
  const pixelFormat = pixelFormatOf(features);
  const [exposureUs, rate] = [knob(...NAMES.exposureUs), knob(...NAMES.rate)];
  const [gainDb, temperature] = [knob(...NAMES.gainDb), knob(...NAMES.temperature)];
  const width = features.knob('Width');
  const thermometers = features.has(TEMPERATURE_SELECTOR)
    ? features.choices(TEMPERATURE_SELECTOR)
    : [];
  const { temperatureSensors = ['Sensor'], fixedWindow: isFixed } = profile;
  const thermometer = temperatureSensors.find((name) => thermometers.includes(name));
  return {
    rows: {
      size: features.knob('Height'),
      offset: knob('OffsetY'),
      bin: knob('BinningVertical'),
      isFixed,
    },
    columns: { size: width, offset: knob('OffsetX'), bin: knob('BinningHorizontal'), isFixed },
    features: otherFeaturesOf(features, profile),
    moveShutter: shutterOf(features, profile),
    exposureMs: exposureUs && scaled(exposureUs, 1e-3),
    lineRate: rate && withReachedRate(rate, knob(...NAMES.reachedRate)),
    gainDb,
    gainRaw: gainDb ? undefined : knob('GainRaw'),
    pixelFormat,
    bitDepths: Object.fromEntries(
      pixelFormat.choices.map((name) => [name, PIXEL_FORMATS[name].bits]),
    ),
    trigger,
    fireTrigger: () => features.execute('TriggerSoftware'),
    temperatureC() {
      try {
        if (thermometer) features.set(TEMPERATURE_SELECTOR, thermometer);
        return temperature?.read();
      } catch {
        // The frames that have come are still good.
        return undefined;
      }
    },
    checkAlive: () => void width.read(),
  };
}
