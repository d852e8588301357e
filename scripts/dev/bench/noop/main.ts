/** A plugin that does no work. It shows the time spent in the engine and the pipe, a lower bound for any plugin. */
import { serve } from "nu-evergreen";
import { Writer } from "../../../../shared/codec/writer.ts";
import { defineCommand } from "../../../../shared/declare/declaration.ts";
import { payloadOf } from "../../../../shared/protocol/raw-value.ts";
import { ANY } from "../../../../shared/value/type.ts";

const params = { "--echo": "Return the input value unchanged, instead of a zero for each item" };

const noop = defineCommand(
  { name: "noop", description: "Acknowledge the input, and reply without decoding it", params },
  () => ({
    types: () => [[ANY, ANY]],
    async run(call, { echo }, { kind, value, stream }) {
      const zero = new Writer();
      call.encoder.write(zero, 0, ANY);
      // The last byte is the nil that stands for missing metadata, so it is not copied.
      if (value && echo) return call.replyWithValue(new Writer().copy(value.bytes, value.at, value.end - 1), undefined);
      if (value) {
        const count = payloadOf(value).array();
        const list = call.encoder.writePrefix(new Writer(), "List").array(count);
        for (let left = count; left > 0; left--) list.copy(zero.bytes, 0, zero.length);
        return call.replyWithValue(call.encoder.writeSuffix(list), undefined);
      }
      const output = kind === "ListStream" ? call.replyWithStream("list", undefined) : undefined;
      while (await stream?.waitForItem()) for (; stream?.hasItem; stream.take()) output?.send(zero);
      return output ? call.end() : call.replyWithValue(zero, undefined);
    },
  }),
);

serve({ name: "noop", version: "0.0.0", sleepsWhenIdle: true, commands: [noop] });
