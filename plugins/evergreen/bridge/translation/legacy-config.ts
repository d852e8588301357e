/** Builds the flat configuration that releases before 0.98 expect from the grouped one. */
import { type Cursor, type Dialect, Writer } from "#internal";
import { predates } from "../legacy-releases.ts";

const INTEGRATIONS = "osc2 osc7 osc8 osc9_9 osc133 osc633 reset_application_mode".split(" ");

/** The path in the grouped configuration of each flat setting. */
const MOVED: Readonly<Record<string, string>> = {
  case_sensitive_completions: "completions.case_sensitive",
  completion_algorithm: "completions.algorithm",
  completion_sort: "completions.sort",
  datetime_normal_format: "datetime_format.normal",
  datetime_table_format: "datetime_format.table",
  enable_external_completion: "completions.external.enable",
  external_completer: "completions.external.completer",
  filesize_format: "filesize.format",
  filesize_metric: "filesize.metric",
  max_external_completion_results: "completions.external.max_results",
  partial_completions: "completions.partial",
  quick_completions: "completions.quick",
  rm_always_trash: "rm.always_trash",
  show_clickable_links_in_ls: "ls.clickable_links",
  table_abbreviation_threshold: "table.abbreviated_row_count",
  table_indent: "table.padding",
  table_index_mode: "table.index_mode",
  table_mode: "table.mode",
  table_move_header: "table.header_on_separator",
  table_show_empty: "table.show_empty",
  trim_strategy: "table.trim",
  use_ls_colors: "ls.use_ls_colors",
  use_ls_colors_completions: "completions.use_ls_colors",
  ...Object.fromEntries(INTEGRATIONS.map((name) => [`shell_integration_${name}`, `shell_integration.${name}`])),
};

/** Copies a map, replacing or adding these entries. */
function merged(map: Cursor, changes: Iterable<readonly [string, Uint8Array]>): Writer {
  const source = map.fork();
  const own = Array.from({ length: source.map() }, () => [source.string(), source.take().rest()] as const);
  const entries = new Map([...own, ...changes]);
  const writer = new Writer().map(entries.size);
  for (const [key, bytes] of entries) writer.string(key).copy(bytes);
  return writer;
}

function encoded(setting: unknown): Uint8Array {
  return new Writer().plain(setting).view();
}

/** `grouped` must contain every setting. Its groups stay in the result, because a plugin ignores unknown keys. */
export function flatConfig(grouped: Cursor, reader: Dialect): Writer {
  const at = (path: string): Cursor => path.split(".").reduce((map, key) => map.field(key), grouped);
  const flat = new Map(Object.entries(MOVED).map(([key, path]) => [key, at(path).take().rest()]));
  flat.set("use_grid_icons", encoded(true));
  if (predates(reader, "integrationSwitches"))
    flat.set("shell_integration", at("shell_integration.osc133").take().rest());
  for (const mode of ["emacs", "vi_insert", "vi_normal"]) {
    flat.set(`cursor_shape_${mode}`, encoded(at(`cursor_shape.${mode}`).string().replace("score", "Score")));
  }
  const format = at("history.file_format").string().replace("text", "Text");
  flat.set("history", merged(at("history"), [["file_format", encoded(format)]]).view());

  const menus = at("menus");
  const count = menus.array();
  const renamed = new Writer().array(count);
  for (let left = count; left > 0; left--) {
    const menu = menus.take();
    renamed.copy(merged(menu, [["menu_type", menu.field("type").take().rest()]]).view());
  }
  return merged(grouped, flat.set("menus", renamed.view()));
}
