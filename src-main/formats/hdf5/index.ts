export type { StoredArray } from '../arrays/catalogue.js';
export { type Hdf5Reader, readHdf5 } from './reader.js';
export { editHdf5 } from './edit.js';
export { type Hdf5Writer, type NewAttributes, writeHdf5 } from './writer.js';
