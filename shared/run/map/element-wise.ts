/** Runs a function of one value over whatever the pipeline brings: a value, a list, a stream, or cells of those. */

import type { Cursor } from "../../codec/cursor.ts";
import { Writer } from "../../codec/writer.ts";
import { Cancelled } from "../../guard/checkpoint.ts";
import { metadataOf } from "../../protocol/incoming.ts";
import { enterPayload, mismatch, peekKind, readKind } from "../../protocol/raw-value.ts";
import type { Arrival } from "../../session/arrival.ts";
import type { Call } from "../../session/call.ts";
import type { Inbound } from "../../session/stream-reader.ts";
import type { Pipeline } from "../../session/streams.ts";
import { ANY } from "../../value/type.ts";
import type { Rewriter } from "./cell-editor.ts";

/** About the size of an int on the wire. */
const SMALL_VALUE = 48;

export async function liftValue(call: Call, rewriter: Rewriter, value: Cursor, arrival?: Arrival): Promise<void> {
  const kind = peekKind(value);
  if (kind === "Error") throw mismatch(value, "a value");
  const writer = new Writer();
  let cursor = value.fork();
  if (kind === "List") {
    readKind(cursor);
    const after = enterPayload(cursor);
    const count = cursor.array();
    call.encoder.open(writer.expect(Math.max(cursor.end - cursor.at, count * SMALL_VALUE)), "List").array(count);
    let ready = arrival ? 0 : count;
    for (let row = 1; row <= count; row++) {
      if (arrival && row > ready) [cursor, ready] = await arrival.reach(row, cursor);
      rewriter.rewrite(cursor, writer);
      if (call.turn.isUp) await call.turn.next();
    }
    call.encoder.close(writer);
    cursor.skip(after);
  } else rewriter.rewrite(cursor, writer);
  // The metadata lies behind the value.
  call.answerValue(writer, cursor.peek() === "nil" ? undefined : cursor.take().rest());
}

/** As with the built-ins, an item that fails becomes an error value, and the stream goes on. */
export async function liftStream(call: Call, rewriter: Rewriter, items: Inbound, input: Pipeline): Promise<void> {
  const output = call.answerStream("list", metadataOf(input)?.rest());
  const writer = new Writer();
  while (await items.more()) {
    call.turn.begin();
    while (items.hasItem) {
      writer.length = 0;
      try {
        rewriter.rewrite(items.take(), writer);
        output.send(writer);
      } catch (error) {
        if (error instanceof Cancelled) throw error;
        output.send(call.encoder.value(call.explain(error), ANY));
      }
      if (call.turn.isUp) await call.turn.next();
    }
  }
  call.end();
}
