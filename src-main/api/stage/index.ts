import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { listStages, openStage, stageOptionsSchema } from '../../camera/stage/open.js';
import {
  positionSchema,
  speedSchema,
  type Stage,
  type StageInfo,
  type StageStatus,
} from '../../camera/stage/stage.js';
import { scanSchema, scanWithStage } from '../../capture/scanning/scan.js';
import { CaptureSession } from '../../capture/session.js';
import { messageOf, SpectrabenchError } from '../../platform/errors.js';
import { recordInput } from '../capture/inputs.js';
import { type Command, type CommandContext, defineCommand, type Service } from '../define.js';

const STATUS_INTERVAL_MS = 200;

const nothing = z.object({});
const speed = speedSchema.optional();

/** The engine's one stage. */
class OpenStage implements Service {
  stage: Stage | undefined;

  busyReason(): string | undefined {
    return this.stage?.isMoving ? 'The stage is moving' : undefined;
  }

  async dispose(): Promise<void> {
    const { stage } = this;
    this.stage = undefined;
    await stage?.close();
  }
}

const onStage = <Schema extends z.ZodType, Result>(
  input: Schema,
  run: (stage: Stage, input: z.output<Schema>, task: CommandContext) => Promise<Result>,
): Command<Schema, Result, never> =>
  defineCommand({
    kind: 'call',
    input,
    run(value, context: CommandContext) {
      const { stage } = context.service(OpenStage);
      if (!stage) throw new SpectrabenchError('usage', 'No stage is connected: connect one first');
      return run(stage, value, context);
    },
  });

interface StageReport {
  readonly info?: StageInfo;
  readonly status?: StageStatus;
  /** Why there is no status. */
  readonly problem?: string;
}

async function reportOf(stage: Stage | undefined): Promise<StageReport> {
  try {
    return { info: stage?.info, status: await stage?.status() };
  } catch (error) {
    return { info: stage?.info, problem: messageOf(error) };
  }
}

/** A motion answers when it has ended. It stops if its caller cancels or disconnects. */
export const commands = {
  list: defineCommand({ kind: 'call', input: nothing, run: listStages }),

  open: defineCommand({
    kind: 'call',
    input: stageOptionsSchema.extend({ stage: z.string().min(1).max(4096) }),
    async run({ stage: spec, ...options }, { service }) {
      const holder = service(OpenStage);
      await holder.dispose();
      const stage = await openStage(spec, { ...options, twin: service(CaptureSession) });
      // Another may have been opened meanwhile.
      await holder.dispose();
      holder.stage = stage;
      return { ...stage.info, ...(await stage.status()) };
    },
  }),
  close: defineCommand({
    kind: 'call',
    input: nothing,
    run: (_input, { service }) => service(OpenStage).dispose(),
  }),

  status: defineCommand({
    kind: 'stream',
    input: nothing,
    async run(_input, { service, publish, signal }: CommandContext<StageReport>) {
      for (let told = ''; !signal.aborted; await sleep(STATUS_INTERVAL_MS)) {
        const report = await reportOf(service(OpenStage).stage);
        if (told !== (told = JSON.stringify(report))) publish(report);
      }
    },
  }),

  move: onStage(z.object({ toMm: positionSchema, speed }), (stage, { toMm, speed }, task) =>
    stage.moveTo(toMm, { ...task, speed }),
  ),
  jog: onStage(z.object({ byMm: positionSchema, speed }), (stage, { byMm, speed }, task) =>
    stage.jog(byMm, { ...task, speed }),
  ),
  home: onStage(nothing, (stage, _input, task) => stage.home(task)),
  unlock: onStage(nothing, (stage) => stage.unlock()),
  stop: onStage(nothing, (stage) => stage.stop()),
  scan: onStage(
    recordInput
      .omit({ lines: true, seconds: true, preTriggerSeconds: true })
      .extend(scanSchema.shape),
    (stage, request, task) => scanWithStage(task.service(CaptureSession), stage, request, task),
  ),
};
