import { expect, test } from "bun:test";
import * as fc from "fast-check";
import { displayWidth, getWidthMeasurer, stripEscapes } from "#text";
import { madeOf, STYLES } from "../../../shared/testing/support/texts.ts";
import { alignColumns } from "./columns.ts";

const cell = madeOf(["a", "山", "e\u0301", "👩‍🚀", ...STYLES]);
const rows = fc.array(fc.array(cell, { minLength: 1, maxLength: 4 }), { minLength: 1, maxLength: 6 });

test("a column is as wide as its widest cell in the consecutive lines that have it", () => {
  fc.assert(
    fc.property(rows, fc.nat(3), fc.nat(30), (styled, padding, minWidth) => {
      const plain = styled.map((row) => row.map(stripEscapes));
      if (plain.at(-1).at(-1) === "") plain.at(-1).pop();
      const widest = (line, column, step) =>
        plain[line]?.length > column + 1
          ? Math.max(displayWidth(plain[line][column], false), widest(line + step, column, step))
          : minWidth;
      const gap = (line, column) =>
        " ".repeat(
          Math.max(widest(line, column, 1), widest(line, column, -1)) +
            padding -
            displayWidth(plain[line][column], false),
        );
      const expected = plain.map((row, line) =>
        row.map((text, column) => text + (column + 1 < row.length ? gap(line, column) : "")).join(""),
      );
      const lines = styled.map((row) => row.join("::"));
      const aligned = (texts) =>
        alignColumns(texts, { separator: "::", padding, minWidth, alignment: "left" }, getWidthMeasurer(false)).map(
          stripEscapes,
        );
      expect(aligned(lines)).toEqual(expected);
      expect(aligned([lines.join("\r\n")])).toEqual([expected.join("\r\n")]);
    }),
  );
});
