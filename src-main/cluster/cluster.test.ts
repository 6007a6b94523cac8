import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import {
  describeWith,
  projectPath,
  referencePath,
  runCli,
  temporaryFolder,
} from '../../test-support/index.js';
import { Cube } from '../cube/cube.js';
import { readTable } from '../formats/table/files.js';
import { writeCube } from '../formats/write.js';
import { Random } from '../numerics/random.js';
import { readMatrix } from '../simulation/spect/matrix-file.js';
import { CampaignFolder } from './campaign.js';
import { SLURM_PROGRAMS, startSlurm } from './testing/one-node.js';

const NAMES = ['plain', `it's "quoted"`, '$(touch planted); `touch planted` %j'];
const RECIPE = {
  format: 'spectrabench-recipe',
  formatVersion: 1,
  steps: [
    { type: 'snv', parameters: {} },
    { type: 'pca', parameters: { components: 2 } },
  ],
};

const KILL_TASK_1 = `if (process.env.SLURM_ARRAY_TASK_ID === '1') {
  require('node:fs/promises').rename = () => process.kill(process.pid, 'SIGKILL');
}`;

async function writeScan(cwd: string, name: string) {
  const random = new Random(name.length);
  const data = new Float32Array(40 * 30 * 12).map(() => random.uniform());
  await writeCube(
    Cube.fromArray(data, { lines: 40, samples: 30, bands: 12 }),
    join(cwd, 'scans', `${name}.hdr`),
    { overwrite: true },
  );
}

async function campaignFolder(names: string[]) {
  const cwd = temporaryFolder();
  for (const name of names) await writeScan(cwd, name);
  writeFileSync(join(cwd, 'recipe.json'), JSON.stringify(RECIPE));
  return cwd;
}

const contents = (folder: string) =>
  Object.fromEntries(
    readdirSync(folder)
      .filter((name) => name !== '.slurm')
      .map((name) => [name, readFileSync(join(folder, name), 'latin1')]),
  );

describeWith({ programs: SLURM_PROGRAMS, root: true, reference: true }, 'on a real Slurm', () => {
  let slurm: Awaited<ReturnType<typeof startSlurm>>;
  beforeAll(async () => void (slurm = await startSlurm()));
  afterAll(() => slurm?.stop());
  const cli = (cwd: string, ...args: string[]) =>
    runCli([...args, '--json'], { cwd, env: slurm.env });

  it('goes on past a bad file, resubmits only that, and equals the local run', async () => {
    const [cwd, out] = [await campaignFolder(NAMES), `on 'the' "cluster" 100%a`];
    writeFileSync(join(cwd, 'scans', 'broken.hdr'), 'ENVI\nsamples = 3\n');
    const first = await cli(
      cwd,
      'run',
      'recipe.json',
      'scans',
      '-o',
      out,
      '--slurm',
      '--max-tasks',
      '2',
    );
    expect([first.status, first.json], first.stderr).toMatchObject([
      1,
      { done: 3, failed: 1, skipped: 0 },
    ]);
    expect(first.json.slurm.failures).toMatchObject([{ unit: join(cwd, 'scans', 'broken.hdr') }]);

    await writeScan(cwd, 'broken');
    const second = await cli(cwd, 'slurm', 'resubmit', out);
    expect([second.status, second.json]).toMatchObject([
      0,
      { done: 4, failed: 0, slurm: { submitted: 1 } },
    ]);
    await cli(cwd, 'run', 'recipe.json', 'scans', '-o', 'local');
    expect(contents(join(cwd, out))).toEqual(contents(join(cwd, 'local')));
    expect(Object.keys(contents(join(cwd, out)))).toContain(`${NAMES[2]}.img`);
    expect(
      readdirSync(cwd, { recursive: true }).filter((name) => String(name).endsWith('planted')),
    ).toEqual([]);
  });

  it('gathers the tables of its tasks, and keeps their reports', async () => {
    const cwd = await campaignFolder(['a', 'bb']);
    const steps = [{ type: 'k-means', parameters: { clusters: 2 } }, { type: 'measure' }];
    writeFileSync(join(cwd, 'recipe.json'), JSON.stringify({ steps }));
    const { json } = await cli(cwd, 'run', 'recipe.json', 'scans', '-o', 'out', '--slurm');
    expect((await readTable(json.table)).texts('scan')).toEqual(['a', 'a', 'bb', 'bb']);
    expect(existsSync(join(cwd, 'out', 'bb.html'))).toBe(true);
  });

  it('gives the local matrix bit for bit after a task is killed as it writes', async () => {
    const [cwd, out] = [temporaryFolder(), `the "big" one's.h5`];
    const simulate = ['simulate', 'spect', referencePath('pymatcal', 'shifts.yml')];
    writeFileSync(join(cwd, 'killer.cjs'), KILL_TASK_1);
    const env = { ...slurm.env, NODE_OPTIONS: `--require=${join(cwd, 'killer.cjs')}` };
    const first = await runCli([...simulate, '-o', out, '--slurm', '--shards', '3', '--json'], {
      cwd,
      env,
    });
    expect([first.status, first.json.slurm]).toMatchObject([
      1,
      { finished: 2, failures: [{ unit: 'Shard 1' }] },
    ]);
    expect(existsSync(join(cwd, out))).toBe(false);

    const second = await cli(cwd, 'slurm', 'resubmit', out);
    const local = await cli(cwd, ...simulate, '-o', 'local.h5');
    expect(second.json).toMatchObject({
      rays: local.json.rays,
      slurm: { state: 'done', submitted: 1 },
    });
    const [merged, whole] = [
      await readMatrix(join(cwd, out)),
      await readMatrix(join(cwd, 'local.h5')),
    ];
    expect(whole.values.some((value) => value > 0)).toBe(true);
    expect(Buffer.from(merged.values.buffer).equals(Buffer.from(whole.values.buffer))).toBe(true);
    expect(existsSync(join(cwd, `${out}.shards`))).toBe(false);
  });

  it('reports, guards and cancels a run that waits', async () => {
    const cwd = await campaignFolder(['one']);
    const submit = () =>
      cli(cwd, 'run', 'recipe.json', 'scans', '-o', 'out', '--detach', '--sbatch=--hold');
    expect((await submit()).json.slurm).toMatchObject({ state: 'waiting', units: 1, finished: 0 });
    expect((await submit()).stderr).toContain('still working on this output');
    expect((await cli(cwd, 'slurm', 'cancel', 'out')).json.slurm.state).toBe('failed');
    expect(await slurm.run('squeue', '--noheader')).toBe('');
    expect((await cli(cwd, 'slurm', 'status', 'out')).json.slurm.failures[0].error).toContain(
      'never ran',
    );
  });
});

it('says that there is no Slurm, and writes nothing', async () => {
  const cwd = await campaignFolder(['one']);
  const { status, stderr } = await runCli(['run', 'recipe.json', 'scans', '-o', 'out', '--slurm'], {
    cwd,
    env: { PATH: '' },
  });
  expect([status, existsSync(join(cwd, 'out'))]).toEqual([1, false]);
  expect(stderr).toContain('login node');
});

it('merges a campaign of format version 1', async () => {
  const folder = temporaryFolder();
  cpSync(projectPath('test-support', 'stored', 'slurm-v1'), folder, { recursive: true });
  expect((await runCli(['slurm', 'merge', folder])).status).toBe(0);
  expect((await new CampaignFolder(folder).outcomes()).get('merge')).toMatchObject({
    result: { done: 1, failed: 1 },
  });
});
