import { join } from 'node:path';
import { z } from 'zod';
import { SpectrabenchError } from '../platform/errors.js';
import { listFolder, readBytes, statPath } from '../platform/files.js';
import { writeOwnFile } from '../platform/output.js';
import { permit } from '../platform/root.js';
import { validate } from '../platform/validate.js';

const FORMAT_VERSION = 1;
const MAX_RECORD_BYTES = 256e6;

const schema = z.object({
  formatVersion: z.literal(FORMAT_VERSION, 'it was written by a later release'),
  kind: z.enum(['recipe', 'spect']),
  /** What every unit shares, and the units: plain data that the kind understands. */
  work: z.unknown(),
  units: z.array(z.unknown()),
  workingFolder: z.string(),
  jobName: z.string().regex(/^[\w-]+$/),
  sbatch: z.array(z.string()),
  maxTasks: z.int().min(1),
  /** The units of the latest submission. Task t takes every `maxTasks`-th, from the t-th. */
  submitted: z.array(z.int().min(0)),
  arrayJob: z.string().optional(),
  mergeJob: z.string().optional(),
});

export type Campaign = z.output<typeof schema>;

/** What a unit, or the merge, leaves behind. A task that is killed leaves nothing. */
export interface Outcome {
  readonly result?: unknown;
  readonly error?: string;
}

/** The folder, on a disk that the nodes share, through which a campaign's jobs talk. */
export class CampaignFolder {
  constructor(readonly path: string) {}

  /** Inside an output folder, and beside an output file. */
  static async of(output: string): Promise<CampaignFolder> {
    const path = permit(output);
    return new CampaignFolder(
      (await statPath(path))?.isDirectory() ? join(path, '.slurm') : `${path}.slurm`,
    );
  }

  at(...parts: string[]): string {
    return join(this.path, ...parts);
  }

  async exists(): Promise<boolean> {
    return (await statPath(this.at('campaign.json'))) !== undefined;
  }

  async read(): Promise<Campaign> {
    if (!(await this.exists())) {
      throw new SpectrabenchError(
        'missing',
        `No Slurm run is recorded in ${this.path}. Name the -o of a --slurm command`,
      );
    }
    return validate(schema, await this.#readJson('campaign.json'), this.at('campaign.json'));
  }

  write(campaign: Omit<Campaign, 'formatVersion'>): Promise<void> {
    return this.#writeJson({ ...campaign, formatVersion: FORMAT_VERSION }, 'campaign.json');
  }

  outcomePath(name: number | 'merge'): string {
    return this.at('outcomes', `${name}.json`);
  }

  writeOutcome(name: number | 'merge', outcome: Outcome): Promise<void> {
    return this.#writeJson(outcome, 'outcomes', `${name}.json`);
  }

  /** By the unit's index, or `merge`. */
  async outcomes(): Promise<Map<string, Outcome>> {
    const found = new Map<string, Outcome>();
    for (const { name } of await listFolder(this.at('outcomes'))) {
      const key = /^(\d+|merge)\.json$/.exec(name)?.[1];
      if (key) found.set(key, (await this.#readJson('outcomes', name)) as Outcome);
    }
    return found;
  }

  async #readJson(...parts: string[]): Promise<unknown> {
    const text = (await readBytes(this.at(...parts), MAX_RECORD_BYTES)).toString();
    try {
      return JSON.parse(text);
    } catch (cause) {
      throw new SpectrabenchError(
        'format',
        `${this.at(...parts)} is damaged. Delete its folder and submit again`,
        { cause },
      );
    }
  }

  #writeJson(value: unknown, ...parts: string[]): Promise<void> {
    return writeOwnFile(this.at(...parts), JSON.stringify(value));
  }
}
