/** In the whole model's pixels, from its corner. */
export interface Box {
  readonly left: number;
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
}

/** A part of an elevation model in memory. */
export interface HeightWindow {
  readonly box: Box;
  readonly heights: Float32Array;
  readonly lowest: number;
  readonly highest: number;
  /** The largest steps in height from one pixel to the next. */
  readonly stepAcross: number;
  readonly stepDown: number;
}

export function heightWindow(box: Box, heights: Float32Array): HeightWindow {
  const width = box.right - box.left;
  let [lowest, highest, stepAcross, stepDown] = [Infinity, -Infinity, 0, 0];
  for (let at = 0; at < heights.length; at++) {
    const value = heights[at];
    if (value < lowest) lowest = value;
    if (value > highest) highest = value;
    const across = at % width > 0 ? Math.abs(value - heights[at - 1]) : 0;
    const down = at >= width ? Math.abs(value - heights[at - width]) : 0;
    if (across > stepAcross) stepAcross = across;
    if (down > stepDown) stepDown = down;
  }
  return { box, heights, lowest, highest, stepAcross, stepDown };
}
