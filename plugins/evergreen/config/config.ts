/** What the user's configuration does with plugins. The configuration is only read: never run, and never changed. */
import { basename, extname } from "node:path";
import { PLUGIN_PREFIX } from "../bridge/index.ts";
import { type PluginStatement, scanSource } from "./statements.ts";

export interface ConfigLine extends PluginStatement {
  /** The file and line, as `FILE:LINE`. */
  readonly place: string;
}

export class Config {
  private readonly lines: readonly ConfigLine[];

  /** `files` has the text of each file by its path. */
  constructor(files: ReadonlyMap<string, string>) {
    const scanned = [...files].map(([file, text]) => ({ file, ...scanSource(text) }));
    // A module's `main` is called by the module's name.
    const nameOf = (definition: string | undefined, file: string): string | undefined =>
      definition === "main" ? basename(file, extname(file)) : definition;
    const bodies = scanned.flatMap(({ file, code }) =>
      [...code].map(([name, words]) => ({ name: nameOf(name, file), words })),
    );
    /** Whether code that runs at the start leads to this command. `seen` ends a recursion. */
    const isCalled = (command: string | undefined, seen = new Set<string>()): boolean => {
      if (command === undefined) return true;
      if (seen.has(command)) return false;
      seen.add(command);
      return bodies.some(({ name, words }) => words.includes(` ${command} `) && isCalled(name, seen));
    };
    this.lines = scanned.flatMap(({ file, statements }) =>
      statements
        .filter(({ flags }) => flags["plugin-config"]?.includes("$nu.plugin-path") ?? true)
        // `plugin use` takes effect when it is parsed, even in a command that nothing calls.
        .filter(({ verb, definition }) => verb === "use" || isCalled(nameOf(definition, file)))
        .map((statement) => ({ ...statement, place: `${file}:${statement.line}` })),
    );
  }

  /** A statement that computes its argument, as in a loop, may be about any plugin. */
  private linesAbout(plugin: string, wanted: ConfigLine["verb"]): ConfigLine[] {
    return this.lines.filter(({ verb, name }) => verb === wanted && (name ?? plugin) === plugin);
  }

  /** The `plugin add` lines that take this plugin off the bridge at every start. */
  additionsOf(plugin: string): ConfigLine[] {
    return this.linesAbout(plugin, "add").filter(({ flags }) => !flags.shell?.includes("evergreen"));
  }

  /** The `plugin use` lines that make Nushell reject the configuration if this plugin is not registered. */
  usesOf(plugin: string): ConfigLine[] {
    return this.linesAbout(plugin, "use");
  }

  /** Those that name the plugin's file. Nushell then needs an entry that holds one exact path. */
  usesByPathOf(plugin: string): ConfigLine[] {
    return this.usesOf(plugin).filter(({ name, argument }) => name === undefined || argument.includes(PLUGIN_PREFIX));
  }
}
