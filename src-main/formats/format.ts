import type { Cube } from '../cube/cube.js';
import type { AxisOrder, Interleave, Provenance } from '../cube/header.js';
import type { CubeSource } from '../cube/source.js';
import { SpectrabenchError } from '../platform/errors.js';
import type { OutputOptions } from '../platform/output.js';
import type { TaskOptions } from '../platform/task.js';

export interface OpenOptions extends TaskOptions {
  /** The variable to take from a file that holds several; the NAME of `FILE#NAME`. */
  readonly variable?: string;
  /** What a 2-D array is: an image of one band (the default), or one camera frame. */
  readonly planeAs?: 'image' | 'frame';
  /**
   * What a PNG with a palette gives: its colours (the default, except in our class maps), or its
   * indices as one band. With `labels`, the palette of a PNG or TIFF also gives the classes' colours.
   */
  readonly paletteAs?: 'colours' | 'labels';
  /** What the three axes of a NumPy, HDF5, NetCDF, MATLAB, PAM or TIFF array are, if it does not say. */
  readonly axes?: AxisOrder;
}

export interface WriteOptions extends TaskOptions, OutputOptions {
  readonly interleave?: Interleave;
  /** Replaces the provenance in the cube's header. */
  readonly provenance?: Provenance;
  /** The dataset's name in an HDF5 file. */
  readonly variable?: string;
  /** Deflates a NetCDF or HDF5 file. */
  readonly compress?: boolean;
  /** Gives a NetCDF file the axes (x, y, wavelength), as OpenHSI's `old_style` does. */
  readonly oldStyle?: boolean;
}

export type FormatName =
  | 'envi'
  | 'esri'
  | 'netcdf3'
  | 'netcdf4'
  | 'hdf5'
  | 'tiff'
  | 'geotiff'
  | 'fits'
  | 'pam'
  | 'npy'
  | 'mat5'
  | 'mat73'
  | 'png';

/** What a file says about itself beyond its cube. */
export interface FileFacts {
  readonly format: FormatName;
  /** The file itself, then any that belong to it. */
  readonly files: readonly string[];
  /** Left out where the format has no such notion. */
  readonly interleave?: Interleave;
  readonly variable?: string;
}

export interface OpenedFile extends FileFacts {
  readonly source: CubeSource;
}

export interface VariableChoice {
  readonly name: string;
  readonly shape: readonly number[];
}

export interface FormatReader {
  open(path: string, options: OpenOptions): Promise<OpenedFile>;
  /** For a format that holds several arrays: those that can be opened. */
  variables?(path: string): Promise<VariableChoice[]>;
}

export interface FormatWriter {
  write(cube: Cube, path: string, options: WriteOptions): Promise<void>;
}

/** The error for a file that is damaged or is not what it claims. `problem` follows its name. */
export const badFile = (path: string, problem: string): SpectrabenchError =>
  new SpectrabenchError('format', `${path} ${problem}`);

export const ownAxes = (path: string): SpectrabenchError =>
  new SpectrabenchError('input', `${path} names its own axes, so they cannot be given`, {
    field: 'axes',
  });

/** The object without its undefined fields. */
export const defined = <T extends object>(fields: T): T =>
  Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as T;
