import { type CubeHeader, INTERLEAVES } from '../../cube/header.js';
import type { TaskOptions } from '../../platform/task.js';
import { badFile, defined, type OpenedFile, type OpenOptions, ownAxes } from '../format.js';
import { dtypeInMemory } from '../raw/encoding.js';
import { withStore } from '../raw/store.js';
import { readSidecar, readWorldFile } from '../sidecars.js';
import { parseNumber } from '../text/numbers.js';
import { parseAuxXml } from './aux-xml.js';
import { readLegend } from './classes.js';
import { type Directory, readDirectories } from './directory.js';
import { NOTES_DOMAIN, parseGdalMetadata, ZERO_IS_A_CLASS } from './gdal-metadata.js';
import { readGeo } from './geo.js';
import { type Plane, readPlanes } from './planes.js';
import { tiffSource } from './source.js';
import { statedImages, unnamedShape, withAxes, withUnlistedPlanes } from './stack.js';

/** The flags of a page that is an overview or a mask. */
const NOT_AN_IMAGE = 0b101;

/** A stack of like pages of one band is a cube; of any other pages only the first is taken. */
async function readStack(
  pages: readonly Directory[],
  { onWarning }: TaskOptions,
): Promise<Plane[]> {
  const planes = await readPlanes(pages[0]);
  const [{ lines, samples, type, bands }] = planes;
  const isStack = planes.length === 1 && bands === 1;
  let taken = 1;
  for (const page of isStack ? pages.slice(1) : []) {
    const [next, ...more] = await readPlanes(page);
    if (
      more.length > 0 ||
      next.bands > 1 ||
      next.lines !== lines ||
      next.samples !== samples ||
      next.type !== type
    )
      continue;
    planes.push(next);
    taken++;
  }
  if (taken < pages.length)
    onWarning?.(
      `${pages[0].store.path} has ${pages.length} pages that do not make one cube; ${taken === 1 ? 'the first was' : `${taken} were`} read`,
    );
  return planes;
}

export const open = (path: string, options: OpenOptions): Promise<OpenedFile> =>
  withStore(path, async (store) => {
    const pages: Directory[] = [];
    for (const page of await readDirectories(store))
      if (!((await page.count('subfileType', 0)) & NOT_AN_IMAGE)) pages.push(page);
    const [first] = pages;
    if (!first) throw badFile(path, 'holds no image');
    const description = (await first.text('description')) ?? '';
    const images = statedImages(description);
    const planes = withUnlistedPlanes(await readStack(pages, options), images, store.size);
    const { lines, samples, bands, type } = planes[0];
    const shape = { lines, samples, bands: bands * planes.length };
    if (images > shape.bands)
      options.onWarning?.(
        `${path} is a stack of ${images} images, of which only ${shape.bands} could be read`,
      );
    if (options.axes && planes.length === 1) throw ownAxes(path);
    // tifffile.imwrite(path, cube) makes a page of each line.
    if (!options.axes && pages.length > 1 && unnamedShape(description)?.[0] === planes.length)
      options.onWarning?.(
        `The ${planes.length} pages of ${path} were taken as bands; if they are lines, give the axes lines,samples,bands`,
      );
    const xml = (await first.text('gdalMetadata')) ?? '';
    // A file of ours holds all that it has, and what lies beside it may be left from an older one.
    const isOurs = xml.includes(NOTES_DOMAIN);
    const auxFile = isOurs ? undefined : await readSidecar(path, ['.aux.xml'], options);
    const aux = parseAuxXml(auxFile?.text ?? '');
    const notes = parseGdalMetadata(xml, aux.items, shape, path, options);
    const geo = await readGeo(first, options);
    const map = aux.map ?? geo.map ?? (isOurs ? undefined : await readWorldFile(path, options));
    const noData = aux.noData ?? (await first.text('gdalNoData'));
    const isForGis = noData === '0' && xml.includes(`name="${ZERO_IS_A_CLASS}"`);
    const ignoreValue = noData && !isForGis ? parseNumber(noData) : undefined;
    const interleave = planes.length > 1 ? 'bsq' : 'bip';
    const header: CubeHeader = defined({
      description: description || undefined,
      ...notes,
      ...shape,
      dtype: dtypeInMemory(type),
      order: INTERLEAVES[interleave],
      ignoreValue: Number.isNaN(ignoreValue) ? undefined : ignoreValue,
      classes:
        notes.classes ?? (shape.bands === 1 ? await readLegend(first, aux, options) : undefined),
      map: map && { ...notes.map, ...map },
      metadata: geo.metadata ? { ...notes.metadata, ...geo.metadata } : notes.metadata,
    });
    const source = tiffSource(header, store, planes, first.bigEndian);
    return {
      format: geo.map ? 'geotiff' : 'tiff',
      files: auxFile ? [path, auxFile.path] : [path],
      interleave: options.axes ? undefined : interleave,
      source: options.axes ? withAxes(source, options.axes) : source,
    };
  });
