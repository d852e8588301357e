/**
 * The undocumented behaviour of Bun that `transport/` relies on. If an upgrade breaks a test here, it breaks plugins.
 */
import { dlopen } from "bun:ffi";
import { describe, expect, test } from "bun:test";
import { closeSync, readSync, writeSync } from "node:fs";
import { join } from "node:path";
import { runProgram } from "../testing/nu.ts";
import { BufferedWriter } from "./buffered-writer.ts";
import { createSink, createSource, createThreadSink } from "./pipes.ts";
import { tryWrite } from "./print.ts";

/**
 * An anonymous pipe with two blocking ends, like those that Nushell creates. A named pipe is no substitute, because
 * macOS may not wake a writer that is polling one when the reader closes it.
 */
function openPipe() {
  const library = process.platform === "darwin" ? "/usr/lib/libSystem.B.dylib" : "libc.so.6";
  const ends = new Int32Array(2);
  if (dlopen(library, { pipe: { args: ["ptr"], returns: "i32" } }).symbols.pipe(ends) !== 0) throw new Error("no pipe");
  return { reader: ends[0], writer: ends[1] };
}

async function readAll(reader, size) {
  const source = createSource(reader);
  const received = Buffer.alloc(size);
  for (let at = 0; at < size; ) at += await new Promise((done) => source.readInBackground(received.subarray(at), done));
  return received;
}

describe.if(process.platform !== "win32")("Bun", () => {
  test("puts a byte that was read in the background into our buffer while the event loop is blocked", () => {
    const { reader, writer } = openPipe();
    const byte = new Uint8Array(1);
    createSource(reader).readInBackground(byte, () => undefined);
    writeSync(writer, "ab");
    for (let tries = 0; byte[0] === 0 && tries < 10_000; tries++) Bun.sleepSync(1);
    const rest = Buffer.alloc(9);
    expect([byte[0], readSync(reader, rest), rest[0]]).toEqual([97, 1, 98]);
  });

  test("writes what fits while the event loop is blocked, and returns no promise", () => {
    const { reader, writer } = openPipe();
    expect(createSink(writer).write(Buffer.from("abc"), false)).toBeUndefined();
    expect(readSync(reader, Buffer.alloc(9))).toBe(3);
  });

  test("writes to a blocking pipe directly only as much as is sure to fit", async () => {
    const { reader, writer } = openPipe();
    const sink = createThreadSink(writer, 5);
    expect([sink.write(Buffer.from("abc"), false), sink.write(Buffer.from("de"), false)]).toEqual([
      undefined,
      undefined,
    ]);
    const pending = sink.write(Buffer.from("f"), false);
    expect(pending).toBeInstanceOf(Promise);
    await pending;
    expect((await readAll(reader, 6)).toString()).toBe("abcdef");
  });

  // Bun connects a child process through a socket when it is asked for a "pipe".
  test.each([
    ["pipe", () => openPipe().writer],
    ["socket", () => "pipe"],
  ])("makes a sink's %s non-blocking", async (_, openOutput) => {
    const script = `import { createSink } from ${JSON.stringify(join(import.meta.dir, "pipes.ts"))};
      import { tryWrite } from ${JSON.stringify(join(import.meta.dir, "print.ts"))};
      createSink(1);
      console.error(tryWrite(1, new Uint8Array(1e7)) < 1e7);`;
    const child = Bun.spawn([process.execPath, "-e", script], {
      stdout: openOutput(),
      stderr: "pipe",
      timeout: 60_000,
    });
    expect((await child.stderr.text()).trim()).toContain("true");
  });

  test.each([
    ["its own sink", createSink],
    ["a thread", (writer) => createThreadSink(writer, 512)],
  ])("sends queued writes through %s in order, even if the caller reuses its buffer", async (_, createSink) => {
    const { reader, writer } = openPipe();
    const output = new BufferedWriter(createSink(writer), () => expect.unreachable());
    const scratch = Buffer.alloc(100_000);
    const sizes = Array.from({ length: 60 }, (_, index) => (index % 3 === 0 ? 100_000 : index));
    for (const [index, size] of sizes.entries()) output.write(scratch.fill(index).subarray(0, size));
    const expected = Buffer.concat(sizes.map((size, index) => Buffer.alloc(size, index)));
    expect(output.isFull).toBe(true);
    const [received] = await Promise.all([readAll(reader, expected.length), output.drained()]);
    expect([received.equals(expected), output.bufferedBytes]).toEqual([true, 0]);
  });

  test("keeps small writes in order when they fill the pipe", async () => {
    const { reader, writer } = openPipe();
    const output = new BufferedWriter(createSink(writer), () => expect.unreachable());
    const chunks = Array.from({ length: 5000 }, (_, index) => Buffer.alloc(1 + (index % 500), index));
    for (const chunk of chunks) output.write(chunk);
    const expected = Buffer.concat(chunks);
    expect(output.bufferedBytes).toBeGreaterThan(0);
    const [received] = await Promise.all([readAll(reader, expected.length), output.drained()]);
    expect(received.equals(expected)).toBe(true);
  });

  test.each([
    ["before the write", true],
    ["while the write is pending", false],
  ])("reports a pipe that was closed %s", async (_, closesFirst) => {
    const { reader, writer } = openPipe();
    const sink = createSink(writer);
    if (closesFirst) closeSync(reader);
    const broken = Promise.withResolvers();
    const output = new BufferedWriter(sink, () => broken.resolve("broken"));
    output.write(new Uint8Array(1e6));
    if (!closesFirst) closeSync(reader);
    expect([await broken.promise, await output.drained()]).toEqual(["broken", undefined]);
    expect(() => tryWrite(writer, Uint8Array.of(1))).toThrow("EPIPE");
  });

  test("really closes a standard descriptor, so that the next file gets its number", async () => {
    const script = 'const fs = require("fs"); fs.closeSync(0); console.log(String(fs.openSync("/dev/null", "r")))';
    expect((await runProgram([process.execPath, "-e", script])).stdout).toBe("0\n");
  });
});
