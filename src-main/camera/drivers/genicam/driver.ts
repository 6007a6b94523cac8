import { z } from 'zod';
import { messageOf, SpectrabenchError } from '../../../platform/errors.js';
import { readBytes } from '../../../platform/files.js';
import { validate } from '../../../platform/validate.js';
import { pathSchema } from '../../../schema/path.js';
import type { CameraDriver } from '../../camera.js';
import { PIXEL_FORMATS } from '../sensor/pixels.js';
import type { Sensor } from '../sensor/sensor.js';
import { openSensor } from '../sensor/settings-file.js';
import type { Pointer } from '../shared-library.js';
import type { Aravis } from './aravis.js';
import { controlsOf } from './controls.js';
import {
  adviceWhenNone,
  findCameras,
  limitedAravis,
  resolveAddress,
  USB_ADVICE,
} from './discovery.js';
import { featuresOf, naming } from './features.js';
import { loadProfile, NO_PROFILE, profileFor } from './profiles.js';
import { startStream } from './stream.js';

/** GigE Vision counts frames from 1 to 65535. */
const ID_PERIOD = 65535;

// Values of Aravis's enumerations.
const PACKET_SOCKET_DISABLED = 1;
const ADJUST_PACKETS = { never: 0, once: 3 };

const optionsSchema = z.strictObject({
  /** In bytes; the largest that gets through unless given. */
  packetSize: z.int().min(576).max(16_384).optional(),
  /** Found from the camera's name unless given. */
  profile: pathSchema.optional(),
});

function tuneGige(arv: Aravis, camera: Pointer, packetSize: number | undefined): void {
  // A packet socket needs privileges, and has a buffer whose size cannot be chosen.
  arv.camera_gv_set_stream_options(camera, PACKET_SOCKET_DISABLED);
  arv.camera_gv_set_packet_size_adjustment(camera, ADJUST_PACKETS[packetSize ? 'never' : 'once']);
  if (packetSize) arv.camera_gv_set_packet_size(camera, packetSize);
}

const LEAST_SOCKET_BUFFER_BYTES = 2e6;

/** Linux silently gives a socket no more buffer than this setting allows. */
async function socketBufferWarning(): Promise<string | undefined> {
  const limit = await readBytes('/proc/sys/net/core/rmem_max', 100).then(Number, () => Infinity);
  if (limit >= LEAST_SOCKET_BUFFER_BYTES) return undefined;
  return `This computer limits a socket's buffer to ${limit} bytes, so GigE frames may be lost: run "sudo sysctl -w net.core.rmem_max=33554432"`;
}

function openDevice(arv: Aravis, id: string): Pointer {
  try {
    return arv.camera_new(id)!;
  } catch (cause) {
    const advice = /usb/i.test(messageOf(cause)) ? `; ${USB_ADVICE}` : '';
    const message = `The camera ${id} did not open: ${messageOf(cause)}${advice}`;
    throw new SpectrabenchError('device', message, { cause });
  }
}

export const driver: CameraDriver = {
  adviceWhenNone,

  discover: async () =>
    findCameras(limitedAravis()).map(({ id, name, serial }) => ({
      spec: `genicam:${id}`,
      name: serial ? `${name} (${serial})` : name,
      serial,
    })),

  async open(address, options) {
    const { packetSize, profile: choice } = validate(
      optionsSchema,
      options.driverOptions ?? {},
      'A GenICam camera',
    );
    const chosen = choice ? await loadProfile(choice) : undefined;
    const arv = limitedAravis();
    const id = resolveAddress(arv, address.trim(), options.settingsFile?.mac_addr);
    const camera = openDevice(arv, id);
    const warning = arv.camera_is_gv_device(camera) && (await socketBufferWarning());
    if (warning) options.onWarning?.(warning);
    const features = featuresOf(arv, camera, `The camera ${id}`);
    const text = (...names: string[]): string | undefined => {
      try {
        return features.text(names.find((name) => features.has(name)) ?? '').trim() || undefined;
      } catch {
        return undefined;
      }
    };
    const name = [text('DeviceVendorName'), text('DeviceModelName')].join(' ').trim() || id;
    const close = (): void => arv.unref(camera);

    function connect(): Sensor {
      if (arv.camera_is_gv_device(camera)) naming(name, () => tuneGige(arv, camera, packetSize));
      const profile = chosen ?? profileFor(name);
      const controls = controlsOf(features, (message) => options.onWarning?.(message), profile);
      return {
        identity: {
          spec: `genicam:${id}`,
          name,
          serial: text('DeviceSerialNumber', 'DeviceID'),
          profile: profile === NO_PROFILE ? undefined : profile.title,
        },
        usualOrientation: profile.orientation,
        userId: text('DeviceUserID'),
        controls,
        idPeriod: ID_PERIOD,
        start(format, lineRate) {
          const layout = PIXEL_FORMATS[controls.pixelFormat.read()];
          return startStream(arv, camera, { name, format, layout, lineRate });
        },
        close,
      };
    }

    return openSensor(
      connect,
      close,
      { binning: ([x, y]) => ({ binColumns: x, binRows: y }), movesWindow: /lucid/i.test(name) },
      options,
    );
  },
};
