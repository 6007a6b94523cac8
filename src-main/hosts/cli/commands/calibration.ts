import { type Command, InvalidArgumentError } from 'commander';
import type { InputOf } from '../../../api/registry.js';
import { type OutputFlags, parseNumber, parseRange, setAction, withOutput } from '../action.js';
import { addFieldFlags, type IsNamed } from '../field-flags.js';
import { ORIENTATION_HELP } from './capture/flags.js';

type FrameFile = InputOf<'calibration.fit'>['frames'][number];
type Assignment = { column: number; nm: number | null };

interface LampFlags {
  readonly lines?: string;
  readonly range?: [number, number];
  readonly assign?: Assignment[];
  readonly vacuum?: boolean;
}

interface CalibrateFlags extends LampFlags, OutputFlags {
  readonly flat?: string;
  readonly lamp: string;
  readonly dark?: string[];
  readonly stripes?: string;
  readonly sphere?: string[];
  readonly certificate?: string;
  readonly certificateLuminance?: number;
  readonly settings?: string;
  readonly previous?: string;
  readonly orientation?: string;
}

function addAssignment(text: string, earlier: Assignment[] = []): Assignment[] {
  const [column, nm, ...rest] = text.split('=');
  if (nm === undefined || rest.length > 0)
    throw new InvalidArgumentError('PIXEL=NM or PIXEL=none is expected.');
  return [...earlier, { column: parseNumber(column), nm: nm === 'none' ? null : parseNumber(nm) }];
}

const addFile = (file: string, earlier: string[] = []): string[] => [...earlier, file];

/** FILE, FILE@MS or FILE@MS,LUMINANCE. */
function frameFile(role: FrameFile['role'], text: string): FrameFile {
  const [, path = text, exposure, luminance] = /^(.+)@([\d.]*)(?:,([\d.]+))?$/.exec(text) ?? [];
  return {
    role,
    path,
    exposureMs: exposure ? Number(exposure) : undefined,
    luminance: luminance ? Number(luminance) : undefined,
  };
}

const withLampOptions = (command: Command): Command =>
  command
    .option(
      '--range <MIN:MAX>',
      'roughly the wavelengths that the sensor covers, in nm',
      parseRange,
    )
    .option(
      '--assign <PIXEL=NM>',
      "a peak's wavelength, or none to leave it out (repeatable)",
      addAssignment,
    )
    .option('--vacuum', 'give wavelengths in vacuum rather than in air');

const LAMP_HELP = 'element symbols run together, "fluorescent", or a file of wavelengths';

const lampChoices = ({
  lines,
  range,
  assign,
  vacuum,
}: LampFlags): Pick<
  InputOf<'calibration.fit'>,
  'lines' | 'rangeNm' | 'assignments' | 'vacuum'
> => ({
  lines,
  vacuum,
  rangeNm: range,
  assignments: assign,
});

function registerCalibrate(program: Command): void {
  const command = program
    .command('calibrate')
    .description('fit a calibration from saved frames')
    .option('--flat <F>', 'a flat field; without it, the lit rows are found from the lamp')
    .requiredOption('--lamp <L>', 'a frame of a line lamp')
    .option('--lines <LAMP>', LAMP_HELP, 'HgAr');
  withLampOptions(command)
    .option(
      '--dark <FILE[@MS]>',
      'dark frames, with their exposure if the file lacks it (repeatable)',
      addFile,
    )
    .option('--stripes <FILE>', 'a striped target, for keystone')
    .option('--sphere <FILE@[MS],LUM>', 'frames of a sphere at LUM cd/m² (repeatable)', addFile)
    .option('--certificate <CSV>', "the sphere's spectral radiance")
    .option(
      '--certificate-luminance <LUM>',
      'the luminance at which that holds, in cd/m²',
      parseNumber,
    )
    .option('--settings <S>', 'a settings file whose other keys are carried along')
    .option('--orientation <WAY>', ORIENTATION_HELP)
    .option('--previous <C>', 'an earlier calibration, to show drift');
  setAction<CalibrateFlags>(
    withOutput(command, 'folder for settings.json, calibration.nc and report.html', 'DIR'),
    async ({ flags, call }) => {
      const roles = ['dark', 'flat', 'lamp', 'stripes', 'sphere'] as const;
      const result = await call('calibration.fit', {
        ...lampChoices(flags),
        frames: roles.flatMap((role) =>
          [flags[role] ?? []]
            .flat()
            .map((text) => ({ ...frameFile(role, text), orientation: flags.orientation })),
        ),
        certificateFile: flags.certificate,
        certificateLuminance: flags.certificateLuminance,
        settingsFile: flags.settings,
        previousFile: flags.previous,
        folder: flags.output,
        overwrite: flags.force,
      });
      const steps = result.steps.map(
        ({ step, grade, summary }) => `${step.padEnd(11)}${grade}  ${summary}`,
      );
      return {
        json: result,
        text: [
          ...steps,
          `Wrote ${result.settingsFile}, ${result.calibrationFile} and ${result.reportFile}`,
        ].join('\n'),
      };
    },
  );
}

const withTable = (command: Command, what: string): Command =>
  command.option('-o, --output <OUT.csv>', what).option('--force', 'replace an existing output');

function registerWavelengths(program: Command): void {
  const command = program
    .command('wavelengths')
    .description('find the wavelength of each pixel of one lamp spectrum')
    .argument('<SPECTRUM.csv>', 'columns: pixel, counts')
    .option('--lines <LAMP>', LAMP_HELP, 'HgAr');
  setAction<LampFlags & Partial<OutputFlags>>(
    withTable(withLampOptions(command), "write each pixel's wavelength"),
    async ({ args, flags, call }) => {
      const result = await call('calibration.wavelengths', {
        ...lampChoices(flags),
        path: args[0],
        output: flags.output,
        overwrite: flags.force,
      });
      const cell = (value: number | undefined, decimals: number): string =>
        (value?.toFixed(decimals) ?? '').padStart(10);
      const ends = [0, -1].map((end) => result.wavelengthsNm.at(end)?.toFixed(2));
      const text = [
        `${result.grade}: ${result.summary}`,
        `The spectrum runs from ${ends.join(' to ')} nm`,
        '     pixel        nm  residual  status',
        ...result.lines.map(
          ({ pixel, nm, residualNm, status }) =>
            `${cell(pixel, 2)}${cell(nm, 3)}${cell(residualNm, 4)}  ${status}`,
        ),
      ];
      return { json: result, text: text.join('\n') };
    },
  );
}

const numberOrFile = (text: string): number | string =>
  /^-?[\d.]+$/.test(text) ? parseNumber(text) : text;

async function registerSnr(program: Command, isNamed: IsNamed): Promise<void> {
  const command = program
    .command('snr')
    .description("predict a spectrograph's signal-to-noise ratio")
    .option('--radiance <CSV>', 'radiance of a white target (default: smooth sunlight)');
  if (!isNamed('snr')) return;
  const { descriptionsOf } = await import('../../../schema/field.js');
  const { EFFICIENCY_FIELDS, SNR_FIELDS } = await import('../../../schema/snr.js');
  const efficiencies = addFieldFlags(command, descriptionsOf(EFFICIENCY_FIELDS), numberOrFile);
  const settings = addFieldFlags(command, descriptionsOf(SNR_FIELDS));
  type Flags = Partial<OutputFlags> & { radiance?: string };
  setAction<Flags>(withTable(command, 'write the whole table'), async ({ flags, call }) => {
    const result = await call('calibration.snr', {
      ...settings(),
      ...efficiencies(),
      radianceFile: flags.radiance,
      output: flags.output,
      overwrite: flags.force,
    });
    const { wavelengthsNm, snr, signalElectrons } = result;
    const shown = [...snr.keys()].filter((i) => i % Math.ceil(snr.length / 15) === 0);
    const rows = shown.map((i) =>
      [wavelengthsNm[i], snr[i], signalElectrons[i]]
        .map((value) => value.toFixed(1).padStart(11))
        .join(''),
    );
    return { json: result, text: ['         nm        SNR  electrons', ...rows].join('\n') };
  });
}

export async function register(program: Command, isNamed: IsNamed): Promise<void> {
  registerCalibrate(program);
  registerWavelengths(program);
  await registerSnr(program, isNamed);
}
