import { type Command, InvalidArgumentError, Option } from 'commander';
import type { InputOf, ResultOf } from '../../../api/registry.js';
import { AXES, type Axis } from '../../../cube/header.js';
import { describeShape } from '../../../cube/region.js';
import { DTYPES } from '../../../numerics/dtype.js';
import { type OutputFlags, parseInteger, setAction, withOutput } from '../action.js';

type Position = [number, number, number];
type InfoFlags = Omit<InputOf<'cube.info'>, 'path'>;
type ConvertFlags = OutputFlags & Omit<InputOf<'cube.convert'>, 'input'>;

function addPosition(text: string, earlier: Position[] = []): Position[] {
  const indices = text.split(',').map(parseInteger);
  if (indices.length !== 3)
    throw new InvalidArgumentError('Line, sample and band are expected, as in 10,20,5.');
  return [...earlier, indices as Position];
}

function parseSelection(text: string): number | (number | null)[] {
  if (!text.includes(':')) return parseInteger(text);
  const [start, stop, step = null, ...rest] = text
    .split(':')
    .map((part) => (part.trim() === '' ? null : parseInteger(part)));
  if (rest.length > 0 || step === 0)
    throw new InvalidArgumentError('START:STOP:STEP is expected, with a step other than 0.');
  return [start, stop, step];
}

function parseAxes(text: string): Axis[] {
  const names = text.toLowerCase().split(/\s*,\s*/);
  if (names.length === 3 && AXES.every((axis) => names.includes(axis))) return names as Axis[];
  throw new InvalidArgumentError('The words lines, samples and bands are expected, in any order.');
}

const axesOption = (): Option =>
  new Option(
    '--axes <A,B,C>',
    'the axes of an array that does not name them, as in bands,lines,samples',
  ).argParser(parseAxes);

const choiceOption = (flags: string, description: string, choices: readonly string[]): Option =>
  new Option(flags, `${description}: ${choices.join(', ')}`).argParser((text) => {
    if (choices.includes(text.toLowerCase())) return text.toLowerCase();
    throw new InvalidArgumentError(`The choices are ${choices.join(', ')}.`);
  });

const short = (value: number | null | undefined): string =>
  typeof value === 'number' ? String(Number(value.toPrecision(9))) : 'not finite';

function formatInfo(info: ResultOf<'cube.info'>, { at = [] }: InfoFlags): string {
  const { wavelengthsNm: nm, map, provenance } = info;
  const badBands = info.goodBands?.filter((good) => !good).length;
  const rows: [string, string | number | null | undefined | false][] = [
    ['File', info.files.join(', ')],
    ['Format', info.format],
    ['Variable', info.variable],
    ['Size', describeShape(info)],
    [
      'Stored as',
      `${info.dtype}, ${info.interleave?.toUpperCase() ?? `read fastest by ${info.order[0]}`}`,
    ],
    ['Wavelengths', nm ? `${short(nm[0])} to ${short(nm.at(-1))} nm` : 'none'],
    ['Units', info.units],
    ['Scale', info.scale],
    [
      'Gains',
      (info.gains ?? info.offsets) && 'stored values have a gain or an offset for each band',
    ],
    ['Ignore value', info.ignoreValue],
    ['Bad bands', badBands || undefined],
    [
      'Map',
      map &&
        `${map.epsg ? `EPSG:${map.epsg}, ` : ''}corner at ${short(map.transform[0])}, ${short(map.transform[3])}`,
    ],
    ['Recorded', info.startTime && `${info.startTime} to ${info.endTime}`],
    ['Recording', info.recording?.summary],
    ['Lines lost', info.linesLost],
    ['Description', info.description?.replace(/\s+/g, ' ').slice(0, 200)],
    ['Made by', provenance && `${provenance.operation}, Spectrabench ${provenance.version}`],
    ['Sum', info.sum],
    [
      'Range',
      info.sum !== undefined &&
        `${short(info.min)} to ${short(info.max)}, mean ${short(info.mean)}`,
    ],
    ['Not finite', info.nonFinite],
    ['Ignored', info.ignoreValue !== undefined && info.ignored],
    ...at.map((position, index): [string, string] => [
      `At ${position.join(',')}`,
      String(info.values?.[index] ?? 'not finite'),
    ]),
  ];
  return rows
    .filter(([, value]) => value || value === 0)
    .map(([name, value]) => `${name.padEnd(13)} ${value}`)
    .join('\n');
}

export function register(program: Command): void {
  const info = program
    .command('info')
    .description('describe a cube')
    .argument('<FILE>', 'a cube, or FILE#NAME for one of its variables')
    .option('--stats', 'read every value, and give their sum and range as stored')
    .option(
      '--at <L,S,B>',
      'give the stored value at a line, sample and band; may be repeated',
      addPosition,
    )
    .addOption(axesOption());
  setAction<InfoFlags>(info, async ({ args: [path], flags, call }) => {
    const result = await call('cube.info', { ...flags, path });
    return { json: result, text: formatInfo(result, flags) };
  });

  const convert = withOutput(
    program
      .command('convert')
      .description('slice a cube, and change its format, dtype or interleave')
      .argument('<IN>', 'a cube, or FILE#NAME'),
    'the output: .hdr, .nc, .h5, .tif, .fits, .npy, .pam or .png',
  );
  for (const axis of AXES)
    convert.option(
      `--${axis} <a:b:c>`,
      `${axis} from a to before b in steps of c, or one index`,
      parseSelection,
    );
  convert
    .addOption(choiceOption('--dtype <T>', 'the type of the values', DTYPES))
    .addOption(choiceOption('--interleave <I>', 'the order in the file', ['bil', 'bip', 'bsq']))
    .option('--old-style', "NetCDF with the axes (x, y, wavelength), as OpenHSI's old_style")
    .option('--physical', 'apply gains and scale, and turn the ignore value into NaN')
    .option('--compress', 'deflate a NetCDF or HDF5 output')
    .addOption(axesOption());
  setAction<ConvertFlags>(convert, async ({ args: [input], flags, call }) => {
    const result = await call('cube.convert', { ...flags, input, overwrite: flags.force });
    return {
      json: result,
      text: `Wrote ${flags.output}: ${describeShape(result)} of ${result.dtype}`,
    };
  });
}
