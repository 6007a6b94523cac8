import { z } from 'zod';
import { CaptureSession } from '../../capture/session.js';
import { recordOnSwitch, type SwitchedRequest } from '../../capture/scanning/switched.js';
import { Watchers } from '../../capture/watchers.js';
import { messageOf, SpectrabenchError } from '../../platform/errors.js';
import { type CommandContext, defineCommand, type Service, untilCancelled } from '../define.js';
import { recordInput } from './inputs.js';

const nothing = z.object({});
const switchedInput = recordInput
  .omit({ output: true, overwrite: true })
  .extend({ switch: z.string().min(1).max(200) });

interface SwitchStatus {
  /** The switch that is armed. */
  readonly switch?: string;
  readonly isOn?: boolean;
  /** The latest warning, or why it is no longer armed. */
  readonly problem?: string;
}

/** The engine's one armed switch, which outlives the window that armed it. */
class ArmedSwitch implements Service {
  readonly watchers = new Watchers<SwitchStatus>();
  status: SwitchStatus = {};
  #armed: { stop: AbortController; ended: Promise<void> } | undefined;

  /** Settles once the switch has been read. */
  arm(session: CaptureSession, request: SwitchedRequest & { switch: string }): Promise<void> {
    if (this.#armed) throw new SpectrabenchError('usage', 'A switch is armed: disarm it first');
    return new Promise((resolve, reject) => {
      const stop = new AbortController();
      const ended = recordOnSwitch(session, request, {
        signal: stop.signal,
        onWarning: (problem) => this.#tell({ ...this.status, problem }),
        onSwitch: (isOn) => {
          const problem = isOn || !this.status.switch ? undefined : this.status.problem;
          this.#tell({ switch: request.switch, isOn, problem });
          resolve();
        },
      })
        .then(
          () => this.#tell({}),
          (error: Error) => {
            this.#tell({ problem: this.status.switch && messageOf(error) });
            reject(error);
          },
        )
        .finally(() => (this.#armed = undefined));
      this.#armed = { stop, ended };
    });
  }

  busyReason(): string | undefined {
    return this.#armed && 'A record switch is armed';
  }

  async dispose(): Promise<void> {
    this.#armed?.stop.abort();
    await this.#armed?.ended;
  }

  #tell(status: SwitchStatus): void {
    this.watchers.tell((this.status = status));
  }
}

export const switchCommands = {
  /** Answers, with the recordings that were made, when it is cancelled. */
  recordOnSwitch: defineCommand({
    kind: 'call',
    input: switchedInput,
    run: (request, context: CommandContext<boolean>) =>
      recordOnSwitch(context.service(CaptureSession), request, {
        ...context,
        onSwitch: context.publish,
      }),
  }),

  /** The same, but it answers at once, and goes on if the caller disconnects. */
  armSwitch: defineCommand({
    kind: 'call',
    input: switchedInput,
    run: (request, { service }) => service(ArmedSwitch).arm(service(CaptureSession), request),
  }),

  /** Ends a recording that the switch began. */
  disarmSwitch: defineCommand({
    kind: 'call',
    input: nothing,
    run: (_input, { service }) => service(ArmedSwitch).dispose(),
  }),

  switchStatus: defineCommand({
    kind: 'stream',
    input: nothing,
    async run(_input, context: CommandContext<SwitchStatus>) {
      const armed = context.service(ArmedSwitch);
      context.publish(armed.status);
      const stopWatching = armed.watchers.add(context.publish);
      await untilCancelled(context);
      stopWatching();
    },
  }),
};
