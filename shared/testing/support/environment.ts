/**
 * Gives the programs that tests start a known environment. An inherited variable can change what they do: Bun formats
 * its errors differently under `GITHUB_ACTIONS`, and Nushell's `NU_VERSION` changes how the bridge starts a plugin.
 */

const INHERITED = [
  // The operating system needs these to find programs and temporary files.
  /^(?:PATH|HOME|TMPDIR|TEMP|TMP)$/,
  /^(?:PATHEXT|COMSPEC|SYSTEMROOT|SYSTEMDRIVE|WINDIR|USERPROFILE|APPDATA|LOCALAPPDATA|PROGRAMDATA|PROGRAMFILES)$/,
  // Package managers need these to reach their registry.
  /^(?:NPM_CONFIG_\w+|BUN_CONFIG_REGISTRY|\w+_PROXY|NODE_EXTRA_CA_CERTS|SSL_CERT_\w+)$/,
  // These are the tests' own settings.
  /^(?:NU|ONLY|TARGETS|EVERY_RELEASE|FUZZ_\w+|TEST_UNDER_WINE|RUST_INC_PLUGIN|NU_PLUGIN_LOG)$/,
];

const FIXED = { LANG: "C.UTF-8", TERM: "xterm" };

type Spawn = (command: string[], options?: object) => unknown;

export function useKnownEnvironment(): void {
  for (const name of Object.keys(process.env)) {
    // Names are case-insensitive on Windows, and npm and proxies accept either case everywhere.
    if (!INHERITED.some((pattern) => pattern.test(name.toUpperCase()))) delete process.env[name];
  }
  Object.assign(process.env, FIXED);

  // By default these two pass on the environment that the process started with, whatever `process.env` now holds.
  const spawners = Bun as unknown as Record<"spawn" | "spawnSync", Spawn>;
  for (const name of ["spawn", "spawnSync"] as const) {
    const spawn = spawners[name];
    spawners[name] = (command, options) => spawn(command, { env: process.env, ...options });
  }
}
