import { writeFileSync } from 'node:fs';
import { generatedPages } from './settings-tables.js';

for (const { path, written, wanted } of await generatedPages()) {
  if (written === wanted) continue;
  writeFileSync(path, wanted);
  console.log(`Wrote ${path}`);
}
