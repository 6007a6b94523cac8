// The driver against Aravis's own test client, on Aravis's simulated camera over loopback.
import { allocateFrame } from '../../src-main/camera/camera.js';
import { openCamera } from '../../src-main/camera/registry.js';
import {
  frameBytes,
  PIXEL_FORMATS,
  unpackFrame,
} from '../../src-main/camera/drivers/sensor/pixels.js';
import { reopenOnThreads } from '../../src-main/camera/testing/reopen.js';
import { median } from '../../src-main/numerics/statistics.js';
import {
  allowGige,
  FAKE_GIGE_CAMERA,
  FakeGigeCamera,
  inNamespace,
  isInNamespace,
  NAMESPACE_PROGRAMS,
} from '../../test-support/gige.js';
import { unmet } from '../../test-support/outside.js';
import { bestSeconds, rounded, runProgram, type Suite } from '../harness.js';

const CLIENT = 'arv-camera-test-0.8';
const SIZE = { rows: 1024, columns: 224 };
/** The most that the simulated camera can be asked for. */
const RATE = 1000;
const PACKET_SIZES = [1500, 8192];
const TARGET = 0.9;
const OPENINGS = 20;
/** The allocator keeps a few megabytes of the threads that have ended. */
const MEMORY_JITTER = 1.1;

type Rates = { packetSize: number; ours: number; theirs: number }[];

/** Whole frames a second, after a second to settle. It leaves the camera set for the client. */
async function ourRate(packetSize: number, seconds: number): Promise<number> {
  const camera = await openCamera('genicam:127.0.0.1', {
    driverOptions: { packetSize },
    settingsFile: { win_resolution: [SIZE.rows, SIZE.columns], pixel_format: 'Mono16' },
  });
  await camera.configure({ lineRate: RATE });
  const frame = allocateFrame(camera.format);
  await camera.start();
  const startMs = performance.now() + 1000;
  let whole = 0;
  while (performance.now() < startMs + 1000 * seconds) {
    if ((await camera.grab(frame, 100))?.complete && performance.now() > startMs) whole++;
  }
  await camera.close();
  return whole / seconds;
}

/** The client is given the better of its two sockets, and of its own two buffer sizes. */
const CLIENT_SETUPS = [[], ['--no-packet-socket', '--auto']];

function clientRate(packetSize: number, seconds: number, flags: string[]): number {
  const { stdout } = runProgram(CLIENT, [
    ...['--name=127.0.0.1', `--frequency=${RATE}`, `--duration=${seconds + 1}`],
    ...[`--gv-packet-size=${packetSize}`, '--packet-size-adjustment=never', ...flags],
  ]);
  const counts = [...stdout.matchAll(/^\s*(\d+) frames?\/s/gm)].slice(1, seconds + 1);
  return counts.reduce((sum, [, count]) => sum + Number(count), 0) / counts.length;
}

async function measure(seconds: number): Promise<Rates> {
  allowGige();
  const fake = await FakeGigeCamera.start();
  try {
    const rates: Rates = [];
    for (const packetSize of PACKET_SIZES) {
      // The two take turns, and each keeps its better run.
      let [ours, theirs] = [0, 0];
      for (const flags of CLIENT_SETUPS) {
        ours = Math.max(ours, await ourRate(packetSize, seconds));
        theirs = Math.max(theirs, clientRate(packetSize, seconds, flags));
      }
      rates.push({ packetSize, ours, theirs });
    }
    return rates;
  } finally {
    await fake.stop();
  }
}

const suite: Suite = async ({ quick, report }) => {
  const pixels = new Uint16Array(SIZE.rows * SIZE.columns);
  for (const [name, layout] of Object.entries(PIXEL_FORMATS).filter(([, { packing }]) => packing)) {
    const bytes = new Uint8Array(frameBytes(SIZE, layout)).fill(0xa5);
    const seconds = await bestSeconds(200, () => unpackFrame(bytes, SIZE, layout, 0, pixels));
    report({ work: `Unpack ${name}, 1024 x 224`, ours: `${rounded(1 / seconds)} frames/s` });
  }
  const missing = unmet({ programs: [...NAMESPACE_PROGRAMS, FAKE_GIGE_CAMERA, CLIENT] });
  if (missing) return report({ work: 'GigE Vision', ours: missing });
  const { threads, megabytes } = await reopenOnThreads('genicam:Fake_1', OPENINGS, {
    SPECTRABENCH_GENICAM: 'fake',
  });
  const [early, late] = [megabytes.slice(0, 5), megabytes.slice(-5)].map(median);
  report({
    work: `a GenICam camera opened ${OPENINGS} times in one process`,
    ours: `${threads.at(-1)} threads and ${rounded(late)} MB after the last five`,
    against: `${threads[0]} and ${rounded(early)} MB after the first five`,
    ratio: late / early,
    target: 'no growth',
    met: threads.at(-1) === threads[0] && late < MEMORY_JITTER * early,
  });
  const again = [process.execPath, '--import', 'tsx', import.meta.filename, quick ? '1' : '6'];
  const rates = JSON.parse(runProgram(...inNamespace(again)).stdout) as Rates;
  for (const { packetSize, ours, theirs } of rates) {
    report({
      work: `GigE Vision, 1024 x 224 Mono16, packets of ${packetSize} bytes`,
      ours: `${rounded(ours)} whole frames/s`,
      against: `${CLIENT}: ${rounded(theirs)}`,
      ratio: ours / theirs,
      target: `at least ${TARGET} x`,
      met: ours >= TARGET * theirs,
    });
  }
};

export default suite;

if (isInNamespace() && process.argv[1] === import.meta.filename)
  console.log(JSON.stringify(await measure(Number(process.argv[2]))));
