import type { CaptureSession } from '../session.js';
import { squarePixels } from './square-pixels.js';

export interface Preparation {
  /** With `swath`, sets the line rate for square pixels. In the swath's unit, per second. */
  readonly speed?: number;
  readonly swath?: number;
  readonly autoExposure?: boolean;
  /** Takes a white and a dark. */
  readonly references?: boolean;
}

/**
 * Sets an open camera up for a scan, in the order in which one aid depends on another. `ask` has a
 * person do something, and settles when that is done.
 *
 * @example
 * await prepareScan(session, { autoExposure: true, references: true }, (text) => terminal.question(text));
 */
export async function prepareScan(
  session: Pick<CaptureSession, 'camera' | 'configure' | 'autoExpose' | 'takeReference'>,
  { speed, swath, autoExposure, references }: Preparation,
  ask: (request: string) => Promise<unknown>,
): Promise<void> {
  const { line, isTwin, hasShutter } = session.camera;
  const arrange = async (request: string): Promise<void> => void (isTwin || (await ask(request)));
  if (speed && swath) {
    const { lineRate } = squarePixels({ samples: line.samples, swath, speed });
    await session.configure({ lineRate });
  }
  if (!autoExposure && !references) return;
  await arrange('Fill the slit with the white tile');
  if (autoExposure) await session.autoExpose({ onWhiteTile: true });
  if (references) {
    await session.takeReference('white');
    if (!hasShutter) await arrange('Put the cap on');
    await session.takeReference('dark');
  }
  await arrange(`Aim at the scene${hasShutter ? '' : ', with the cap off'}`);
}
