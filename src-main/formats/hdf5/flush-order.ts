// The library flushes by address, and the superblock last. A kill in between would leave an index that
// points at nodes not yet written, or past the file's stated end. The layout of a node is that of the
// version 1 B-tree in the HDF5 File Format Specification.

export interface HeldWrite {
  readonly position: number;
  readonly bytes: Buffer;
}

/** A node of a chunk index starts so. The next byte is its level, 0 for a leaf. */
export const NODE_START = Buffer.from('TREE\x01', 'latin1');
const ABOVE_ANY_LEVEL = 256;

/** The library joins neighbours into one write. */
function splitAtNodes({ position, bytes }: HeldWrite): HeldWrite[] {
  const pieces: HeldWrite[] = [];
  for (let start = 0, end; start < bytes.length; start = end) {
    const next = bytes.indexOf(NODE_START, start + 1);
    end = next < 0 ? bytes.length : next;
    pieces.push({ position: position + start, bytes: bytes.subarray(start, end) });
  }
  return pieces;
}

/**
 * An order in which a file that only grows is whole after every write: new nodes, the superblock,
 * changed nodes from the root down, and then the arrays' headers. A parent thus knows of a split before
 * its child gives up the entries that moved.
 */
export function inSafeOrder(
  writes: readonly HeldWrite[],
  holdsNode: (position: number) => boolean,
): HeldWrite[] {
  const urgencyOf = ({ position, bytes }: HeldWrite): number => {
    if (position === 0) return ABOVE_ANY_LEVEL;
    if (!NODE_START.equals(bytes.subarray(0, NODE_START.length))) return -1;
    return holdsNode(position) ? bytes[NODE_START.length] : ABOVE_ANY_LEVEL + 1;
  };
  return writes
    .flatMap(splitAtNodes)
    .map((write) => ({ write, urgency: urgencyOf(write) }))
    .sort((a, b) => b.urgency - a.urgency)
    .map(({ write }) => write);
}
