import { SerialPort } from 'serialport';
import { messageOf, SpectrabenchError } from '../../../platform/errors.js';
import { permitSerialPort } from '../../../platform/serial.js';
import { settlesWithin } from '../../../platform/task.js';
import { BoardDecoder } from '../log/board.js';
import { NmeaDecoder } from '../log/nmea.js';
import type { NavigationSource, SourceListener } from './source.js';

const RETRY_MS = 1000;
const CLOSE_PATIENCE_MS = 1000;

const DEVICES = {
  board: {
    title: 'The sensor board',
    baudRate: 921_600,
    heightDatum: 'ellipsoid',
    Decoder: BoardDecoder,
    start: 'y',
    stop: 'n',
  },
  nmea: {
    title: 'The NMEA receiver',
    baudRate: 9600,
    heightDatum: 'sea level',
    Decoder: NmeaDecoder,
    start: '',
    stop: '',
  },
} as const;

/** Opens a device, and opens it again each second after its cable has come out. */
export async function openSerialSource(
  kind: keyof typeof DEVICES,
  path: string,
  baudRate: number | undefined,
  listener: SourceListener,
): Promise<NavigationSource> {
  await permitSerialPort(path, 'source');
  const device = DEVICES[kind];
  const name = `${device.title} on ${path}`;
  const decoder = new device.Decoder();
  const port = new SerialPort({ path, baudRate: baudRate ?? device.baudRate, autoOpen: false });
  let retry: NodeJS.Timeout | undefined;
  let isWanted = false;
  let opening: Promise<Error | null> | undefined;

  async function open(): Promise<Error | null> {
    const error = await (opening = new Promise<Error | null>((resolve) => port.open(resolve)));
    if (!error && device.start) port.write(device.start);
    return error;
  }

  function reopenSoon(): void {
    if (!isWanted) return;
    listener.problem(`${name} is not connected: check its cable`);
    clearTimeout(retry);
    retry = setTimeout(
      async () => ((await open()) ? reopenSoon() : listener.problem(undefined)),
      RETRY_MS,
    );
  }

  port.on('data', (bytes: Buffer) =>
    listener.readings(decoder.push(bytes), decoder.clockMs, decoder.faults),
  );
  port.on('close', reopenSoon);
  // An error is followed by `close`.
  port.on('error', () => undefined);
  const error = await open();
  if (error) {
    const problem = `${name} could not be opened: ${messageOf(error).replace(/^Error:? /, '')}`;
    throw new SpectrabenchError('device', problem, { field: 'source' });
  }
  isWanted = true;
  return {
    name,
    heightDatum: device.heightDatum,
    async close() {
      isWanted = false;
      clearTimeout(retry);
      await opening;
      if (port.isOpen && device.stop) {
        const sent = new Promise((resolve) => port.write(device.stop, () => port.drain(resolve)));
        await settlesWithin(sent, CLOSE_PATIENCE_MS);
      }
      await new Promise((resolve) => port.close(resolve));
    },
  };
}
