import { messageOf, SpectrabenchError } from '../platform/errors.js';
import { type TaskOptions, throwIfCancelled } from '../platform/task.js';
import type { Camera, CameraDriver, CameraIdentity, OpenCameraOptions } from './camera.js';
import { resetClock } from './clock.js';
import { TurnedCamera } from './turned-camera.js';
import { orientationOfFile, settingsOfSensor } from './turned-data.js';

interface DriverEntry {
  readonly title: string;
  /** How a spec for it is written. */
  readonly usage: string;
  readonly load: () => Promise<{ driver: CameraDriver }>;
}

/** By the word before the colon of a spec. Each driver loads on first use. */
const DRIVERS: Readonly<Record<string, DriverEntry>> = {
  simulated: {
    title: 'Simulated camera',
    usage: 'simulated[:SCENE]',
    load: () => import('./twin/driver.js'),
  },
  replay: {
    title: 'Plays a cube in a loop',
    usage: 'replay:FILE',
    load: () => import('./replay/driver.js'),
  },
  genicam: {
    title: 'GigE Vision and USB3 Vision',
    usage: 'genicam[:ID]',
    load: () => import('./drivers/genicam/driver.js'),
  },
  ximea: {
    title: 'Ximea',
    usage: 'ximea[:SERIAL]',
    load: () => import('./drivers/ximea/driver.js'),
  },
  hypervision: {
    title: 'Qtechnology Hypervision',
    usage: 'hypervision:ADDRESS',
    load: () => import('./drivers/hypervision/driver.js'),
  },
  webcam: {
    title: 'A webcam, in the window',
    usage: 'webcam',
    load: () => import('./drivers/webcam/driver.js'),
  },
};

export interface DriverReport {
  readonly driver: string;
  readonly title: string;
  readonly usage: string;
  /** Why it cannot be used, and what to install. */
  readonly problem?: string;
  /** What to check, since it found no camera. */
  readonly advice?: string;
}

export interface CameraList {
  readonly cameras: CameraIdentity[];
  readonly drivers: DriverReport[];
}

/** Asks every driver, or those named, for its cameras. One that fails is reported, not thrown. */
export async function listCameras(
  options: TaskOptions & { readonly drivers?: readonly string[] } = {},
): Promise<CameraList> {
  const list: CameraList = { cameras: [], drivers: [] };
  for (const driver of options.drivers ?? Object.keys(DRIVERS)) {
    const { title, usage, load } = entryOf(driver);
    try {
      const loaded = (await load()).driver;
      const found = await loaded.discover(options);
      const advice = found.length === 0 && loaded.adviceWhenNone?.();
      list.cameras.push(...found);
      list.drivers.push({ driver, title, usage, ...(advice && { advice }) });
    } catch (error) {
      list.drivers.push({ driver, title, usage, problem: messageOf(error) });
    }
    throwIfCancelled(options);
  }
  return list;
}

function entryOf(driver: string): DriverEntry {
  if (Object.hasOwn(DRIVERS, driver)) return DRIVERS[driver];
  const known = Object.values(DRIVERS).map(({ usage }) => usage);
  const message = `There is no camera driver "${driver}"; a camera is one of ${known.join(', ')}`;
  throw new SpectrabenchError('input', message, { field: 'camera' });
}

/** A driver knows a reconnection by being given the same options again. */
const optionsOfSensor = new WeakMap<OpenCameraOptions, OpenCameraOptions>();

/** Opens `DRIVER` or `DRIVER:ADDRESS` on this thread. */
export async function openCamera(spec: string, options: OpenCameraOptions = {}): Promise<Camera> {
  const [name, ...address] = spec.split(':');
  const { driver } = await entryOf(name.trim().toLowerCase()).load();
  resetClock();
  const { settingsFile: file, orientation = orientationOfFile(file) } = options;
  if (!optionsOfSensor.has(options))
    optionsOfSensor.set(options, { ...options, settingsFile: file && settingsOfSensor(file) });
  const sensor = await driver.open(address.join(':'), optionsOfSensor.get(options)!);
  return TurnedCamera.of(sensor, orientation);
}
