/** Runs the system programs that a release needs, such as tar and xz. */

export function findTool(program: string): string {
  const path = Bun.which(program);
  if (!path) throw new Error(`${program} is required, but was not found on PATH`);
  return path;
}

export function runTool([program = "", ...args]: readonly string[], cwd: string): void {
  // COPYFILE_DISABLE stops tar on macOS from adding `._` metadata files. The user's options could change the format.
  const env = { ...process.env, COPYFILE_DISABLE: "1", XZ_OPT: "", XZ_DEFAULTS: "", TAR_OPTIONS: "" };
  const { success, stderr, signalCode } = Bun.spawnSync([findTool(program), ...args], { cwd, env });
  if (!success) throw new Error(`${program} failed: ${signalCode ?? stderr.toString().trim()}`);
}
