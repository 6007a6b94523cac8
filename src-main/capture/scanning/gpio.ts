// One input of Linux's GPIO character device, by version 2 of its interface (<linux/gpio.h>).
import { getSystemErrorName } from 'node:util';
import koffi from 'koffi';
import { SpectrabenchError } from '../../platform/errors.js';

const GET_LINE = 0xc250b407;
const GET_VALUES = 0xc010b40e;
/** Of struct gpio_v2_line_request. */
const REQUEST = { bytes: 592, offsets: 0, consumer: 256, flags: 288, lineCount: 560, fd: 588 };
const INPUT = 1 << 2;
const OPTIONS = new Map([
  ['active-low', 1 << 1],
  ['pull-up', 1 << 8],
  ['pull-down', 1 << 9],
]);
const O_RDWR = 2;
const O_CLOEXEC = 0o2000000;

const CAUSES: Record<string, string> = {
  ENOENT: 'this computer has no such GPIO chip; "gpiodetect" lists them',
  EACCES: 'permission denied; join the group "gpio"',
  EBUSY: 'another program or a driver is using that line',
  EINVAL: 'the chip has no such line ("gpioinfo" lists them), or Linux is older than 5.10',
  ENODEV: 'the chip has gone',
};

export interface GpioInput {
  isOn(): boolean;
  close(): void;
}

const refuse = (kind: 'input' | 'device', message: string): SpectrabenchError =>
  new SpectrabenchError(kind, message, { field: 'switch' });

function parse(spec: string): { chip: string; line: number; flags: number } {
  const [place, ...options] = spec.toLowerCase().replace(/\s/g, '').split(',');
  const [, chip = '0', line] = /^gpio:(?:(?:gpiochip)?(\d{1,4}):)?(\d{1,5})$/.exec(place) ?? [];
  if (!line || !options.every((option) => OPTIONS.has(option))) {
    const form = `gpio:LINE or gpio:CHIP:LINE, then any of ,${[...OPTIONS.keys()].join(' ,')}`;
    throw refuse('input', `"${spec}" is not a switch. Write ${form}`);
  }
  if (options.includes('pull-up') && options.includes('pull-down')) {
    throw refuse('input', `${spec}: a line is pulled either up or down`);
  }
  const flags = options.reduce((all, option) => all | OPTIONS.get(option)!, INPUT);
  return { chip: `/dev/gpiochip${Number(chip)}`, line: Number(line), flags };
}

/** Claims the line as an input. It is never driven. */
export function openGpioInput(spec: string): GpioInput {
  const { chip, line, flags } = parse(spec);
  if (process.platform !== 'linux') throw refuse('device', 'GPIO lines are read only on Linux');
  const libc = koffi.load(null);
  const open = libc.func('int open(str, int)');
  const ioctl = libc.func('int ioctl(int, unsigned long, _Inout_ void *)');
  const close = libc.func('int close(int)');
  const checked = (result: number): number => {
    if (result >= 0) return result;
    const code = getSystemErrorName(-koffi.errno());
    throw refuse('device', `Line ${line} of ${chip} cannot be read: ${CAUSES[code] ?? code}`);
  };

  const request = Buffer.alloc(REQUEST.bytes);
  request.writeUInt32LE(line, REQUEST.offsets);
  request.write('spectrabench', REQUEST.consumer);
  request.writeUInt32LE(flags, REQUEST.flags);
  request.writeUInt32LE(1, REQUEST.lineCount);
  const chipFile = checked(open(chip, O_RDWR | O_CLOEXEC));
  try {
    checked(ioctl(chipFile, GET_LINE, request));
  } finally {
    close(chipFile);
  }
  const lineFile = request.readInt32LE(REQUEST.fd);
  return {
    isOn() {
      const bitsAndMask = BigUint64Array.of(0n, 1n);
      checked(ioctl(lineFile, GET_VALUES, bitsAndMask));
      return bitsAndMask[0] === 1n;
    },
    close: () => void close(lineFile),
  };
}
