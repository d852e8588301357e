import { expect, test } from "bun:test";
import { encode } from "@msgpack/msgpack";
import * as fc from "fast-check";
import { Framer } from "./framer.ts";

const item = fc.oneof({ arbitrary: fc.nat(255), weight: 50 }, fc.integer(), fc.string(), fc.array(fc.nat(255)));
const message = fc.tuple(fc.array(item, { maxLength: 300, size: "max" }), fc.nat(255)).map((Data) => encode({ Data }));

test("a message with an array of bytes ends where the library ends it, wherever the reads end", () => {
  fc.assert(
    fc.property(fc.array(message), fc.integer({ min: 1, max: 200 }), (messages, size) => {
      const frames = [];
      const framer = new Framer((frame) => frames.push(frame.take().rest().toHex()));
      const bytes = Buffer.concat(messages);
      for (let at = 0; at < bytes.length; at += size) framer.push(bytes.subarray(at, at + size));
      expect(frames).toEqual(messages.map((each) => each.toHex()));
    }),
  );
});
