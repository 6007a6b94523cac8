import { serveOnThread, type ThreadTask } from '../platform/threads.js';
import { checkInput, execute } from './execute.js';
import { loadCommand } from './registry.js';

const commands = {
  async run({ name, input }: { name: string; input: unknown }, task: ThreadTask): Promise<unknown> {
    const command = await loadCommand(name);
    return execute(command, checkInput(name, command, input), task);
  },
};

export type CommandRunner = typeof commands;

serveOnThread(() => commands);
