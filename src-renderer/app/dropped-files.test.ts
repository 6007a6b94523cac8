import { expect, it, vi } from 'vitest';
import { withoutCompanions } from './dropped-files.js';

vi.mock('../api/connect.js', () => ({}));

it('opens a header and its data as one cube', () => {
  const dropped = ['a.img', 'a.HDR', 'b.bil', 'b.bil.hdr', 'c', 'c.hdr', 'd.nc'];
  expect(withoutCompanions(dropped)).toEqual(['a.HDR', 'b.bil.hdr', 'c.hdr', 'd.nc']);
});
