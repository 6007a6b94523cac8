// Pins what a release promises: `npm run pin`, or `npm run pin -- FOLDER` for another built checkout.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { addPrinted } from '../test-support/released/printed.js';
import { addSettings } from '../test-support/released/settings.js';
import { printSurface, SurfaceBuilder } from '../test-support/released/shape.js';
import { addTypes } from '../test-support/released/types.js';
import { projectFolder } from './run.js';

const project = resolve(process.argv[2] ?? projectFolder);
const { version } = JSON.parse(readFileSync(join(project, 'package.json'), 'utf8'));
const path = join(projectFolder, 'test-support', 'released', `${version}.json`);
if (existsSync(path)) {
  console.error(
    `${version} is pinned already, and a pin is never rewritten. Raise the version first.`,
  );
  process.exit(1);
}

const surface = new SurfaceBuilder();
for (const add of [addPrinted, addSettings, addTypes]) await add(surface, project);
writeFileSync(path, printSurface(surface));
console.log(`Pinned ${Object.keys(surface.entries).length} entries in ${path}`);
