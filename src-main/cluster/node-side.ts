// What the jobs themselves run.
import { toSpectrabenchError } from '../platform/errors.js';
import { sharingListings } from '../platform/folders.js';
import { type TaskOptions, throwIfCancelled } from '../platform/task.js';
import type { Campaign, CampaignFolder, Outcome } from './campaign.js';
import { KINDS } from './kinds.js';

async function attempt(work: () => Promise<Outcome>, task: TaskOptions): Promise<Outcome> {
  try {
    return await work();
  } catch (error) {
    throwIfCancelled(task);
    return { error: toSpectrabenchError(error).message };
  }
}

/** Why a unit has no outcome once its job has left the queue. */
export function lostOutcome(folder: CampaignFolder, campaign: Campaign, unit: number): Outcome {
  const log = `${campaign.arrayJob}_${campaign.submitted.indexOf(unit) % campaign.maxTasks}.log`;
  return { error: `Its task was stopped or never ran; see ${folder.at('logs', log)}` };
}

/** Says whether every unit of the task succeeded. */
export async function runTask(
  folder: CampaignFolder,
  index: number,
  task: TaskOptions,
): Promise<boolean> {
  const { kind, work, units, submitted, maxTasks } = await folder.read();
  const withListings = sharingListings();
  let succeeded = true;
  for (const unit of submitted.filter((_, place) => place % maxTasks === index)) {
    const outcome = await attempt(
      () => withListings(() => KINDS[kind].run(work as never, units[unit] as never, task)),
      task,
    );
    await folder.writeOutcome(unit, outcome);
    if (outcome.error) task.onWarning?.(outcome.error);
    succeeded &&= !outcome.error;
  }
  return succeeded;
}

export async function runMerge(folder: CampaignFolder, task: TaskOptions): Promise<boolean> {
  const [campaign, found] = [await folder.read(), await folder.outcomes()];
  const { kind, work, units } = campaign;
  const outcomes = units.map(
    (_, unit) => found.get(String(unit)) ?? lostOutcome(folder, campaign, unit),
  );
  const merge = async (): Promise<Outcome> => ({
    result: await KINDS[kind].merge(work as never, units as never[], outcomes, task),
  });
  const outcome = await attempt(merge, task);
  await folder.writeOutcome('merge', outcome);
  if (outcome.error) task.onWarning?.(outcome.error);
  return !outcome.error;
}
