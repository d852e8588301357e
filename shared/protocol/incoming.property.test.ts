import { expect, test } from "bun:test";
import { encode } from "@msgpack/msgpack";
import * as fc from "fast-check";
import { Cursor, DecodeError } from "../codec/cursor.ts";
import { value } from "../testing/support/messages.ts";
import { readMetadata, readRun } from "./incoming.ts";

/** A map with these fields and one from a future release, in any order. */
const inAnyOrder = (fields) =>
  fc.record({ ...fields, future: fc.constant({ start: [1, { name: "x" }] }) }).chain((map) => {
    const entries = Object.entries(map);
    return fc.shuffledSubarray(entries, { minLength: entries.length }).map(Object.fromEntries);
  });

const span = inAnyOrder({ start: fc.nat(), end: fc.nat() });
const text = fc.string().map((it) => value("String", it));
const flag = fc.tuple(inAnyOrder({ item: fc.constantFrom("a", "b", "é"), span }), fc.option(text));
const run = inAnyOrder({
  name: fc.string(),
  call: inAnyOrder({ head: span, positional: fc.array(text), named: fc.array(flag) }),
  input: fc.record({ Value: fc.tuple(text, fc.option(fc.record({ content_type: fc.string() }))) }),
});

const read = (message) => readRun(Cursor.over(encode(message)));
const toSpan = ({ start, end }) => ({ start, end });

test("a call is read the same whatever the order of its fields, and unknown fields are skipped", () => {
  fc.assert(
    fc.property(run, (sent) => {
      const { name, head, positional, flags, input } = read(sent);
      expect([name, head]).toEqual([sent.name, toSpan(sent.call.head)]);
      expect(positional.map((item) => item.plain())).toEqual(sent.call.positional);
      expect([input.value.fork().plain(), readMetadata(input).plain()]).toEqual(sent.input.Value);

      // Later entries of a Map win, so reversing the flags keeps the first of each name.
      const expected = sent.call.named.toReversed().map(([{ item, span }, value]) => [item, [toSpan(span), value]]);
      const actual = [...flags].map(([item, { span, value }]) => [item, [span, value?.plain() ?? null]]);
      expect(new Map(actual)).toEqual(new Map(expected));
    }),
  );
});

test("a call that lacks a field is rejected", () => {
  const field = fc.constantFrom("name", "call", "input", "head", "positional", "named", "start", "end");
  fc.assert(
    fc.property(run, field, (sent, missing) => {
      for (const map of [sent.call.head, sent.call, sent]) delete map[missing];
      expect(() => read(sent)).toThrow(DecodeError);
    }),
  );
});
