/*
 * Fills the gaps of Wine 8 that Bun and Rust run into. It is built as bcryptprimitives.dll, a library that both import
 * and that Wine 8 lacks, so it is loaded into every one of their processes.
 */
#include <windows.h>
#include <winternl.h>
#include <ntsecapi.h>
#include <string.h>
#include <wchar.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(void *bytes, SIZE_T size) {
  return RtlGenRandom(bytes, size);
}

#define FILE_DISPOSITION_INFORMATION_EX 64

/* Bun deletes files with an information class that Wine 8 does not know. The older class does nearly the same. */
static NTSTATUS NTAPI set_information(HANDLE file, IO_STATUS_BLOCK *status, void *data, ULONG size, int class) {
  BOOLEAN should_delete = TRUE;
  if (class != FILE_DISPOSITION_INFORMATION_EX) return NtSetInformationFile(file, status, data, size, class);
  return NtSetInformationFile(file, status, &should_delete, sizeof should_delete, FileDispositionInformation);
}

/*
 * Bun opens some files as \Device\HarddiskVolumeN\path, a form that Wine 8 returns but cannot open. This opens
 * \??\X:\path instead.
 */
static NTSTATUS NTAPI create_file(HANDLE *file, ACCESS_MASK access, OBJECT_ATTRIBUTES *object, IO_STATUS_BLOCK *status,
                                  LARGE_INTEGER *size, ULONG attributes, ULONG sharing, ULONG disposition,
                                  ULONG options, void *extra, ULONG extra_size) {
  OBJECT_ATTRIBUTES changed = *object;
  UNICODE_STRING name;
  WCHAR device[64], path[4096] = L"\\??\\X:";
  const WCHAR *given = object->ObjectName->Buffer;
  size_t length = object->ObjectName->Length / sizeof(WCHAR);
  if (length > 16 && length < 4000 && !wcsncmp(given, L"\\Device\\Harddisk", 16)) {
    for (WCHAR drive[] = L"C:"; drive[0] <= 'Z'; drive[0]++) {
      size_t prefix = QueryDosDeviceW(drive, device, 64) ? wcslen(device) : length;
      if (prefix >= length || wcsncmp(given, device, prefix) || given[prefix] != '\\') continue;
      path[4] = drive[0];
      wcsncat(path, given + prefix, length - prefix);
      RtlInitUnicodeString(&name, path);
      changed.ObjectName = &name;
      break;
    }
  }
  return NtCreateFile(file, access, &changed, status, size, attributes, sharing, disposition, options, extra, extra_size);
}

/* Points the executable's import of the named function at another function. */
static void replace_import(const char *name, void *replacement) {
  char *base = (char *)GetModuleHandleW(NULL);
  IMAGE_NT_HEADERS *headers = (void *)(base + ((IMAGE_DOS_HEADER *)base)->e_lfanew);
  IMAGE_DATA_DIRECTORY imports = headers->OptionalHeader.DataDirectory[IMAGE_DIRECTORY_ENTRY_IMPORT];
  for (IMAGE_IMPORT_DESCRIPTOR *library = (void *)(base + imports.VirtualAddress); library->Name; library++) {
    ULONG_PTR *names = (void *)(base + library->OriginalFirstThunk);
    void **functions = (void *)(base + library->FirstThunk);
    for (int i = 0; names[i]; i++) {
      if (IMAGE_SNAP_BY_ORDINAL(names[i]) || strcmp(((IMAGE_IMPORT_BY_NAME *)(base + names[i]))->Name, name)) continue;
      DWORD protection;
      VirtualProtect(&functions[i], sizeof(void *), PAGE_READWRITE, &protection);
      functions[i] = replacement;
      VirtualProtect(&functions[i], sizeof(void *), protection, &protection);
    }
  }
}

BOOL WINAPI DllMain(HINSTANCE library, DWORD reason, void *reserved) {
  if (reason != DLL_PROCESS_ATTACH) return TRUE;
  replace_import("NtSetInformationFile", set_information);
  replace_import("NtCreateFile", create_file);
  return TRUE;
}
