import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openCube } from '../../src-main/formats/index.js';
import { expect, referencePath, test as base } from '../support/index.js';
import { COMMAND_LINE, DOCUMENTS, onWindows, startNode } from './wine.js';

/** A folder on drive C:, and the command line at work in it. */
export class Lab {
  readonly folder = mkdtempSync(join(DOCUMENTS, 'essai '));
  readonly #started: ReturnType<typeof startNode>[] = [];

  path = (...parts: string[]) => join(this.folder, ...parts);

  #node(args: string[], env: object = {}) {
    const home = { SPECTRABENCH_HOME: onWindows(`${this.folder} state`) };
    this.#started.push(startNode(args, this.folder, { ...home, ...env }));
    return this.#started.at(-1)!;
  }

  start = (args: string[], env?: object) => this.#node([COMMAND_LINE, ...args, '--json'], env);

  /** Runs a command that must succeed, and gives its JSON. */
  async run(args: string[], env?: object) {
    const { status, stdout, stderr } = await this.start(args, env).ended;
    expect(status, `${args.join(' ')}: ${stderr}`).toBe(0);
    return JSON.parse(stdout);
  }

  /** Runs a command that must be refused, and gives its message. */
  async refusal(args: string[]) {
    const { status, stderr } = await this.start(args).ended;
    expect(status, `${args.join(' ')}: ${stderr}`).toBe(1);
    return stderr;
  }

  /** Has another program keep a file open, as a viewer or a virus scanner does, until it is killed. */
  async hold(name: string) {
    const source = `require('fs').openSync(process.argv[1]); console.log('open'); setInterval(() => {}, 1e3)`;
    const holder = this.#node(['-e', source, name]);
    await holder.until(() => holder.output().stdout);
    return holder;
  }

  async clear() {
    await Promise.all(this.#started.map((program) => program.kill()));
    rmSync(this.folder, { recursive: true });
  }
}

export const SIZE = { lines: 12, samples: 37, bands: 4 };
export const WAVELENGTHS = [450, 550.5, 650, 750];

/** Counts in which no two are alike, in the order lines, samples, bands. */
export const counts = (first = 1) =>
  Uint16Array.from({ length: SIZE.lines * SIZE.samples * SIZE.bands }, (_, at) => first + 7 * at);

/** Writes an ENVI pair without the product's help, with Windows' line ends. */
export function writeScan(stem: string, values = counts()) {
  const fields = {
    ...SIZE,
    interleave: 'bip',
    'data type': 12,
    'byte order': 0,
    'wavelength units': 'nm',
    wavelength: `{${WAVELENGTHS}}`,
  };
  const lines = Object.entries(fields).map(([key, value]) => `${key} = ${value}\r\n`);
  writeFileSync(`${stem}.hdr`, `ENVI\r\n${lines.join('')}`);
  writeFileSync(`${stem}.img`, values);
}

export const storedCounts = (path: string) =>
  new Uint16Array(new Uint8Array(readFileSync(path)).buffer);

export const test = base.extend<{ lab: Lab }>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  async lab({}, use) {
    const lab = new Lab();
    await use(lab);
    await lab.clear();
  },
});

export const sumOf = (values: ArrayLike<number>) => Array.from(values).reduce((a, b) => a + b);

export const manifest = () =>
  JSON.parse(readFileSync(referencePath('files', 'manifest.json'), 'utf8'));

export const probeFlags = (probes: { line: number; sample: number; band: number }[]) =>
  probes.flatMap(({ line, sample, band }) => ['--at', `${line},${sample},${band}`]);

/** Read on this machine, in the order lines, samples, bands. */
export async function valuesIn(path: string) {
  const cube = await openCube(path);
  return [...(await cube.toArray({ dtype: 'float64', order: 'bip' }).finally(() => cube.close()))];
}
