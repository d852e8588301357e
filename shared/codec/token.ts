/**
 * Computes the size of a MessagePack token from its first bytes. A token is a scalar or the header of a container, and
 * its first byte is called the marker.
 */

/** The input is not a valid stream of messages. Nothing after this point can be trusted, so the connection must end. */
export class ProtocolError extends Error {}

export function invalidMessageStart(byte: number): ProtocolError {
  return new ProtocolError(`the byte 0x${byte.toString(16)} starts no message of the protocol`);
}

/**
 * Header sizes for the markers 0xc0 to 0xdf. Zero stands for 0xc1 and the extension types, which Nushell never sends.
 */
const HEADER_SIZES = new Uint8Array([
  1, 0, 1, 1, 2, 3, 5, 0, 0, 0, 5, 9, 2, 3, 5, 9, 2, 3, 5, 9, 0, 0, 0, 0, 0, 2, 3, 5, 3, 5, 3, 5,
]);

export function headerSize(marker: number): number {
  if (marker < 0xc0 || marker >= 0xe0) return 1;
  const size = HEADER_SIZES[marker - 0xc0] as number;
  if (size === 0) throw new ProtocolError(`the byte 0x${marker.toString(16)} is not a supported MessagePack marker`);
  return size;
}

/** Reads a big-endian unsigned integer of `size` bytes. */
export function readUnsigned(bytes: Uint8Array, at: number, size: number): number {
  let value = 0;
  for (let i = 0; i < size; i++) value = value * 256 + (bytes[at + i] as number);
  return value;
}

/** Returns the number of bytes that follow the header of a string or binary value, or zero for any other token. */
export function payloadSize(bytes: Uint8Array, at: number, marker: number): number {
  if (marker < 0xc0) return marker >= 0xa0 ? marker - 0xa0 : 0;
  const hasLengthField = (marker >= 0xd9 && marker <= 0xdb) || (marker >= 0xc4 && marker <= 0xc6);
  return hasLengthField ? readUnsigned(bytes, at + 1, headerSize(marker) - 1) : 0;
}

/** Returns the number of values that follow a container header. A map has two for each entry. */
export function childCount(bytes: Uint8Array, at: number, marker: number): number {
  if (marker < 0xa0) {
    if (marker < 0x80) return 0;
    return marker < 0x90 ? (marker - 0x80) * 2 : marker - 0x90;
  }
  if (marker < 0xdc || marker > 0xdf) return 0;
  return readUnsigned(bytes, at + 1, headerSize(marker) - 1) * (marker >= 0xde ? 2 : 1);
}
