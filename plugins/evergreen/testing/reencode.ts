/** Encodes MessagePack again with other headers. Nushell uses the narrowest, and accepts any that is wide enough. */
import type { Cursor } from "../../../shared/codec/cursor.ts";

/** A header's marker, and the bytes of the number that follows it. With 0 bytes, the number is added to the marker. */
type Form = readonly [marker: number, bytes: number, min: bigint, max: bigint];

function unsigned(marker: number, ...sizes: readonly number[]): Form[] {
  return sizes.map((bytes, index) => [marker + index, bytes, 0n, 2n ** BigInt(8 * bytes) - 1n]);
}

const SIGNED = [1, 2, 4, 8].map((bytes, index): Form => {
  const limit = 2n ** BigInt(8 * bytes - 1);
  return [0xd0 + index, bytes, -limit, limit - 1n];
});

const FORMS: Readonly<Record<"map" | "array" | "string" | "int", readonly Form[]>> = {
  map: [[0x80, 0, 0n, 15n], ...unsigned(0xde, 2, 4)],
  array: [[0x90, 0, 0n, 15n], ...unsigned(0xdc, 2, 4)],
  string: [[0xa0, 0, 0n, 31n], ...unsigned(0xd9, 1, 2, 4)],
  int: [[0, 0, -32n, 127n], ...unsigned(0xcc, 1, 2, 4, 8), ...SIGNED],
};

/** For each token, `choose` picks one of that many valid headers. The first is the narrowest. */
export function reencode(message: Cursor, choose: (count: number) => number = () => 0): Buffer {
  const cursor = message.fork();
  const bytes: number[] = [];

  function writeHeader(forms: readonly Form[], number: number | bigint): void {
    const valid = forms.filter(([, , min, max]) => min <= number && number <= max);
    const [marker, size] = valid[choose(valid.length)] as Form;
    bytes.push(size === 0 ? marker + Number(number) : marker);
    for (let shift = 8 * (size - 1); shift >= 0; shift -= 8)
      bytes.push(Number((BigInt(number) >> BigInt(shift)) & 0xffn));
  }

  // The tokens are in prefix order, so only their number is needed to find the end.
  for (let left = 1; left > 0; left--) {
    const kind = cursor.peek();
    if (kind === "map" || kind === "array") {
      const count = cursor[kind]();
      writeHeader(FORMS[kind], count);
      left += kind === "map" ? 2 * count : count;
    } else if (kind === "string") {
      const text = cursor.bytes.subarray(cursor.skipString(), cursor.at);
      writeHeader(FORMS.string, text.length);
      bytes.push(...text);
    } else if (kind === "int") writeHeader(FORMS.int, cursor.int());
    else bytes.push(...cursor.take().rest());
  }
  return Buffer.from(bytes);
}
