import type { Command } from 'commander';
import { parseInteger, parseNumber, setAction, withOutput } from '../action.js';
import {
  addPair,
  type CaptureFlags,
  ORIENTATION_HELP,
  parseBins,
  parseCoefficients,
  parseCount,
  parsePositive,
  parseRanges,
  PROFILE_HELP,
} from './capture/flags.js';
import { withStage } from './stage.js';

export function register(program: Command): void {
  const cameras = program
    .command('cameras')
    .description('list the cameras that can be opened, and what each driver needs')
    .option('--driver <NAME...>', 'ask only these drivers');
  setAction<{ driver?: string[] }>(cameras, async ({ flags, call }) => {
    const list = await call('capture.cameras', { drivers: flags.driver });
    const found = list.cameras.map(({ spec, name }) => `  ${spec.padEnd(24)} ${name}`);
    const drivers = list.drivers.map(
      ({ usage, title, problem, advice }) =>
        `  ${usage.padEnd(24)} ${title}${problem ? `: ${problem}` : ''}${advice ? `: none was found; ${advice}` : ''}`,
    );
    return { json: list, text: ['Cameras', ...found, 'Drivers', ...drivers].join('\n') };
  });

  const features = program
    .command('camera-features')
    .description("list, read or set a GenICam camera's features")
    .argument('<SPEC>', 'a camera that "cameras" lists')
    .argument('[FEATURE...]', 'NAME to read one, or NAME=VALUE to set it (default: list all)')
    .option('--profile <NAME>', PROFILE_HELP);
  setAction<{ profile?: string }>(features, async (context) =>
    (await import('./capture/features.js')).runFeatures(context),
  );

  const capture = program
    .command('capture')
    .description('record from a camera')
    .option('--camera <SPEC>', 'simulated, replay:FILE, or one that "cameras" lists')
    .option('--preset <NAME>', 'start from a preset that was saved in the window')
    .option('--settings <S>', "the camera's settings file (JSON)")
    .option('--calibration <C>', "the camera's calibration file (NetCDF)")
    .option('--orientation <WAY>', ORIENTATION_HELP)
    .option('--profile <NAME>', PROFILE_HELP)
    .option(
      '--wavelengths <FILE>',
      "the maker's wavelengths: a .wls file, a table or an ENVI header",
    )
    .option(
      '--wavelength-polynomial <C0,C1,...>',
      'nm from a sensor column, the constant first',
      parseCoefficients,
    )
    .option('--level <N>', 'processing level, -1 (raw, the default) to 8', parseInteger)
    .option('--sphere-luminance <CD>', 'in cd/m², for a calibration that lacks it', parsePositive)
    .option('--lines <N>', 'record this many lines', parseCount)
    .option('--seconds <T>', 'record for this long', parsePositive)
    .option('--until-stopped', 'record until Ctrl+C')
    .option('--switch <PIN>', 'record whenever a switch is on, such as gpio:17, until Ctrl+C')
    .option('--fps <F>', 'lines per second', parsePositive)
    .option(
      '--speed <V>',
      'with --swath, sets the rate for square pixels; in the same unit, per second',
      parsePositive,
    )
    .option('--swath <W>', 'the width that the slit sees', parsePositive)
    .option('--exposure <MS>', 'exposure in ms', parsePositive)
    .option('--auto-exposure', 'set the exposure on a white tile first')
    .option('--references', 'take a dark and a white first, and save them beside the scan')
    .option(
      '--pre-trigger <T>',
      'wait for Enter, and begin with the T seconds before it',
      parsePositive,
    )
    .option('--gain <DB>', 'gain in dB', parseNumber)
    .option('--bit-depth <BITS>', 'bits in a pixel', parseCount)
    .option('--bands <RANGES>', 'sensor columns to read, such as 0-50,152-180', parseRanges)
    .option('--crop <RANGE>', 'sensor rows to read, such as 200-500', parseRanges)
    .option('--bin <SLITxBANDS>', 'binning, such as 2x4', parseBins)
    .option('--set <KEY=VALUE>', 'any other setting, or a GenICam feature (repeatable)', addPair)
    .option(
      '--driver-option <KEY=VALUE>',
      'what a driver needs to open, such as rows=256 (repeatable)',
      addPair,
    )
    .option('--navigation <SOURCE>', 'log simulated, board:PORT or nmea:PORT beside the scan')
    .option('--navigation-baud <N>', 'default: 921600 for the board, 9600 for NMEA', parseCount)
    .option('--metadata <TEMPLATE>', 'attributes for the header; time and place are filled in')
    .option('--split <N>', 'start a new, numbered file every N lines', parseCount)
    .option('--buffer <MB>', 'size of the ring buffer (default: 128)', parsePositive)
    .option('--format <EXT>', 'hdr or nc, for a dated name (default: hdr)')
    .option('--prefix <TEXT>', 'put before a dated name')
    .option('--suffix <TEXT>', 'put after a dated name')
    .option('--no-preview', 'write no PNG beside the recording')
    .option('--from <MM>', 'with --stage, where the scan starts', parseNumber)
    .option(
      '--to <MM>',
      'with --stage, where it ends; give --speed in mm/s, --swath in mm, or both',
      parseNumber,
    )
    .option('--check', 'run the ready check instead of recording')
    .hook('preAction', (command) => {
      const { camera, preset, speed, swath, lines, seconds, untilStopped, check } =
        command.opts<CaptureFlags>();
      if (!camera && !preset)
        command.error("error: required option '--camera <SPEC>' not specified");
      const {
        stage,
        from,
        to,
        home,
        preTrigger,
        output,
        switch: pin,
      } = command.opts<CaptureFlags>();
      if (pin && (stage || /\.(hdr|nc)$/i.test(output)))
        command.error('error: --switch records into a folder (-o scans/), without a stage');
      if ((stage ?? from ?? to ?? home) !== undefined) {
        if (!stage || from === undefined || to === undefined || !(speed ?? swath))
          command.error('error: a scan takes --stage, --from, --to, and --speed or --swath');
        if (lines ?? seconds ?? untilStopped ?? preTrigger)
          command.error('error: a scan is as long as --from and --to say');
        return;
      }
      if (!speed !== !swath) command.error('error: --speed and --swath go together');
      if (lines ?? seconds ?? untilStopped ?? pin ?? check) return;
      command.error(
        'error: say how long to record, with --lines, --seconds, --until-stopped or --switch',
      );
    });
  withOutput(withStage(capture), 'a .hdr or .nc file, or a folder/ for a dated name');
  setAction<CaptureFlags>(capture, async (context) =>
    (await import('./capture/run.js')).runCapture(context),
  );
}
