/** Cell paths in a general `command`. */
import { type Command, cellsAt, command, updateCells } from "nu-evergreen";

const get = command({
  name: "demo cells",
  description: "List the cells that a path selects",
  params: { "path: cell-path": "The path" },
  run: { "any -> list": (value, { path }) => cellsAt(value, path) },
});

const update = command({
  name: "demo update",
  description: "Replace cells with the results of a closure",
  params: { "body: closure": "Receives each cell", "...paths: cell-path": "The cells" },
  run: {
    async *"table -> table"(rows, { body, paths }, { engine }) {
      for await (const row of rows) yield await updateCells(row, paths, (input) => engine.evaluate(body, { input }));
    },
  },
});

export const cells: readonly Command[] = [get, update];
