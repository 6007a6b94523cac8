import { createInterface, type Interface } from 'node:readline';
import type { InputOf, ResultOf } from '../../../../api/registry.js';
import { parseOrientation } from '../../../../camera/orientation.js';
import { prepareScan } from '../../../../capture/scanning/preparation.js';
import { errorFromReport, SpectrabenchError } from '../../../../platform/errors.js';
import { statPath } from '../../../../platform/files.js';
import type { CliContext, Outcome } from '../../action.js';
import { stageInput } from '../stage.js';
import type { CaptureFlags } from './flags.js';

type Context = CliContext<CaptureFlags>;
type Setup = InputOf<'capture.open'>;
type CameraState = NonNullable<ResultOf<'capture.open'>['camera']>;

const given = <T extends object>(values: T): T =>
  Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined)) as T;

async function presetOf({ flags, call }: Context): Promise<Partial<Setup>> {
  if (flags.preset === undefined) return {};
  const presets = await call('capture.presets', {});
  const found = presets.find(({ name }) => name === flags.preset);
  if (found) return found.setup;
  const known = presets.map(({ name }) => `"${name}"`).join(', ') || 'none';
  throw new SpectrabenchError(
    'missing',
    `There is no preset "${flags.preset}"; the saved ones are: ${known}`,
  );
}

const settingsOf = (flags: CaptureFlags): NonNullable<Setup['settings']> =>
  given({
    orientation: flags.orientation && parseOrientation(flags.orientation),
    lineRate: flags.fps,
    exposureMs: flags.exposure,
    gainDb: flags.gain,
    bitDepth: flags.bitDepth,
    bandRanges: flags.bands,
    crop: flags.crop,
    binRows: flags.bin?.[0],
    binColumns: flags.bin?.[1],
    ...flags.set,
  });

function setupOf(flags: CaptureFlags, preset: Partial<Setup>): Setup {
  const chosen = given({
    camera: flags.camera!,
    settingsFile: flags.settings,
    calibrationFile: flags.calibration,
    level: flags.level,
    sphereLuminance: flags.sphereLuminance,
    bufferMegabytes: flags.buffer,
  });
  const { wavelengths: wavelengthFile, wavelengthPolynomial, driverOption, profile } = flags;
  // A preset's options are those of its own camera's driver.
  const isPresetCamera = (flags.camera ?? preset.camera) === preset.camera;
  return {
    ...preset,
    ...chosen,
    ...((wavelengthFile ?? wavelengthPolynomial) && { wavelengthFile, wavelengthPolynomial }),
    driverOptions: {
      ...(isPresetCamera && preset.driverOptions),
      ...driverOption,
      ...given({ profile }),
    },
    settings: { ...preset.settings, ...settingsOf(flags) },
  };
}

/** A preset's ranges and bins are in the terms of its own orientation. The camera puts them in another's. */
async function reoriented(
  { flags, call }: Context,
  setup: Setup,
  { settings }: Partial<Setup>,
): Promise<Setup> {
  if (!settings || settings.orientation === setup.settings!.orientation) return setup;
  const { camera, driverOptions, settingsFile } = setup;
  await call('capture.open', { camera, driverOptions, settingsFile, settings });
  return { ...setup, settings: await call('capture.configure', { settings: settingsOf(flags) }) };
}

/** Asks the person at the terminal to do something, and waits for Enter. */
class Prompter {
  #terminal: Interface | undefined;
  #lines: AsyncIterator<string> | undefined;

  constructor(readonly signal: AbortSignal) {}

  async ask(request: string): Promise<void> {
    console.error(`${request}, then press Enter`);
    this.#terminal ??= createInterface({ input: process.stdin, signal: this.signal });
    this.#lines ??= this.#terminal[Symbol.asyncIterator]();
    if (!(await this.#lines.next()).done) return;
    if (this.signal.aborted) throw new SpectrabenchError('cancelled', 'Cancelled');
    throw new SpectrabenchError('input', 'This step waits for Enter, but standard input has ended');
  }

  close(): void {
    this.#terminal?.close();
  }
}

function prepare({ flags, call }: Context, camera: CameraState, prompter: Prompter): Promise<void> {
  return prepareScan(
    {
      camera,
      configure: (settings) => call('capture.configure', { settings }),
      autoExpose: (request = {}) => call('capture.autoExpose', request),
      takeReference: (kind) => call('capture.takeReference', { kind }),
    },
    flags,
    (request) => prompter.ask(request),
  );
}

async function followSwitch(
  { call }: Context,
  request: InputOf<'capture.recordOnSwitch'>,
): Promise<Outcome> {
  const { recordings, failures } = await call('capture.recordOnSwitch', request, (isOn) =>
    console.error(`The switch is ${isOn ? 'on' : 'off'}`),
  );
  const total = (key: 'lines' | 'lost'): number =>
    recordings.reduce((sum, recording) => sum + recording[key], 0);
  const [lines, lost] = [total('lines'), total('lost')];
  const paths = recordings.flatMap((recording) => recording.paths);
  return {
    json: { lines, lost, paths, recordings, failures },
    text: [`Recorded ${lines} lines, ${lost} lost`, ...paths].join('\n'),
    failed: failures.length > 0,
  };
}

async function record(context: Context, prompter: Prompter): Promise<Outcome> {
  const { flags, call } = context;
  const { output, lines, seconds, format, prefix, suffix, preview, preTrigger } = flags;
  const isFolder = flags.switch || /[\\/]$/.test(output) || (await statPath(output))?.isDirectory();
  const metadata = flags.metadata
    ? await call('metadata.readTemplate', { path: flags.metadata })
    : undefined;
  if (metadata) await call('metadata.fillRecordings', { isOn: true });
  if (flags.navigation)
    await call('navigation.connect', { source: flags.navigation, baudRate: flags.navigationBaud });
  if (preTrigger && !flags.switch) {
    // Runs the camera until the engine closes.
    call('capture.lines', {}).catch(() => undefined);
    await prompter.ask('Wait for the event');
  }
  const file = {
    ...(isFolder ? { folder: output, format, prefix, suffix } : { output }),
    preview,
    splitLines: flags.split,
    metadata,
    overwrite: flags.force,
  };
  const length = { lines, seconds, preTriggerSeconds: preTrigger };
  if (flags.switch) return followSwitch(context, { ...file, ...length, switch: flags.switch });
  const way = { fromMm: flags.from!, toMm: flags.to!, speed: flags.speed, swathMm: flags.swath };
  const { problem, warnings, fraction, ...result } = flags.stage
    ? await call('stage.scan', { ...file, ...way })
    : await call('capture.record', { ...file, ...length });
  const recorded = `${result.lines} lines at ${result.fps.toFixed(1)} lines/s, ${result.lost} lost`;
  if (!problem) return { json: result, text: [`Recorded ${recorded}`, ...result.paths].join('\n') };
  const kept =
    result.lines > 0 ? `Until then: ${recorded}, in ${result.path}` : 'No line was recorded';
  throw errorFromReport({ ...problem, message: `${problem.message}. ${kept}` });
}

export async function runCapture(context: Context): Promise<Outcome> {
  const { flags, call, warn, signal } = context;
  const preset = await presetOf(context);
  const setup = setupOf(flags, preset);
  if (setup.calibrationFile && setup.level === undefined) {
    warn('Without --level the frames are recorded raw, and the calibration is not used');
  }
  if (/^webcam(:|$)/i.test(setup.camera)) {
    const message =
      'Only the window can reach a webcam: run "spectrabench", and choose it in Capture';
    throw new SpectrabenchError('input', message);
  }
  const prompter = new Prompter(signal);
  try {
    const { camera } = await call('capture.open', await reoriented(context, setup, preset));
    if (flags.stage) await call('stage.open', stageInput(flags));
    if (flags.home && !flags.check) await call('stage.home', {});
    await prepare(context, camera!, prompter);
    if (!flags.check) return await record(context, prompter);
    const items = await call('capture.readyCheck', {
      folder: flags.output,
      lines: flags.lines,
      seconds: flags.seconds,
    });
    const text = items.map(({ verdict, message }) => `${verdict.padEnd(8)}${message}`).join('\n');
    return { json: { items }, text, failed: items.some(({ verdict }) => verdict === 'bad') };
  } finally {
    prompter.close();
  }
}
