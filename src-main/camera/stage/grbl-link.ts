import { SerialPort } from 'serialport';
import { messageOf, SpectrabenchError } from '../../platform/errors.js';

const ANSWER_MS = 5000;
const MAX_LINE_CHARACTERS = 1024;

/** By GRBL 1.1's numbers. Errors from 45 on, and alarms from 10 on, are grblHAL's. */
const ERRORS: Readonly<Record<string, string>> = {
  5: 'homing is switched off in the controller ($22)',
  8: 'it is not at rest',
  9: 'it is locked: home it, or unlock it',
  13: 'its safety door is open',
  15: 'that is outside its travel',
  45: 'a limit switch is pressed',
  46: 'it must be homed first',
  50: 'its emergency stop is pressed, or not wired',
};
const ALARMS: Readonly<Record<string, string>> = {
  1: 'it hit a limit switch',
  2: 'the move is outside its travel',
  3: 'it was reset while moving',
  6: 'homing was interrupted',
  8: 'it did not come off its limit switch',
  9: 'it did not find its limit switch',
  10: 'its emergency stop is pressed, or not wired',
  11: 'it must be homed first',
};

interface Waiter {
  /** Says whether `line` ends the wait. It may throw. */
  readonly take: (line: string) => boolean;
  readonly end: (error?: unknown) => void;
}

/** GRBL 1.1's lines over a serial port. Each command gets `ok` or an error; the rest is pushed. */
export class GrblLink {
  /** The last alarm, in words. */
  alarm: string | undefined;
  readonly #port: SerialPort;
  readonly #name: string;
  readonly #waiters = new Set<Waiter>();
  #failure: SpectrabenchError | undefined;

  constructor(path: string, baudRate: number, name: string) {
    this.#name = name;
    // Dropping DTR on closing would reset an Arduino at the next opening, and lose its position.
    this.#port = new SerialPort({ path, baudRate, hupcl: false, autoOpen: false });
    let rest = '';
    this.#port.on('data', (bytes: Buffer) => {
      const lines = (rest + bytes.toString('latin1')).split('\n');
      rest = lines.pop()!.slice(-MAX_LINE_CHARACTERS);
      for (const line of lines) this.#receive(line.trim());
    });
    for (const event of ['error', 'close']) {
      this.#port.on(event, () => {
        this.#failure ??= this.error('it is not connected: check its cable, and connect again');
        for (const { end } of this.#waiters) end(this.#failure);
      });
    }
  }

  error(problem: string): SpectrabenchError {
    return new SpectrabenchError('device', `${this.#name}: ${problem}`);
  }

  open(): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#port.open((error) =>
        error ? reject(this.error(messageOf(error).replace(/^Error:? /, ''))) : resolve(),
      );
    });
  }

  /** Raises RTS with it, since an ESP32 is held in reset while they differ. Some ports have neither. */
  raiseDtr(): Promise<void> {
    return new Promise((resolve) => this.#port.set({ dtr: true, rts: true }, () => resolve()));
  }

  /** For the real-time commands, which are single bytes that get no answer. */
  send(text: string): void {
    if (this.#failure) throw this.#failure;
    this.#port.write(Buffer.from(text, 'latin1'));
  }

  /** Sends `text`, and gives the first line that `take` accepts. */
  ask(text: string, take: Waiter['take'], patienceMs = ANSWER_MS): Promise<string> {
    return new Promise((resolve, reject) => {
      this.send(text);
      let last = '';
      const waiter: Waiter = {
        take: (line) => take((last = line)),
        end: (error) => {
          clearTimeout(timer);
          this.#waiters.delete(waiter);
          if (error) reject(error);
          else resolve(last);
        },
      };
      const silence =
        'it does not answer as GRBL does: check the port, its baud rate and the power';
      const timer = setTimeout(() => waiter.end(this.error(silence)), patienceMs);
      this.#waiters.add(waiter);
    });
  }

  /** Gives the lines that came before its `ok`. One command at a time. */
  async command(text: string, patienceMs?: number): Promise<string[]> {
    const lines: string[] = [];
    const take = (line: string): boolean => {
      const [, code] = /^error:\s*(.*)/.exec(line) ?? [];
      if (code) throw this.error(`${ERRORS[code] ?? `it refused ${text}`} (GRBL error ${code})`);
      if (isGreeting(line)) throw this.error(this.alarm ?? 'it was reset');
      lines.push(line);
      return line === 'ok';
    };
    await this.ask(`${text}\n`, take, patienceMs);
    return lines;
  }

  close(): Promise<void> {
    return new Promise((resolve) => this.#port.close(() => resolve()));
  }

  #receive(line: string): void {
    const [, code] = /^ALARM:\s*(.*)/.exec(line) ?? [];
    if (code) this.alarm = `${ALARMS[code] ?? 'it raised an alarm'} (GRBL alarm ${code})`;
    for (const { take, end } of this.#waiters) {
      try {
        if (take(line)) end();
      } catch (error) {
        end(error);
      }
    }
  }
}

/** Alarms 8 and 9: in homing, a switch stayed pressed or was never reached. */
export const isSwitchAlarm = (alarm: string): boolean =>
  [ALARMS[8], ALARMS[9]].some((words) => alarm.startsWith(words));

export const isGreeting = (line: string): boolean => /Grbl\w* \d/.test(line);
