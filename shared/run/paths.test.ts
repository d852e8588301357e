import { describe, expect, test } from "bun:test";
import posix from "node:path/posix";
import win32 from "node:path/win32";
import { isRelativePath, resolvePathArgument, toAbsolutePath } from "./paths.ts";

describe("on Unix", () => {
  test.each(["a", "./a", "..", "a:b", "C:/a", "\\a", "--"])("%j is a relative path", (text) => {
    expect(isRelativePath(text, posix)).toBe(true);
  });

  test.each(["", "-", "~", "~/a", "/a", "https://host/a", "s3:/bucket"])("%j is not a relative path", (text) => {
    expect(isRelativePath(text, posix)).toBe(false);
  });

  test.each([
    ["a", "/home/work/a"],
    ["a/", "/home/work/a/"],
    [".", "/home/work"],
    ["../", "/home/"],
    ["./../.a", "/home/.a"],
    ["../../../a", "/a"],
    ["link/../b", "/home/work/link/../b"],
    ["/a/../b", "/a/../b"],
  ])("toAbsolutePath turns %j into %j", (path, expected) => {
    expect(toAbsolutePath("/home/work", path, posix)).toBe(expected);
  });

  test.each([
    ["-", "-"],
    ["./-", "/work/-"],
    ["https://host/a/../b", "https://host/a/../b"],
    ["", "/work"],
    ["./", "/work"],
    ["~/x", "/work/~/x"],
    ["~$report.docx", "/work/~$report.docx"],
    ["a/../b/", "/work/b/"],
    ["a/../../b", "/b"],
  ])("the argument %j resolves to %j", (text, expected) => {
    expect(resolvePathArgument("/work", text, posix)).toBe(expected);
  });
});

describe("on Windows", () => {
  test.each([
    ["D:\\work", "a\\b\\", "D:\\work\\a\\b\\"],
    ["D:\\work", "../a", "D:\\a"],
    ["D:\\work", "\\a", "D:\\a"],
    ["D:\\work", "/a", "D:\\a"],
    ["D:\\work", "\\", "D:\\"],
    ["D:\\work", "D:rel", "D:\\work\\rel"],
    ["D:\\work", "d:..\\rel", "D:\\rel"],
    ["D:\\work", "D:", "D:\\work"],
    ["D:\\work", "C:rel", "C:\\rel"],
    ["\\\\server\\share\\work", "\\a", "\\\\server\\share\\a"],
    ["\\\\server\\share\\work", "D:rel", "D:\\rel"],
  ])("in %s, the relative path %s is %s", (directory, path, expected) => {
    expect(isRelativePath(path, win32)).toBe(true);
    expect(toAbsolutePath(directory, path, win32)).toBe(expected);
    expect(resolvePathArgument(directory, path, win32)).toBe(expected);
  });

  test.each(["C:\\a", "c:/a", "\\\\server\\share\\a", "\\\\?\\C:\\a", "https://host/a", "-"])(
    "%s stays as typed",
    (text) => {
      expect(isRelativePath(text, win32)).toBe(false);
      expect(resolvePathArgument("D:\\work", text, win32)).toBe(text);
    },
  );
});
