/** A packet of the sensor board, padded to 76 bytes, with a new attitude and position. */
export function boardPacket(timeMs: number, latitude = -33.5, quaternion = [1, 0, 0, 0]) {
  const [packet, date] = [Buffer.alloc(76), new Date(timeMs)];
  packet.set([0x2a, 1, 1, 0, 1]);
  packet.writeUInt16LE(date.getUTCFullYear(), 6);
  packet.set([date.getUTCMonth() + 1, date.getUTCDate(), date.getUTCHours()], 8);
  packet.set([date.getUTCMinutes(), date.getUTCSeconds()], 11);
  packet.writeUInt16LE(date.getUTCMilliseconds(), 14);
  packet[34] = 0b11_10_01_00;
  quaternion.forEach((value, at) => packet.writeFloatLE(value, 36 + 4 * at));
  [latitude * 1e7, 151.2e7, 121_345].forEach((value, at) =>
    packet.writeInt32LE(Math.round(value), 56 + 4 * at),
  );
  [packet[68], packet[72]] = [12, 0x0a];
  return packet;
}

export function sentence(body: string) {
  const sum = Buffer.from(body).reduce((a, b) => a ^ b);
  return `$${body}*${sum.toString(16).toUpperCase().padStart(2, '0')}\r\n`;
}
