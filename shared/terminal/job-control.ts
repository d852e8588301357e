/** Job control on Unix: which process group has the terminal, and in which modes. */
import { allocateStruct, IS_MACOS, libc } from "./libc.ts";

const STDIN = 0;
const TCSADRAIN = 1;
const SIGINT = 2;
const SIGTTOU = 22;
const SIG_IGN = 1;

/** The flags of a `sigaction`, and the one that makes a handler fire once. */
const [FLAGS_AT, SA_RESETHAND] = IS_MACOS ? [12, 4] : [136, 0x80000000];

function actionOf(signal: number): Buffer {
  const action = allocateStruct();
  libc().sigaction(signal, null, action);
  return action;
}

/** A handler in JavaScript runs only when the thread is free. This way a second Ctrl-C ends a process that never is. */
export function catchInterruptOnce(): void {
  const action = actionOf(SIGINT);
  action.writeUInt32LE((action.readUInt32LE(FLAGS_AT) | SA_RESETHAND) >>> 0, FLAGS_AT);
  libc().sigaction(SIGINT, action, null);
}

/** Without this, a process in the background is stopped for touching the terminal. */
function unstoppably(work: () => void): void {
  const [ignore, before] = [allocateStruct(), allocateStruct()];
  ignore[0] = SIG_IGN;
  libc().sigaction(SIGTTOU, ignore, before);
  work();
  libc().sigaction(SIGTTOU, before, null);
}

/** How things stood before the engine was asked for the foreground. */
export class JobControl {
  private readonly ownGroup = libc().getpgrp();
  private readonly lastOwner = libc().tcgetpgrp(STDIN);
  private readonly modes = allocateStruct();
  private hasModes = false;

  /** `group` is that of the external programs in the pipeline, if the engine names one. */
  enter(group: number | undefined): void {
    // They may have ended meanwhile, and their group with them.
    if (group !== undefined && libc().setpgid(0, group) < 0) unstoppably(() => libc().tcsetpgrp(STDIN, this.ownGroup));
    this.hasModes = libc().tcgetattr(STDIN, this.modes) === 0;
  }

  leave(): void {
    // Only a shell at its prompt ignores SIGTTOU, and we inherit that. One that runs a script would be stopped for
    // taking the terminal back (Nushell issue 13304), so it is given back.
    const isScript = actionOf(SIGTTOU).readBigUInt64LE() !== BigInt(SIG_IGN);
    unstoppably(() => {
      if (this.hasModes) libc().tcsetattr(STDIN, TCSADRAIN, this.modes);
      if (isScript) libc().tcsetpgrp(STDIN, this.lastOwner);
    });
    libc().setpgid(0, this.ownGroup);
  }
}
