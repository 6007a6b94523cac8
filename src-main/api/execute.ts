import { SpectrabenchError, toSpectrabenchError } from '../platform/errors.js';
import { watchInputs } from '../platform/inputs.js';
import { validate } from '../platform/validate.js';
import type { Command, CommandContext } from './define.js';
import type { CallOptions } from './wire/client.js';

const ignore = (): void => undefined;

const noServices = (): never => {
  throw new SpectrabenchError('internal', 'A command on a worker thread cannot reach a service');
};

export const checkInput = (name: string, command: Command, input: unknown): unknown =>
  validate(command.input, input ?? {}, name);

/**
 * Runs a command on this thread, with an input that has been checked. It cannot write over a file
 * that it reads, unless its host has set another rule.
 */
export async function execute(
  command: Command,
  input: unknown,
  options: CallOptions,
  service: CommandContext['service'] = noServices,
): Promise<unknown> {
  try {
    return await watchInputs('refuse', options, () =>
      command.run(input, {
        signal: options.signal ?? new AbortController().signal,
        onProgress: options.onProgress ?? ignore,
        onWarning: options.onWarning ?? ignore,
        publish: options.onUpdate ?? ignore,
        service,
      }),
    );
  } catch (error) {
    throw toSpectrabenchError(error);
  }
}
