/** What the link needs of Bun and Bun does not promise. If one of these fails after an upgrade, so would a plugin. */
import { describe, expect, test } from "bun:test";
import { closeSync, constants, openSync, readSync, writeSync } from "node:fs";
import { join } from "node:path";
import { runProgram, scratchFolder } from "../testing/nu.ts";
import { BufferedWriter } from "./buffered-writer.ts";
import { sinkOf, sourceOf, threadSink } from "./pipes.ts";
import { tryWrite } from "./print.ts";

/** Both ends wait, as those that Nushell gives do. */
function pipe() {
  const path = join(scratchFolder(), "pipe");
  Bun.spawnSync(["mkfifo", path]);
  const both = openSync(path, constants.O_RDWR);
  const ends = { reader: openSync(path, "r"), writer: openSync(path, "w") };
  closeSync(both);
  return ends;
}

async function readAll(reader, size) {
  const source = sourceOf(reader);
  const got = Buffer.alloc(size);
  for (let at = 0; at < size; ) at += await new Promise((done) => source.readInBackground(got.subarray(at), done));
  return got;
}

describe.if(process.platform !== "win32")("Bun", () => {
  test("puts a byte that was read in the background into our buffer before the event loop turns", () => {
    const { reader, writer } = pipe();
    const byte = new Uint8Array(1);
    sourceOf(reader).readInBackground(byte, () => undefined);
    writeSync(writer, "ab");
    for (let tries = 0; byte[0] === 0 && tries < 10_000; tries++) Bun.sleepSync(1);
    const rest = Buffer.alloc(9);
    expect([byte[0], readSync(reader, rest), rest[0]]).toEqual([97, 1, 98]);
  });

  test("writes what fits before the event loop turns, and says so with no promise", () => {
    const { reader, writer } = pipe();
    expect(sinkOf(writer).write(Buffer.from("abc"), false)).toBeUndefined();
    expect(readSync(reader, Buffer.alloc(9))).toBe(3);
  });

  test("makes a sink's descriptor one that never waits", async () => {
    const script = `import { sinkOf } from ${JSON.stringify(join(import.meta.dir, "pipes.ts"))};
      import { tryWrite } from ${JSON.stringify(join(import.meta.dir, "print.ts"))};
      sinkOf(1);
      console.error(tryWrite(1, new Uint8Array(1e7)) < 1e7);`;
    const { writer } = pipe();
    const child = Bun.spawn([process.execPath, "-e", script], { stdout: writer, stderr: "pipe", timeout: 60_000 });
    expect((await child.stderr.text()).trim()).toContain("true");
  });

  test.each([
    ["its own sink", sinkOf],
    ["a thread", threadSink],
  ])("sends what must wait through %s in order, though its buffer is used again", async (_, sinkFor) => {
    const { reader, writer } = pipe();
    const outlet = new BufferedWriter(sinkFor(writer), () => expect.unreachable());
    const scratch = Buffer.alloc(100_000);
    const sizes = Array.from({ length: 60 }, (_, index) => (index % 3 === 0 ? 100_000 : index));
    for (const [index, size] of sizes.entries()) outlet.write(scratch.fill(index).subarray(0, size));
    const wanted = Buffer.concat(sizes.map((size, index) => Buffer.alloc(size, index)));
    expect(outlet.isFull).toBe(true);
    const [got] = await Promise.all([readAll(reader, wanted.length), outlet.drained()]);
    expect([got.equals(wanted), outlet.bufferedBytes]).toEqual([true, 0]);
  });

  test.each([
    ["before the write", true],
    ["while it waits", false],
  ])("reports a reader that left %s", async (_, leavesFirst) => {
    const { reader, writer } = pipe();
    const sink = sinkOf(writer);
    if (leavesFirst) closeSync(reader);
    const broken = Promise.withResolvers();
    const outlet = new BufferedWriter(sink, () => broken.resolve("broken"));
    outlet.write(new Uint8Array(1e6));
    if (!leavesFirst) closeSync(reader);
    expect([await broken.promise, await outlet.drained()]).toEqual(["broken", undefined]);
    expect(() => tryWrite(writer, Uint8Array.of(1))).toThrow("EPIPE");
  });

  test("really closes a standard descriptor, so that the next file gets its number", async () => {
    const script = 'const fs = require("fs"); fs.closeSync(0); console.log(String(fs.openSync("/dev/null", "r")))';
    expect((await runProgram([process.execPath, "-e", script])).stdout).toBe("0\n");
  });
});
