import { GrblLink, isGreeting, isSwitchAlarm } from './grbl-link.js';
import { AXES, type Motor, type StageInfo, type StageStatus } from './stage.js';

const REAL_TIME = { status: '?', cancelJog: '\x85', reset: '\x18' };
/** GRBL's setting numbers. Those from 100 on are for X, with Y and Z after each. */
const SETTINGS = { stepsPerMm: 100, maxMmPerMinute: 110, acceleration: 120, reportsInches: 13 };
/** grblHAL's settings for the axes that home first, second and third: 1 is X, 2 is Y and 4 is Z. */
const HOMING_PHASES = [44, 45, 46];
/** An Arduino restarts when its port is opened, and hears nothing until it has. */
const BOOT_MS = 2500;
const HOMING_MS = 600_000;
/** The work offset is in at least every thirtieth report. */
const MAX_REPORTS = 40;
const MM_PER_INCH = 25.4;

const STATES: Readonly<Record<string, StageStatus['state']>> = {
  Idle: 'idle',
  Jog: 'moving',
  Home: 'homing',
};

/** A controller's setting by its number; NaN if it has none. */
type Settings = (number: number) => number;

/** What a stage with one axis must change, unless its controller is known to home only that one. */
function homingAdvice(axis: number, setting: Settings): string {
  const [name, mask] = [AXES[axis], 2 ** axis];
  const phases = HOMING_PHASES.filter((number) => setting(number) >= 0);
  if (phases.length === 0) {
    return (
      `. Stock GRBL homes Z first, then X and Y, and each needs a switch. If this stage has only ${name}, ` +
      `make HOMING_CYCLE_0 (1<<${name}_AXIS) in GRBL's config.h, remove HOMING_CYCLE_1, and upload it again`
    );
  }
  const homed = phases.flatMap((number) => AXES.filter((_, at) => setting(number) & (2 ** at)));
  if (homed.every((each) => each === name)) return '';
  const wanted = phases.map((number, phase) => `$${number}=${phase === 0 ? mask : 0}`);
  return (
    `. The controller homes ${homed.join(', then ')}, and each needs a switch. ` +
    `If this stage has only ${name}, set ${wanted.join(', ')}`
  );
}

/** Moves are jogs in machine coordinates: only a jog can be stopped without losing the position. */
class GrblMotor implements Motor {
  readonly info: StageInfo;
  readonly #link: GrblLink;
  readonly #axis: number;
  readonly #mmPerUnit: number;
  readonly #homingAdvice: string;
  /** Of work coordinates. GRBL only mentions it now and then. */
  #offset: number | undefined;
  #positionMm = 0;
  #isHoming = false;
  #isHalted = false;

  constructor(link: GrblLink, info: StageInfo, axis: number, setting: Settings) {
    [this.#link, this.info, this.#axis] = [link, info, axis];
    this.#mmPerUnit = setting(SETTINGS.reportsInches) === 1 ? MM_PER_INCH : 1;
    this.#homingAdvice = homingAdvice(axis, setting);
  }

  async read(): Promise<StageStatus> {
    const link = this.#link;
    const locked = (problem: string): StageStatus => ({
      positionMm: this.#positionMm,
      state: 'alarm',
      problem: `${problem}. Home it, or unlock it`,
    });
    for (let attempt = 0; attempt < MAX_REPORTS; attempt++) {
      // It reports nothing while it homes.
      if (this.#isHoming) return { positionMm: this.#positionMm, state: 'homing' };
      // After some alarms it hears nothing but a reset.
      if (link.alarm) return locked(link.alarm);
      const line = await link
        .ask(REAL_TIME.status, (text) => /^(<.*>$|ALARM:)/.test(text))
        .catch((error: unknown) => (this.#isHoming ? '' : Promise.reject(error)));
      const state = this.#take(line);
      if (!state) continue;
      if (state === 'Alarm') return locked('it does not know where it is');
      if (Object.hasOwn(STATES, state))
        return { positionMm: this.#positionMm, state: STATES[state] };
      return locked(`its controller is in the state "${state}"`);
    }
    throw link.error('it does not report its machine position: set $10=1');
  }

  /** Gives the state in a status report, once the position is known. */
  #take(report: string): string | undefined {
    if (!report.startsWith('<')) return undefined;
    const [state, ...fields] = report.slice(1, -1).split('|');
    const coordinate = (name: string): number | undefined => {
      const text = fields.find((field) => field.startsWith(`${name}:`))?.slice(name.length + 1);
      return text === undefined ? undefined : Number(text.split(',')[this.#axis]);
    };
    this.#offset = coordinate('WCO') ?? this.#offset;
    const [machine, work] = [coordinate('MPos'), coordinate('WPos')];
    if (!Number.isFinite(machine ?? work))
      throw this.#link.error(`it reports ${report}; GRBL 1.1 or later is needed`);
    if (machine === undefined && this.#offset === undefined) return undefined;
    this.#positionMm = Number(((machine ?? work! + this.#offset!) * this.#mmPerUnit).toFixed(4));
    return state.split(':')[0];
  }

  async begin(toMm: number, speed: number): Promise<void> {
    const target = `${AXES[this.#axis]}${toMm.toFixed(4)}`;
    await this.#link.command(`$J=G21 G90 G53 ${target} F${(60 * speed).toFixed(3)}`);
  }

  async halt(): Promise<void> {
    this.#isHalted = true;
    this.#link.send(this.#isHoming ? REAL_TIME.reset : REAL_TIME.cancelJog);
  }

  async home(): Promise<void> {
    this.#isHalted = false;
    await this.#recover();
    if (this.#isHalted) return;
    this.#isHoming = true;
    const link = this.#link;
    // An alarm resets the controller, whose greeting may come before its `ok`.
    await link
      .command('$H', HOMING_MS)
      .catch((error: unknown) => link.alarm ?? Promise.reject(error))
      .finally(() => (this.#isHoming = false));
    const { alarm } = link;
    if (alarm) throw link.error(alarm + (isSwitchAlarm(alarm) ? this.#homingAdvice : ''));
  }

  async unlock(): Promise<void> {
    await this.#recover();
    await this.#link.command('$X');
  }

  async #recover(): Promise<void> {
    if ((await this.read()).state === 'alarm') await this.#link.ask(REAL_TIME.reset, isGreeting);
    this.#link.alarm = undefined;
  }

  close(): Promise<void> {
    return this.#link.close();
  }
}

/** Gets a controller to answer, by the gentlest means first: a restart costs its position. */
async function wake(link: GrblLink): Promise<void> {
  const hears = (answer: Promise<string>): Promise<boolean> =>
    answer.then(
      () => true,
      () => false,
    );
  const greets = (): Promise<boolean> => hears(link.ask('', isGreeting, BOOT_MS));
  const reports = (): Promise<boolean> =>
    hears(link.ask(REAL_TIME.status, (line) => line.startsWith('<'), BOOT_MS));
  await greets();
  if (await reports()) return;
  // grblHAL says nothing over USB while DTR is low, as Windows opens the port. It greets when it rises.
  await Promise.all([greets(), link.raiseDtr()]);
  // A controller that was left at a limit is silent until it is reset.
  if (!(await reports())) await link.ask(REAL_TIME.reset, isGreeting);
}

export async function openGrbl(
  path: string,
  axis: (typeof AXES)[number],
  baudRate: number,
): Promise<Motor> {
  const name = `The stage at ${path}`;
  const link = new GrblLink(path, baudRate, name);
  await link.open();
  try {
    await wake(link);
    const lines = await link.command('$$');
    const setting: Settings = (number) =>
      parseFloat(lines.find((line) => line.startsWith(`$${number}=`))?.split('=')[1] ?? '');
    const index = AXES.indexOf(axis);
    const info = {
      spec: `grbl:${path}`,
      name,
      maxSpeed: setting(SETTINGS.maxMmPerMinute + index) / 60,
      acceleration: setting(SETTINGS.acceleration + index),
      stepMm: 1 / setting(SETTINGS.stepsPerMm + index),
    };
    if (!(info.maxSpeed * info.acceleration * info.stepMm > 0))
      throw link.error(`it has no steps, top speed or acceleration for its ${axis} axis`);
    const motor = new GrblMotor(link, info, index, setting);
    await motor.read();
    return motor;
  } catch (error) {
    await link.close();
    throw error;
  }
}
