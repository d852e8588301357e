/** Job control on Unix: which process group has the terminal, and in which modes. */
import { allocateStruct, IS_MACOS } from "../transport/libc-platform.ts";
import { libc } from "./libc.ts";

const STDIN = 0;
const TCSADRAIN = 1;
const SIGINT = 2;
const SIGTTOU = 22;
const SIG_IGN = 1;

/** The offset of `sa_flags` in `struct sigaction`, and the flag that makes a signal handler run only once. */
const [SA_FLAGS_OFFSET, SA_RESETHAND] = IS_MACOS ? [12, 4] : [136, 0x80000000];

function getSignalAction(signal: number): Buffer {
  const action = allocateStruct();
  libc().sigaction(signal, null, action);
  return action;
}

/** Lets a second Ctrl-C kill the process. A JavaScript signal handler never runs while the event loop is blocked. */
export function catchInterruptOnce(): void {
  const action = getSignalAction(SIGINT);
  action.writeUInt32LE((action.readUInt32LE(SA_FLAGS_OFFSET) | SA_RESETHAND) >>> 0, SA_FLAGS_OFFSET);
  libc().sigaction(SIGINT, action, null);
}

/** SIGTTOU would stop a background process that changes the terminal's settings. */
function withSigttouIgnored(callback: () => void): void {
  const [ignore, previous] = [allocateStruct(), allocateStruct()];
  ignore[0] = SIG_IGN;
  libc().sigaction(SIGTTOU, ignore, previous);
  callback();
  libc().sigaction(SIGTTOU, previous, null);
}

/** Saves and restores the process groups and terminal modes. Create it before requesting the foreground. */
export class JobControl {
  private readonly ownGroup = libc().getpgrp();
  private readonly previousForegroundGroup = libc().tcgetpgrp(STDIN);
  private readonly modes = allocateStruct();
  private hasModes = false;

  /** `group` is the process group of the pipeline's external programs, if the engine returned one. */
  enter(group: number | undefined): void {
    // If those programs have exited meanwhile, their group is gone, so take the terminal with our own group.
    if (group !== undefined && libc().setpgid(0, group) < 0)
      withSigttouIgnored(() => libc().tcsetpgrp(STDIN, this.ownGroup));
    this.hasModes = libc().tcgetattr(STDIN, this.modes) === 0;
  }

  leave(): void {
    // Only an interactive shell ignores SIGTTOU, and we inherit that setting. A shell that runs a script would be
    // stopped when it takes the terminal back (Nushell issue 13304), so we hand it back ourselves.
    const isScript = getSignalAction(SIGTTOU).readBigUInt64LE() !== BigInt(SIG_IGN);
    withSigttouIgnored(() => {
      if (this.hasModes) libc().tcsetattr(STDIN, TCSADRAIN, this.modes);
      if (isScript) libc().tcsetpgrp(STDIN, this.previousForegroundGroup);
    });
    libc().setpgid(0, this.ownGroup);
  }
}
