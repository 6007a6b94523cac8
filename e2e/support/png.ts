import { PNG } from 'pngjs';

/** Without the lowest bit of each colour, which is a camera's noise and cannot be seen. */
export function smaller(png: Buffer) {
  const picture = PNG.sync.read(png);
  picture.data.forEach((level, at) => (picture.data[at] = level | 1));
  return PNG.sync.write(picture, { colorType: 2, deflateLevel: 9, deflateStrategy: 0 });
}
