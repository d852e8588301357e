/** What the first bytes of a MessagePack token say of its size. A token is a scalar or a container's header. */

/** The stream is not MessagePack, or not messages, so nothing after this point can be trusted. */
export class ProtocolError extends Error {}

export function invalidMessageStart(byte: number): ProtocolError {
  return new ProtocolError(`the byte 0x${byte.toString(16)} starts no message of the protocol`);
}

/** Bytes before any payload, for the markers 0xc0 to 0xdf. Zero for 0xc1 and the extensions, which are never sent. */
const HEADER_SIZES = new Uint8Array([
  1, 0, 1, 1, 2, 3, 5, 0, 0, 0, 5, 9, 2, 3, 5, 9, 2, 3, 5, 9, 0, 0, 0, 0, 0, 2, 3, 5, 3, 5, 3, 5,
]);

export function headerSize(marker: number): number {
  if (marker < 0xc0 || marker >= 0xe0) return 1;
  const size = HEADER_SIZES[marker - 0xc0] as number;
  if (size === 0) throw new ProtocolError(`the byte 0x${marker.toString(16)} starts no value of the protocol`);
  return size;
}

export function readUnsigned(bytes: Uint8Array, at: number, size: number): number {
  let value = 0;
  for (let i = 0; i < size; i++) value = value * 256 + (bytes[at + i] as number);
  return value;
}

/** The bytes of a string or binary that follow its header. */
export function payloadSize(bytes: Uint8Array, at: number, marker: number): number {
  if (marker < 0xc0) return marker >= 0xa0 ? marker - 0xa0 : 0;
  const hasLengthField = (marker >= 0xd9 && marker <= 0xdb) || (marker >= 0xc4 && marker <= 0xc6);
  return hasLengthField ? readUnsigned(bytes, at + 1, headerSize(marker) - 1) : 0;
}

/** The values that follow a container's header; a map has two for each entry. */
export function childCount(bytes: Uint8Array, at: number, marker: number): number {
  if (marker < 0xa0) {
    if (marker < 0x80) return 0;
    return marker < 0x90 ? (marker - 0x80) * 2 : marker - 0x90;
  }
  if (marker < 0xdc || marker > 0xdf) return 0;
  return readUnsigned(bytes, at + 1, headerSize(marker) - 1) * (marker >= 0xde ? 2 : 1);
}
