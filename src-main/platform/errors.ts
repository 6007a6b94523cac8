import { constants } from 'node:os';

export type ErrorKind =
  | 'usage' // a call or flag that makes no sense
  | 'input' // a value that is out of range or does not fit the others
  | 'format' // a file that is damaged or is not what it claims to be
  | 'shape' // sizes that do not agree
  | 'limit' // past a stated limit of size or nesting
  | 'missing' // a file, key, library or program that is not there
  | 'exists' // an output that would be overwritten
  | 'denied' // no permission, or outside the served folder
  | 'io'
  | 'device'
  | 'cancelled'
  | 'internal';

export interface ErrorDetails {
  /** Dotted path of the setting at fault, so that a form can show the message beside it. */
  readonly field?: string;
  readonly cause?: unknown;
}

/** Every error that Spectrabench raises on purpose. Its message names the cause and the next step. */
export class SpectrabenchError extends Error {
  override readonly name = 'SpectrabenchError';
  readonly kind: ErrorKind;
  readonly field: string | undefined;

  constructor(kind: ErrorKind, message: string, details: ErrorDetails = {}) {
    super(message, { cause: details.cause });
    this.kind = kind;
    this.field = details.field;
  }
}

/** An error as it crosses to another thread or process. */
export interface ErrorReport {
  readonly kind: ErrorKind;
  readonly message: string;
  readonly field?: string;
}

const SYSTEM_ERRORS: Record<string, readonly [ErrorKind, string]> = {
  ENOENT: ['missing', 'does not exist'],
  ENOTDIR: ['missing', 'does not exist: a part of its path is a file'],
  EEXIST: ['exists', 'already exists'],
  EISDIR: ['input', 'is a folder, not a file'],
  EACCES: ['denied', 'may not be used: permission denied'],
  EPERM: ['denied', 'may not be used: permission denied'],
  EROFS: ['denied', 'is on a read-only disk'],
  ENOSPC: ['io', 'could not be written: the disk is full'],
  EDQUOT: ['io', 'could not be written: the disk quota is used up'],
  EFBIG: ['io', 'is larger than this disk allows a file to be'],
  EIO: ['io', 'could not be read or written: the disk reported an error'],
  ELOOP: ['input', 'is a loop of links'],
  ENAMETOOLONG: ['input', 'has too long a name'],
  EILSEQ: ['input', 'has a character in its name that this disk does not allow'],
  EBUSY: ['denied', 'is in use by another program'],
  ETXTBSY: ['denied', 'is in use by another program'],
  EMFILE: ['limit', 'could not be opened: this program has too many files open'],
  ENFILE: ['limit', 'could not be opened: this computer has too many files open'],
  ENODEV: ['io', 'is on a disk that is no longer there'],
  ESTALE: ['io', 'is on a network disk that has lost track of it'],
};

export const messageOf = (error: unknown): string =>
  error instanceof Error ? error.message : String(error);

/** The system's own code, such as ENOSPC, however often the error has been reworded. */
export function systemCodeOf(error: unknown): string | undefined {
  if (error instanceof SpectrabenchError) return systemCodeOf(error.cause);
  const { code, errno } = (error ?? {}) as Partial<NodeJS.ErrnoException>;
  // Node has no name for a few, among them a used-up quota.
  if (code?.startsWith?.('Unknown system error'))
    return Object.entries(constants.errno).find(([, number]) => number === -errno!)?.[0];
  return code;
}

/** Classifies anything thrown. `path` names the file in a system error. */
export function toSpectrabenchError(error: unknown, path?: string): SpectrabenchError {
  if (error instanceof SpectrabenchError) return error;
  const thrown = (error ?? {}) as Partial<NodeJS.ErrnoException>;
  if (thrown.name === 'AbortError') return new SpectrabenchError('cancelled', 'Cancelled');
  const code = systemCodeOf(error) ?? '';
  // So FAT and exFAT, as on a USB stick, refuse a name with a sign such as : or ?.
  const isBadName = code === 'EINVAL' && ['open', 'mkdir'].includes(thrown.syscall ?? '');
  const known = SYSTEM_ERRORS[isBadName ? 'EILSEQ' : code];
  if (!known) return new SpectrabenchError('internal', messageOf(error), { cause: error });
  const subject = path ?? thrown.path ?? 'The file';
  return new SpectrabenchError(known[0], `${subject} ${known[1]}`, { cause: error });
}

export function reportError(error: unknown): ErrorReport {
  const { kind, message, field } = toSpectrabenchError(error);
  return { kind, message, field };
}

export const errorFromReport = ({ kind, message, field }: ErrorReport): SpectrabenchError =>
  new SpectrabenchError(kind, message, { field });

/** Blames the setting `field` for whatever `work` throws. */
export async function about<Result>(field: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (cause) {
    const error = toSpectrabenchError(cause);
    throw new SpectrabenchError(error.kind, error.message, { field: error.field ?? field, cause });
  }
}
