import { InvalidArgumentError } from 'commander';
import { readIndexRanges } from '../../../../schema/ranges.js';
import { type OutputFlags, parseInteger, parseNumber } from '../../action.js';
import type { StageFlags } from '../stage.js';

type Ranges = [number, number][];
type Pairs = Record<string, never>;

export interface CaptureFlags extends OutputFlags, StageFlags {
  from?: number;
  to?: number;
  camera?: string;
  preset?: string;
  references?: boolean;
  preTrigger?: number;
  speed?: number;
  swath?: number;
  settings?: string;
  calibration?: string;
  orientation?: string;
  profile?: string;
  wavelengths?: string;
  wavelengthPolynomial?: number[];
  level?: number;
  sphereLuminance?: number;
  lines?: number;
  seconds?: number;
  untilStopped?: boolean;
  switch?: string;
  fps?: number;
  exposure?: number;
  gain?: number;
  autoExposure?: boolean;
  bitDepth?: number;
  bands?: Ranges;
  crop?: Ranges;
  bin?: [number, number];
  set?: Pairs;
  driverOption?: Pairs;
  navigation?: string;
  navigationBaud?: number;
  metadata?: string;
  split?: number;
  buffer?: number;
  format?: 'hdr' | 'nc';
  prefix?: string;
  suffix?: string;
  preview: boolean;
  check?: boolean;
}

export const ORIENTATION_HELP =
  'the way the spectrum runs on the sensor, across or down; add +mirror-slit, +mirror-spectrum or +mirror-both';
export const PROFILE_HELP =
  "how a GenICam camera's make differs: specim-fx, resonon-pika, none or a .yml file (default: by its name)";

export const parseCoefficients = (text: string): number[] =>
  text.split(',').map((term) => parseNumber(term.trim()));

export function parsePositive(text: string): number {
  if (parseNumber(text) > 0) return parseNumber(text);
  throw new InvalidArgumentError('A number above 0 is expected.');
}

export const parseCount = (text: string): number => parsePositive(text) && parseInteger(text);

export function parseRanges(text: string): Ranges {
  const ranges = readIndexRanges(text);
  if (ranges?.length) return ranges;
  throw new InvalidArgumentError('Ranges are written as 0-50,152-180.');
}

export function parseBins(text: string): [number, number] {
  const sides = /^(\d+)(?:x(\d+))?$/i.exec(text);
  if (!sides)
    throw new InvalidArgumentError('Binning is written as 2, or as 2x4 for slit and bands.');
  return [Number(sides[1]), Number(sides[2] ?? sides[1])];
}

/** A value is JSON where it can be read as that, and otherwise text. */
export function addPair(text: string, pairs: Pairs = {}): Pairs {
  const [, key, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (!key) throw new InvalidArgumentError('KEY=VALUE is expected.');
  try {
    return { ...pairs, [key]: JSON.parse(value) as never };
  } catch {
    return { ...pairs, [key]: value as never };
  }
}
