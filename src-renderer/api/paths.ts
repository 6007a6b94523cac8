// Paths belong to the engine's machine, which need not be the window's.
import { about } from './client.js';

const lastSeparator = (path: string): number =>
  Math.max(path.lastIndexOf('/'), path.lastIndexOf(about.pathSeparator));

export const baseName = (path: string): string => path.slice(lastSeparator(path) + 1);

export function folderOf(path: string): string {
  const folder = path.slice(0, lastSeparator(path) + 1);
  const isTop = /^([a-z]:)?[/\\]?$/i.test(folder);
  return isTop ? folder : folder.slice(0, -1);
}

export const stemOf = (path: string): string => baseName(path).replace(/(?<=.)\.[^.]*$/, '');

export const joinPath = (folder: string, name: string): string =>
  folder.endsWith(about.pathSeparator) ? folder + name : folder + about.pathSeparator + name;

/** A place for a file made from `source`: beside it, unless the app keeps it out of sight, as the example. */
export function pathBeside(source: string, name: string): string {
  const isHidden = source.startsWith(joinPath(about.stateFolder, ''));
  return joinPath(isHidden ? about.dataFolder : folderOf(source), name);
}

export const isAbsolutePath = (path: string): boolean => /^([a-z]:)?[/\\]/i.test(path);

/** Whether it is a recipe step's result, which the engine keeps and computes as it is read. */
export const isResult = ({ path }: { path: string }): boolean => path.endsWith('.sbresult');
