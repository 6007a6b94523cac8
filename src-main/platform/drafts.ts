// A draft is a hidden file beside its output, named `.NAME.TAG.part`. The tag says which process on
// which computer writes it, so that a later run can tell whether that writer still lives.
import { createHash, randomBytes } from 'node:crypto';
import { readlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { systemCodeOf } from './errors.js';

/** Of the 255 bytes that a name may have, this leaves room for the rest. */
const MAX_NAME_BYTES = 180;
/** Without a computer and a process, it is a draft of the first release. */
const DRAFT_NAME = /^\..+\.((?:[\da-f]{8}_\d+_)?[\da-f]{8})\.part$/s;

const digestOf = (text: string): string =>
  createHash('sha256').update(text).digest('hex').slice(0, 8);

/** Containers may share a host name, yet number their processes apart. */
function processNumbering(): string {
  try {
    return readlinkSync('/proc/self/ns/pid');
  } catch {
    return process.platform;
  }
}

let computer: string | undefined;
const thisComputer = (): string => (computer ??= digestOf(hostname() + processNumbering()));

export const newTag = (): string =>
  `${thisComputer()}_${process.pid}_${randomBytes(4).toString('hex')}`;

/** `.NAME.ENDING` beside `path`. A long name is stood in for by its digest. */
export function hiddenBeside(path: string, ending: string): string {
  const name = basename(path);
  const short = Buffer.byteLength(name) > MAX_NAME_BYTES ? digestOf(name) : name;
  return join(dirname(path), `.${short}.${ending}`);
}

export const draftOf = (path: string, tag: string): string => hiddenBeside(path, `${tag}.part`);

export const tagOfDraft = (name: string): string | undefined => DRAFT_NAME.exec(name)?.[1];

/** `unknown` for a writer on another computer. */
export function writerState(tag: string): 'alive' | 'gone' | 'unknown' {
  const [where, pid] = tag.split('_');
  if (where !== thisComputer()) return 'unknown';
  try {
    process.kill(Number(pid), 0);
    return 'alive';
  } catch (error) {
    return systemCodeOf(error) === 'ESRCH' ? 'gone' : 'alive';
  }
}
