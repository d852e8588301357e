export function findTool(program: string): string {
  const path = Bun.which(program);
  if (!path) throw new Error(`${program} is needed, and is not on PATH`);
  return path;
}

export function runTool([program = "", ...args]: readonly string[], cwd: string): void {
  // The first keeps tar on macOS from adding a file of attributes for each of ours. The others would change a format.
  const env = { ...process.env, COPYFILE_DISABLE: "1", XZ_OPT: "", XZ_DEFAULTS: "", TAR_OPTIONS: "" };
  const { success, stderr, signalCode } = Bun.spawnSync([findTool(program), ...args], { cwd, env });
  if (!success) throw new Error(`${program} failed: ${signalCode ?? stderr.toString().trim()}`);
}
