/** The errors for a plugin that the bridge cannot run at all. */
import { NuError } from "#internal";
import { OLDEST_PLUGIN_RELEASE } from "./legacy-releases.ts";

export class UnusablePluginError extends NuError {
  constructor(path: string, reason: string, help?: string) {
    super(`${path} ${reason}`, { label: "cannot run this plugin", help, code: "nu_evergreen::unusable_plugin" });
  }
}

/** The program started, but exited or wrote something that is not the plugin protocol. */
export class BrokenPluginError extends UnusablePluginError {
  constructor(path: string, cause: string) {
    super(path, `is not a working Nushell plugin: ${cause}`);
  }
}

export class PluginTooOldError extends UnusablePluginError {
  readonly release: string;

  constructor(path: string, release: string) {
    const reason = `is too old: it was built for Nushell ${release}, and evergreen supports ${OLDEST_PLUGIN_RELEASE} and later`;
    super(path, reason, "Install a newer version of the plugin");
    this.release = release;
  }
}
