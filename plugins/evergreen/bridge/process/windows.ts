/** What the bridge needs from Windows, and Bun has no API for. */
import { dlopen } from "bun:ffi";

const SYMBOLS = {
  AssignProcessToJobObject: { args: ["u64", "u64"], returns: "i32" },
  CloseHandle: { args: ["u64"], returns: "i32" },
  CreateJobObjectW: { args: ["ptr", "ptr"], returns: "u64" },
  OpenProcess: { args: ["u32", "i32", "u32"], returns: "u64" },
  QueryFullProcessImageNameW: { args: ["u64", "u32", "ptr", "ptr"], returns: "i32" },
  SetInformationJobObject: { args: ["u64", "i32", "ptr", "u32"], returns: "i32" },
  TerminateJobObject: { args: ["u64", "u32"], returns: "i32" },
} as const;

const PROCESS_TERMINATE = 0x1;
const PROCESS_SET_QUOTA = 0x100;
const PROCESS_QUERY_LIMITED_INFORMATION = 0x1000;
const MAX_PATH_LENGTH = 32_768;

/** The information class `JobObjectExtendedLimitInformation`, the size of its structure, and the offset of its flags. */
const [JOB_LIMITS_CLASS, JOB_LIMITS_SIZE, JOB_LIMIT_FLAGS_OFFSET] = [9, 144, 16];
const JOB_OBJECT_LIMIT_BREAKAWAY_OK = 0x800;

let loaded: ReturnType<typeof dlopen<typeof SYMBOLS>>["symbols"] | undefined;

function kernel32(): NonNullable<typeof loaded> {
  loaded ??= dlopen("kernel32.dll", SYMBOLS).symbols;
  return loaded;
}

export function executablePathOf(pid: number): string | undefined {
  const kernel = kernel32();
  const handle = kernel.OpenProcess(PROCESS_QUERY_LIMITED_INFORMATION, 0, pid);
  const [path, length] = [Buffer.alloc(2 * MAX_PATH_LENGTH), Uint32Array.of(MAX_PATH_LENGTH)];
  const isFound = kernel.QueryFullProcessImageNameW(handle, 0, path, length) !== 0;
  kernel.CloseHandle(handle);
  return isFound ? path.toString("utf16le", 0, 2 * (length[0] as number)) : undefined;
}

/** A job object: a set of processes that their children join too, so that all of them can be killed together. */
export class Job {
  private handle: bigint | undefined;

  constructor() {
    this.handle = kernel32().CreateJobObjectW(null, null);
    // A process may still ask to start a child outside the job, as it could if there were none.
    const limits = Buffer.alloc(JOB_LIMITS_SIZE);
    limits.writeUInt32LE(JOB_OBJECT_LIMIT_BREAKAWAY_OK, JOB_LIMIT_FLAGS_OFFSET);
    kernel32().SetInformationJobObject(this.handle, JOB_LIMITS_CLASS, limits, limits.length);
  }

  add(pid: number): void {
    const child = kernel32().OpenProcess(PROCESS_SET_QUOTA | PROCESS_TERMINATE, 0, pid);
    if (this.handle) kernel32().AssignProcessToJobObject(this.handle, child);
    kernel32().CloseHandle(child);
  }

  kill(): void {
    if (this.handle) kernel32().TerminateJobObject(this.handle, 1);
  }

  /** Releases the handle. Any process that is still in the job keeps running. */
  close(): void {
    if (this.handle) kernel32().CloseHandle(this.handle);
    this.handle = undefined;
  }
}
