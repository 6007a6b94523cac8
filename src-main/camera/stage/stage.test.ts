import { join } from 'node:path';
import { SerialPort } from 'serialport';
import { expect, it, onTestFinished, vi } from 'vitest';
import {
  describeWith,
  pseudoTerminal,
  runCli,
  temporaryFolder,
} from '../../../test-support/index.js';
import { confineTo } from '../../platform/root.js';
import { openStage, type OpenStageOptions } from './open.js';

async function controller(...flags: string[]) {
  const script = join(import.meta.dirname, 'testing', 'grbl.py');
  const { path, unplug } = await pseudoTerminal([script, ...flags]);
  return { spec: `grbl:${path}`, unplug };
}

async function opened(flags: string[] = [], options?: OpenStageOptions) {
  const { spec, unplug } = await controller(...flags);
  const stage = await openStage(spec, options);
  onTestFinished(() => stage.close());
  return { stage, unplug };
}

describeWith({ system: 'unix', python: ['pty'] }, 'GRBL over a pseudo-terminal', () => {
  it('reads its limits, moves, jogs and homes', async () => {
    const { stage } = await opened();
    expect(stage.info).toMatchObject({ maxSpeed: 200, acceleration: 4000, stepMm: 1 / 80 });
    expect(await stage.moveTo(-20.003)).toEqual({ positionMm: -20, state: 'idle' });
    expect((await stage.jog(2.5)).positionMm).toBe(-17.5);
    expect((await stage.home()).positionMm).toBe(-1);
  });

  it('drives another axis, and reads work positions in inches', async () => {
    const { stage } = await opened(['inches'], { axis: 'Y' });
    expect(stage.info.maxSpeed).toBe(10);
    expect((await stage.moveTo(-1, { speed: 10 })).positionMm).toBeCloseTo(-1, 2);
  });

  it('refuses what it cannot do, and stays usable', async () => {
    const { stage } = await opened();
    await expect(stage.moveTo(5)).rejects.toThrow('outside its travel (GRBL error 15)');
    await expect(stage.moveTo(-5, { speed: 201 })).rejects.toThrow('at most 200 mm/s');
    await expect(stage.moveTo(NaN)).rejects.toMatchObject({ field: 'toMm' });
    expect((await stage.moveTo(-5)).positionMm).toBe(-5);
  });

  it('stops in mid-move and keeps its position, taking no second move meanwhile', async () => {
    const { stage } = await opened();
    let moving!: Promise<unknown>;
    await new Promise<void>((underWay) => {
      const onProgress = (fraction: number) => fraction > 0 && underWay();
      moving = stage.moveTo(-200, { speed: 1, onProgress }).catch((error) => error);
    });
    await expect(stage.jog(1)).rejects.toThrow('stop it first');
    const stopped = await stage.stop();
    expect(await moving).toMatchObject({ kind: 'cancelled' });
    expect(stopped.positionMm).toBeLessThan(0);
    expect(await stage.status()).toEqual({ positionMm: stopped.positionMm, state: 'idle' });
  });

  it('is locked until homed or unlocked, as it is after a limit switch', async () => {
    const { stage } = await opened(['locked']);
    await expect(stage.jog(-1)).rejects.toThrow('Home it, or unlock it');
    await stage.unlock();
    await expect(stage.moveTo(-260, { speed: 200 })).rejects.toThrow('hit a limit switch');
    expect(await stage.home()).toEqual({ positionMm: -1, state: 'idle' });
  });

  it('can be stopped before homing begins, and while it homes', async () => {
    const { stage } = await opened(['slow']);
    const early = stage.home().catch((error) => error);
    expect(await stage.stop()).toMatchObject({ state: 'idle' });
    const late = stage.home().catch((error) => error);
    while ((await stage.status()).state !== 'homing');
    expect((await stage.stop()).problem).toContain('homing was interrupted');
    expect([await early, await late]).toMatchObject([{ kind: 'cancelled' }, { kind: 'cancelled' }]);
  });

  it('raises DTR for a controller that is silent, and for no other', async () => {
    // A pseudo-terminal has no DTR, so a byte tells the stand-in.
    const set = vi.spyOn(SerialPort.prototype, 'set').mockImplementation(function (
      this: SerialPort,
      { dtr },
      done,
    ) {
      this.write(dtr ? '\x01' : '', () => done?.(null));
    });
    onTestFinished(() => set.mockRestore());
    await opened();
    expect(set).not.toHaveBeenCalled();
    const { stage } = await opened(['hal', 'usb']);
    expect((await stage.moveTo(-5)).positionMm).toBe(-5);
  });

  it.each([
    [[], 'X', /alarm 9\)\. Stock GRBL homes Z first.*HOMING_CYCLE_0 \(1<<X_AXIS\)/],
    [['hal'], 'Y', /homes Z, then X, then Y,.* only Y, set \$44=2, \$45=0, \$46=0$/],
    [['hal', 'x-only'], 'X', /did not find its limit switch \(GRBL alarm 9\)$/],
  ] as const)('explains a failed homing (%j)', async (flags, axis, message) => {
    const { stage } = await opened(['switchless', ...flags], { axis });
    await expect(stage.home()).rejects.toThrow(message);
  });

  it('says so when its cable is pulled in mid-move', async () => {
    const { stage, unplug } = await opened();
    await expect(stage.moveTo(-200, { speed: 1, onBegin: unplug })).rejects.toMatchObject({
      kind: 'device',
    });
  });

  it('refuses GRBL 0.9, a missing port, and a terminal on a confined server', async () => {
    await expect(openStage((await controller('old')).spec)).rejects.toThrow('GRBL 1.1 or later');
    await expect(openStage(`grbl:${temporaryFolder()}/none`)).rejects.toThrow('No such file');
    const { spec } = await controller();
    confineTo(temporaryFolder());
    onTestFinished(() => confineTo(undefined));
    await expect(openStage(spec)).rejects.toMatchObject({ kind: 'denied' });
  });

  it('homes and moves from the command line', async () => {
    const { spec } = await controller('locked');
    const { json } = await runCli(['stage', '--stage', spec, '--home', '--to', '-12.5', '--json']);
    expect(json).toMatchObject({ positionMm: -12.5, state: 'idle', maxSpeed: 200 });
  });
});
