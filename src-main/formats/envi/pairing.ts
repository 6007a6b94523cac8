// Nothing but their names ties a header to its data, so a new pair can break up an old one.
import { basename } from 'node:path';
import { SpectrabenchError } from '../../platform/errors.js';
import { isTaken } from '../../platform/files.js';
import { foldFileName, isSameFile } from '../../platform/identity.js';
import { filesOfCube } from '../open.js';
import { findHeader, findHeaders, stemOf } from './locate.js';

function refuse(problem: string): never {
  const message = `${problem}. Choose another name, or delete those files first.`;
  throw new SpectrabenchError('input', message, { field: 'output' });
}

const dataOf = async (header: string): Promise<string | undefined> =>
  (await filesOfCube(header))[1];

/** Refuses to write a pair after which any data would be read by the wrong header, or by none. */
export async function refuseMispairing(header: string, data: string): Promise<void> {
  const isOurs = (other: string): boolean =>
    foldFileName(basename(other)) === foldFileName(basename(header)) && isSameFile(other, header);
  const oldData = isTaken(header) && (await dataOf(header));
  if (oldData && !isSameFile(oldData, data))
    refuse(`${header} describes ${oldData}, which could not be read once that header was replaced`);
  for (const other of await findHeaders(data)) {
    if (isOurs(other)) continue;
    const isNamedForIt = [data, stemOf(data)].some(
      (stem) => basename(stem) === basename(stemOf(other)),
    );
    if (isNamedForIt || isSameFile((await dataOf(other)) ?? other, data))
      refuse(`${other} would be taken as the header of ${data}, and give wrong values`);
  }
  const namesake = stemOf(header);
  const itsHeader = isTaken(namesake) && (await findHeader(namesake));
  if (itsHeader && !isOurs(itsHeader) && isSameFile((await dataOf(itsHeader)) ?? header, namesake))
    refuse(`${header} would be taken as the header of ${namesake}, in place of ${itsHeader}`);
}
