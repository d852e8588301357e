/**
 * Translates the response to `GetConfig`. Its layout changes in most releases, and a plugin that cannot decode it exits.
 * A plugin ignores unknown keys, so the bridge rebuilds the configuration with the settings of every known release. A
 * setting that the engine lacks, or whose value the plugin's release cannot represent, gets its default.
 */
import { Cursor, NEWEST_MINOR, payloadOf, Writer } from "#internal";
import { predates } from "../legacy-releases.ts";
import { flatConfig } from "./legacy-config.ts";
import { type MessageEditor, rewrite } from "./message-editor.ts";
import {
  anyValue,
  fieldOf,
  group,
  int,
  list,
  NOTHING,
  OFF,
  ON,
  oneOf,
  optional,
  readerVariant,
  type Setting,
  text,
  token,
  userMap,
  variantOf,
} from "./settings.ts";
import { closure } from "./values.ts";

const { span } = NOTHING.Nothing;

const anyClosure = optional(
  (source, writer, editor) => void writer.copy(editor.translatePart(source as Cursor, closure)),
);

/** Wraps a setting in a Nushell value of that kind. */
function wrapped(kind: string, key: string, payload: Setting): Setting {
  return (source, writer, editor) => {
    payload(source, writer.variant(kind).map(2).string(key), editor);
    writer.string("span").plain(span);
  };
}

const menuSource: Setting = (source, writer, editor) => {
  const isValue = !editor.from.menuClosures;
  const found = isValue ? (source && variantOf(source) === "Closure" ? payloadOf(source) : undefined) : source;
  if (editor.to.menuClosures) anyClosure(found, writer, editor);
  else if (found?.peek() === "map") wrapped("Closure", "val", anyClosure)(found, writer, editor);
  else writer.plain(NOTHING);
};

/** Before 0.101 this is a value that holds one hook or a list of them. Since then it is a list. */
const hookList: Setting = (source, writer, editor) => {
  const kind = source?.peek() === "map" ? variantOf(source) : undefined;
  if (!source || !kind || kind === "List") list(anyValue)(source && kind ? payloadOf(source) : source, writer, editor);
  else if (kind === "Nothing") writer.array(0);
  else anyValue(source, writer.array(1), editor);
};

const hookValue = wrapped("List", "vals", hookList);

const hooks: Setting = (source, writer, editor) => (editor.to.hookLists ? hookList : hookValue)(source, writer, editor);

const variableHooks: Setting = (source, writer, editor) => {
  const isValue = !editor.from.hookLists;
  const byName = isValue ? (source && variantOf(source) === "Record" ? payloadOf(source) : undefined) : source;
  (editor.to.hookLists ? userMap(hookList) : wrapped("Record", "val", userMap(hookValue)))(byName, writer, editor);
};

const ansiColoring: Setting = (source, writer, editor) => {
  const state = source?.peek() === "bool" ? (source.fork().bool() ? "True" : "False") : variantOf(source);
  if (editor.to.autoColouring) writer.string(state === "True" || state === "False" ? state : "Auto");
  else writer.bool(state !== "False");
};

const banner: Setting = (source, writer, { to }) => {
  const isValue = variantOf(source) === "Bool" || variantOf(source) === "String";
  const setting = String((source && isValue ? payloadOf(source) : source?.fork())?.plain()).toLowerCase();
  const kind = setting === "false" || setting === "none" ? "None" : setting === "short" ? "Short" : "Full";
  if (to.bannerKinds) writer.string(kind);
  else if (!to.autoColouring) writer.bool(kind !== "None");
  else writer.plain(kind === "Short" ? { String: { val: "short", span } } : { Bool: { val: kind === "Full", span } });
};

const UNITS = "B KB MB GB TB PB EB KiB MiB GiB TiB PiB EiB".split(" ");

/** Older releases have `metric` and `format`, and newer ones `unit`. All three are written. */
const filesize: Setting = (source, writer) => {
  const read = (key: string): unknown => fieldOf(source, key)?.plain();
  const unit = read("unit") as { Unit?: string } | string | undefined;
  const setting = String(typeof unit === "object" ? unit?.Unit : read("format")).toLowerCase();
  const fixed = UNITS.find((name) => name.toLowerCase() === setting);
  const metric = fixed ? !fixed.includes("i") : unit !== "Binary" && read("metric") !== false;
  const precision = read("precision");
  writer.plain({
    metric,
    format: fixed?.toLowerCase() ?? "auto",
    unit: fixed ? { Unit: fixed } : metric ? "Metric" : "Binary",
    show_unit: read("show_unit") !== false,
    precision: precision === null || Number.isInteger(precision) ? precision : 1,
  });
};

const cursorShape = oneOf("Inherit Underscore Line Block BlinkUnderscore BlinkLine BlinkBlock");
const pluginGc = group({ enabled: ON, stop_after: token("int", 10e9) });

const CONFIG = group({
  abbreviations: userMap(text("")),
  auto_cd_implicit: OFF,
  bracketed_paste: ON,
  buffer_editor: anyValue,
  clip: group({ resident_mode: token("bool", process.platform === "linux"), default_raw: OFF }),
  color_config: userMap(anyValue),
  completions: group({
    algorithm: readerVariant("CompletionAlgorithm", "Prefix"),
    cache_size: int(100),
    case_sensitive: OFF,
    external: group({ enable: ON, max_results: int(100), completer: anyClosure }),
    partial: ON,
    persistent_menus: OFF,
    quick: ON,
    sort: oneOf("Smart Alphabetical"),
    use_ls_colors: ON,
  }),
  cursor_shape: group({
    emacs: cursorShape,
    helix_insert: cursorShape,
    helix_normal: cursorShape,
    helix_select: cursorShape,
    vi_insert: cursorShape,
    vi_normal: cursorShape,
    vi_visual: cursorShape,
  }),
  datetime_format: group({ normal: text(null), table: text(null) }),
  display_errors: group({ exit_code: OFF, termination_signal: ON }),
  duration_max_unit: oneOf("Week Day Hour Minute Second Millisecond Microsecond Nanosecond"),
  edit_mode: readerVariant("EditMode", "Emacs"),
  error_lines: int(1),
  error_style: readerVariant("ErrorStyle", "Fancy"),
  explore: userMap(anyValue),
  filesize,
  float_precision: int(2),
  footer_mode: oneOf("Never Always RowCount Auto", { RowCount: 25 }),
  highlight_resolved_externals: OFF,
  hinter: group({ closure: anyClosure }),
  history: group({
    file_format: oneOf("Plaintext Sqlite"),
    ignore_space_prefixed: ON,
    isolation: OFF,
    max_size: int(100_000),
    path: oneOf("Default Custom Disabled"),
    sync_on_enter: ON,
  }),
  hooks: group({
    command_not_found: optional(anyValue),
    display_output: optional(anyValue),
    env_change: variableHooks,
    pre_execution: hooks,
    pre_prompt: hooks,
  }),
  keybindings: list(
    group({ name: optional(anyValue), modifier: anyValue, keycode: anyValue, event: anyValue, mode: anyValue }),
  ),
  ls: group({ use_ls_colors: ON, clickable_links: ON }),
  max_last_result_size: int(0),
  menus: list(
    group({
      input_mode: optional(anyValue),
      marker: anyValue,
      name: anyValue,
      only_buffer_difference: anyValue,
      output_mode: optional(anyValue),
      source: menuSource,
      style: anyValue,
      type: anyValue,
    }),
  ),
  plugin_gc: group({ default: pluginGc, plugins: userMap(pluginGc) }),
  plugins: userMap(anyValue),
  recursion_limit: int(50),
  render_right_prompt_on_last_line: OFF,
  rm: group({ always_trash: OFF }),
  shell_integration: group({
    osc2: ON,
    osc7: ON,
    osc8: ON,
    osc9_9: OFF,
    osc133: ON,
    osc633: ON,
    reset_application_mode: ON,
  }),
  show_banner: banner,
  show_hints: ON,
  table: group({
    abbreviated_row_count: int(null),
    batch_duration: group({ secs: int(1), nanos: int(0) }),
    footer_inheritance: OFF,
    header_on_separator: OFF,
    index_mode: oneOf("Always Never Auto"),
    missing_value_symbol: text("❎"),
    mode: readerVariant("TableMode", "Rounded"),
    padding: group({ left: int(1), right: int(1) }),
    show_empty: ON,
    stream_page_size: int(1000),
    trim: oneOf("Wrap Truncate", { Wrap: { try_to_keep_words: true } }),
  }),
  tui: userMap(anyValue),
  use_ansi_coloring: ansiColoring,
  use_kitty_protocol: OFF,
});

export function config(cursor: Cursor, editor: MessageEditor): void {
  const { from, to } = editor;
  if (to.minor > NEWEST_MINOR) {
    // The plugin's layout is unknown. Releases mostly add settings, so a newer engine's is likely to contain it.
    if (from.minor < to.minor) editor.fail("the layout of the plugin's configuration (GetConfig) is not known");
    cursor.skip();
    return;
  }
  rewrite(cursor, editor, (source) => {
    const writer = new Writer();
    CONFIG(source, writer, editor);
    return predates(to, "groupedConfig") ? flatConfig(Cursor.over(writer.view()), to) : writer;
  });
}
