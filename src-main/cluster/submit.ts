import { randomBytes } from 'node:crypto';
import { SpectrabenchError } from '../platform/errors.js';
import { makeFolder, removePath } from '../platform/files.js';
import { writeOwnFile } from '../platform/output.js';
import { packagePath } from '../platform/package.js';
import { confinedRoot, permit } from '../platform/root.js';
import { type Campaign, CampaignFolder } from './campaign.js';
import { cancelJobs, queuedJobs, submitJob } from './slurm.js';
import { type SlurmStatus, slurmStatus } from './status.js';

// Within Slurm's usual MaxArraySize of 1001.
const USUAL_MAX_TASKS = 1000;

// Everything that varies arrives as an argument, so nothing of the user's is ever read as shell.
const JOB_SCRIPT = `#!/bin/sh
cd "$1" || exit 1
shift
SPECTRABENCH_THREADS="\${SLURM_CPUS_PER_TASK:-1}" ELECTRON_RUN_AS_NODE=1 exec "$@"
`;

export interface SlurmOptions {
  /** Given to sbatch as they are, such as `--partition=short`. */
  readonly sbatch?: readonly string[];
  /** The largest array to submit; a task then takes several units. */
  readonly maxTasks?: number;
}

function checkOptions({ sbatch = [], maxTasks = 1 }: SlurmOptions): void {
  if (confinedRoot() !== undefined) {
    throw new SpectrabenchError(
      'denied',
      'A host that is confined by --root cannot submit Slurm jobs',
    );
  }
  const stray = sbatch.find((option) => !/^--[a-z]/.test(option) || /^--wrap/.test(option));
  if (stray !== undefined) {
    throw new SpectrabenchError(
      'usage',
      `"${stray}" is not passed to sbatch: write options as --sbatch=--partition=short`,
    );
  }
  if (!Number.isInteger(maxTasks) || maxTasks < 1) {
    throw new SpectrabenchError('usage', `The number of tasks must be 1 or more; got ${maxTasks}`);
  }
}

async function refuseWhileQueued(folder: CampaignFolder): Promise<void> {
  const [job] = await queuedJobs((await folder.read()).jobName);
  if (!job) return;
  throw new SpectrabenchError(
    'input',
    `Slurm job ${job.id} is still working on this output. Wait, or use "spectrabench slurm cancel"`,
  );
}

async function launch(
  folder: CampaignFolder,
  campaign: Omit<Campaign, 'formatVersion'>,
): Promise<void> {
  const { jobName, sbatch, workingFolder, submitted, maxTasks } = campaign;
  await writeOwnFile(folder.at('job.sh'), JOB_SCRIPT);
  await folder.write(campaign);
  const program = [workingFolder, process.execPath, packagePath('bin', 'spectrabench.js'), 'slurm'];
  const submit = (step: string, ...options: string[]): Promise<string> =>
    submitJob(
      [...sbatch, `--job-name=${jobName}`, `--chdir=${folder.path}`, ...options],
      folder.at('job.sh'),
      [...program, step, folder.path],
    );
  // Slurm reads % in a log's path as the start of a pattern.
  const logs = folder.at('logs').replaceAll('%', '%%');
  const tasks = Math.min(submitted.length, maxTasks);
  const arrayJob =
    tasks > 0
      ? await submit('task', `--array=0-${tasks - 1}`, `--output=${logs}/%A_%a.log`)
      : undefined;
  try {
    await folder.write({ ...campaign, arrayJob });
    const after = arrayJob ? [`--dependency=afterany:${arrayJob}`] : [];
    const mergeJob = await submit('merge', ...after, `--output=${logs}/%j_merge.log`);
    await folder.write({ ...campaign, arrayJob, mergeJob });
  } catch (error) {
    if (arrayJob) await cancelJobs([arrayJob]);
    throw error;
  }
}

/** Submits an array over the units, and a merge that waits for it. */
export async function submitCampaign(
  output: string,
  plan: Pick<Campaign, 'kind' | 'work' | 'units'>,
  options: SlurmOptions,
): Promise<SlurmStatus> {
  checkOptions(options);
  if (permit(output).includes('\\')) {
    throw new SpectrabenchError('input', `Slurm cannot log to a path with a backslash: ${output}`);
  }
  const jobName = `spectrabench-${randomBytes(6).toString('hex')}`;
  // Finds out that there is no Slurm before anything is written.
  await queuedJobs(jobName);
  if (plan.kind === 'recipe') await makeFolder(output);
  const folder = await CampaignFolder.of(output);
  if (await folder.exists()) await refuseWhileQueued(folder);
  await removePath(folder.at('outcomes'));
  for (const name of ['outcomes', 'logs']) await makeFolder(folder.at(name));
  const { sbatch = [], maxTasks = USUAL_MAX_TASKS } = options;
  const submitted = [...plan.units.keys()];
  await launch(folder, {
    ...plan,
    jobName,
    sbatch: [...sbatch],
    maxTasks,
    submitted,
    workingFolder: process.cwd(),
  });
  return slurmStatus(output);
}

/** Submits only what failed or never ran, then the merge. New sbatch options follow the old, and so win. */
export async function resubmitSlurm(
  output: string,
  options: SlurmOptions = {},
): Promise<SlurmStatus> {
  checkOptions(options);
  const folder = await CampaignFolder.of(output);
  await refuseWhileQueued(folder);
  const before = await slurmStatus(output);
  if (before.state === 'done') return { ...before, submitted: 0 };
  const [campaign, outcomes] = [await folder.read(), await folder.outcomes()];
  const submitted = [...campaign.units.keys()].filter((unit) => {
    const outcome = outcomes.get(String(unit));
    return !outcome || outcome.error;
  });
  for (const name of [...submitted, 'merge' as const]) await removePath(folder.outcomePath(name));
  const sbatch = [...campaign.sbatch, ...(options.sbatch ?? [])];
  await launch(folder, {
    ...campaign,
    submitted,
    sbatch,
    maxTasks: options.maxTasks ?? campaign.maxTasks,
  });
  return slurmStatus(output);
}
