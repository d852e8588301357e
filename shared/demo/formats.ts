/** File formats, and the order of columns. */
import { type Command, columnsOf, command, Filesize, formatCommands } from "nu-evergreen";

const jsonFormat = formatCommands({
  name: "demo-json",
  contentType: "application/x-demo",
  toParams: { "--indent (-i): int = 0": "Spaces for each level" },
  parse: JSON.parse,
  stringify: (plain, { indent }) => JSON.stringify(plain, null, indent),
  example: { data: '{"a":[1,"b"]}', value: { a: [1, "b"] } },
});

const binaryFormat = formatCommands({
  name: "demo-packed",
  contentType: "application/x-demo-packed",
  binary: true,
  nulls: false,
  replace: (cell) => (cell instanceof Filesize ? Number(cell.bytes) : undefined),
  parse: (data) => JSON.parse(Buffer.from(data).toString("utf16le")),
  stringify: (plain) => Buffer.from(JSON.stringify(plain), "utf16le"),
  example: { data: Uint8Array.of(0x31, 0), value: 1 },
});

/** A binary format of rows, each of which is one byte. The byte 0 is invalid, and 1 stands for a value that Nushell lacks. */
const rowFormat = formatCommands({
  name: "demo-rows",
  contentType: "application/x-demo-rows",
  binary: true,
  fromParams: { "--cycle": "Repeat the rows endlessly" },
  async *parse(data, { cycle }) {
    do {
      for (const byte of data) {
        if (byte === 0) throw new RangeError("a zero byte");
        yield { byte: byte === 1 ? Symbol() : byte };
      }
    } while (cycle);
  },
  stringify: (rows) => Uint8Array.from(rows as { byte: number }[], ({ byte }) => byte),
});

const lineFormat = formatCommands({
  name: "demo-lines",
  contentType: "application/x-demo-lines",
  lines: true,
  fromParams: { "--comment: string = '#'": "What starts a comment" },
  parse: (line: string, { comment }) => (line.startsWith(comment) ? undefined : JSON.parse(line)),
  stringify: (row) => (typeof row === "string" ? row : JSON.stringify(row)),
  example: { data: '{"a":1}\n2\n', value: [{ a: 1 }, 2] },
});

const lines = command({
  name: "demo lines",
  description: "Number lines",
  run: { "line-stream -> table": (input) => input },
});

const widen = command({
  name: "demo widen",
  description: "Add a column at each end of a record",
  run: { "record -> record": (row) => ({ id: 0, ...row, columns: columnsOf(row) }) },
});

export const formats: readonly Command[] = [...jsonFormat, ...binaryFormat, ...rowFormat, ...lineFormat, lines, widen];
