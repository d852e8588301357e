/** `plugin list` shows the bridge's process id, so a signal that is sent to it is meant for the plugin. */
import { handleUnlessIgnored } from "./inherited.ts";
import { type ChildProcess, runningChildren } from "./spawn.ts";

const KEYBOARD_SIGNALS: readonly NodeJS.Signals[] = ["SIGINT", "SIGQUIT"];
const OTHER_SIGNALS: readonly NodeJS.Signals[] = ["SIGTERM", "SIGHUP", "SIGUSR1", "SIGUSR2"];

/** The bridge itself goes on until the plugin ends, because the plugin may handle the signal. */
export class SignalForwarder {
  private forwardsKeyboardSignals = true;

  constructor() {
    for (const signal of [...KEYBOARD_SIGNALS, ...OTHER_SIGNALS])
      handleUnlessIgnored(signal, () => this.forward(signal));
  }

  /** Call when the plugin takes the terminal. Ctrl-C then reaches both processes, and must not arrive twice. */
  leaveKeyboardSignals(): void {
    this.forwardsKeyboardSignals = false;
  }

  private forward(signal: NodeJS.Signals): void {
    if (!this.forwardsKeyboardSignals && KEYBOARD_SIGNALS.includes(signal)) return;
    // A launcher has left the real plugin on its pipes, and closing them is the only way to reach that.
    if (runningChildren.size === 0) process.exit(1);
    for (const child of runningChildren) child.kill(signal);
  }
}

/**
 * Kills the child if this process is killed, which no handler can do. A shell waits for the end of a pipe that only
 * this process holds, and is dismissed on any orderly exit. Windows ends a child with its parent by itself.
 */
export function forwardKill(child: ChildProcess): void {
  if (process.platform === "win32") return;
  try {
    const watchdog = Bun.spawn(["/bin/sh", "-c", 'read line; kill -9 "$0"', String(child.pid)], {
      stdio: ["pipe", "ignore", "ignore"],
      detached: true,
      env: {},
    });
    const dismiss = (): void => watchdog.kill("SIGKILL");
    process.on("exit", dismiss);
    void child.exited.then(dismiss);
  } catch {
    // Without a shell, the plugin still sees its input end.
  }
}
