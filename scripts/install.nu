#!/usr/bin/env nu

# The installer that ships in every release archive. It must run on Nushell 0.98 and later, with no other tools.
#
# An install copies each plugin to a staging directory and checks that it starts there. It then renames the copies
# into place and updates the plugin registry. If any step fails, the renames are rolled back.

# The release build replaces these two lines with the values of the project that it packages.
const PROJECT = "nu-evergreen"
const PLUGINS = ["evergreen","len","str_tools","ulid"]

# Nushell code that removes a plugin's `shell` (the bridge) from a registry file. No `plugin` command can do that.
const UNBRIDGE = 'let changed = (open --raw $env.DRAFT | into binary | from msgpackz | update plugins {|file|
  $file.plugins | each {|it| if $it.name == $env.SUBJECT { $it | upsert shell {|| null } } else { $it } }
} | to msgpackz); $changed | save --force --raw $env.DRAFT'

# Copy the plugins to a per-user directory and register them with this Nushell.
#
# It is safe to run this again, even while the plugins are in use. A failed install changes nothing.
def main [
  ...plugins: string  # Plugins to install, named without the `nu_plugin_` prefix (default: all)
  --dir: string       # Directory to install into; pass the same one to uninstall
  --from: string      # Directory that contains the executables (default: this script's directory)
  --uninstall         # Unregister and delete the plugins
] {
  try {
    if '' in [$dir $from] { fail "--dir and --from cannot be empty" }
    let directory = (resolve-path ($dir | default (default-directory)))
    let source = (resolve-path ($from | default ($env.CURRENT_FILE | path expand | path dirname)))
    let requested = ($plugins | str replace --regex '^nu_plugin_' '' | str replace --all '-' '_')
    if $uninstall { uninstall $requested $source $directory } else { install $requested $source $directory }
  } catch {|error|
    print --stderr $error.msg
    exit 1
  }
}

def install [requested: list<string>, source: string, directory: string] {
  let found = (list-executables $source)
  if ($found | is-empty) { fail $"Found no nu_plugin_ executables in ($source)" }
  let names = (select-names $requested $found.name)
  let registry = (registry-path)
  let before = (read-registry $registry)
  let plugins = ($found | where name in $names | insert target {|it| $directory | path join ($it.path | path basename) })
  let foreign_files = ($plugins | where {|it| $it.path != $it.target and (exists $it.target) and not (is-our-plugin $it.target) })

  with-staging [$directory ($registry | path dirname)] {
    mut replacements = []
    for plugin in $plugins { $replacements = ($replacements | append (stage-plugin $plugin ($plugin in $foreign_files))) }
    apply-replacements $replacements { edit-registry $registry add $plugins.target }
  }

  for plugin in $plugins { print $"Installed ($plugin.target)" }
  for plugin in $foreign_files { report-renamed $plugin.target }
  report-replaced $before $plugins
  report-hidden (read-registry $registry) $names
  report-leftovers $directory
  print "Restart Nushell to use them."
  report-unbridged $registry
}

def uninstall [requested: list<string>, source: string, directory: string] {
  let names = if ($requested | is-empty) { $PLUGINS } else {
    select-names $requested ($PLUGINS | append (list-executables $source).name | uniq)
  }
  let registry = (registry-path)
  let found = (list-executables $directory | where name in $names)
  let files = ($found | where {|it| is-our-plugin $it.path }).path
  let foreign_files = ($found.path | where {|path| $path not-in $files })
  # An entry may name one of these files through a link, and the file may be gone already.
  let stems = ($names | each {|name| $"nu_plugin_($name)" })
  let is_removed = {|path| follow-links $path | any {|step|
    ($step | path dirname) == $directory and ($step | path parse).stem in $stems and $step not-in $foreign_files
  } }
  # Match by path too, so that another plugin that now has the same name stays registered.
  let registered = (read-registry $registry | where {|it| $it.name in $names and (do $is_removed $it.filename) })

  # Plugins that run through the bridge could no longer start once the bridge is deleted.
  let bridged = (read-registry $registry | where {|it|
    $it.shell? != null and (do $is_removed $it.shell) and $it.name not-in $registered.name
  })

  # Delete the files first: on a full disk, that frees the space needed to write the registry.
  for path in $files { delete-executable $path }
  if ($registered | is-not-empty) {
    with-staging [($registry | path dirname)] { edit-registry $registry rm $registered.name }
    print $"Unregistered ($registered.name | str join ', ')"
  }
  report-plugin-use $registered.name
  for plugin in $bridged { remove-from-bridge $registry $plugin }
  for path in $files { if (exists (backup-path $path)) { report-renamed $path } }
  for path in $foreign_files { print $"Skipped ($path): it is not a ($PROJECT) plugin" }
  if ($found | is-empty) and ($registered | is-empty) and ($bridged | is-empty) { print $"Nothing to remove in ($directory)" }
  clean-staging $directory
  report-leftovers $directory
  if (is-default-directory $directory) { remove-if-empty $directory }
}

# Registers a bridged plugin without the bridge, whether or not it can run on this Nushell that way.
def remove-from-bridge [registry: string, plugin: record] {
  let edit = {|verb, subject| with-staging [($registry | path dirname)] { edit-registry $registry $verb [$subject] } }
  if (try { do $edit add $plugin.filename; true } catch { false }) {
    print $"Registered ($plugin.name) directly, because it is compatible with this Nushell"
  } else {
    # Keep the plugin registered, because Nushell rejects a whole config file that has `plugin use` of an unknown name.
    do $edit unbridge $plugin.name
    print $"($plugin.name) is registered without the bridge again, and needs a build for this Nushell: ($plugin.filename)"
  }
}

def select-names [requested: list<string>, known: list<string>] {
  for name in $requested {
    if $name not-in $known { fail $"Unknown plugin ($name); choose from ($known | str join ', ')" }
  }
  if ($requested | is-empty) { $known } else { $requested }
}

def list-executables [directory: string] {
  if ($directory | path type) != dir { return [] }
  list-names $directory | parse --regex '^(?<file>nu_plugin_(?<name>\w+)(?:\.exe)?)$'
  | each {|it| {name: $it.name, path: ($directory | path join $it.file)} }
}

# A --dir directory may contain another author's plugin with the same file name. Ours are recognized by their --help.
def is-our-plugin [path: string] {
  (is-default-directory ($path | path dirname)) or (run-help $path).stdout =~ '^nu_plugin_\w+ \S+, a plugin for Nushell'
}

def backup-path [path: string] { $"($path).before-($PROJECT)" }

def report-renamed [path: string] {
  let undo = $"mv --force (backup-path $path | to nuon) ($path | to nuon); plugin add ($path | to nuon)"
  print $"A different file at ($path) was renamed to make room. To restore it: ($undo)"
}

# ---- Checking a new copy ----

# Copies a plugin to the staging directory and checks that it starts. Returns a list of at most one replacement for
# `apply-replacements`; the list is empty if the plugin is already in place.
def stage-plugin [plugin: record, replaces_foreign_file: bool] {
  if $plugin.path == $plugin.target {
    check-starts $plugin.path $plugin.path
    return []
  }
  let staged = (staging-directory ($plugin.target | path dirname) | path join ($plugin.target | path basename))
  let backup = if $replaces_foreign_file { backup-path $plugin.target } else { $"($staged).old" }
  if (exists $backup) { fail $"Cannot back up ($plugin.target) because ($backup) already exists; move one of them" }
  if ($plugin.target | path type) == dir { fail $"($plugin.target) is a directory; move it or choose another --dir" }
  copy-verified $plugin.path $staged
  # Some archive tools drop the executable permission.
  if $nu.os-info.name != windows { try { ^chmod +x $staged | complete | ignore } }
  check-starts $staged $plugin.path
  [{staged: $staged, target: $plugin.target, backup: $backup, is_ours: (not $replaces_foreign_file)}]
}

# `cp` can print an error and still succeed, so the copy is compared with the original.
def copy-verified [from: string, to: string] {
  let outcome = (run-captured 'cp $env.FROM $env.TO' {FROM: $from, TO: $to})
  let is_copied = ($outcome.exit_code == 0 and (exists $to))
  if not $is_copied or (open --raw $from | into binary) != (open --raw $to | into binary) {
    fail $"Cannot copy ($from | path basename) to ($to | path dirname --num-levels 2): (summarize-error $outcome.stderr)"
  }
}

def run-help [path: string] {
  try {
    '' | run-external $path '--help' | complete
  } catch {|error| {stdout: '', stderr: $"($error.msg)\n($error.debug)", exit_code: 127} }
}

def check-starts [path: string, original: string] {
  let outcome = (run-help $path)
  if $outcome.exit_code != 0 { fail $"Cannot start ($path | path basename): (diagnose-start-failure $path $original $outcome)" }
}

# Explains why an executable did not start. This is not checked in advance, since an emulator may run a foreign build.
def diagnose-start-failure [path: string, original: string, outcome: record] {
  let build = (executable-target $path)
  let machine = (host-target)
  let is_quarantined = (try { (^xattr -p com.apple.quarantine $path | complete).exit_code == 0 } catch { false })
  if $build != null and ($build | str replace '-musl' '') != ($machine | str replace '-musl' '') {
    $"it is built for ($build), and this machine is ($machine)"
  } else if $build != null and not (has-loader $path) {
    $"it is built for ($build), whose loader (loader-path $path) is missing; this machine is ($machine)"
  } else if $outcome.stderr =~ 'libstdc\+\+|libgcc_s' {
    "it needs libstdc++; on Alpine, run `apk add libstdc++`"
  } else if $is_quarantined {
    $"macOS has quarantined it; if you trust the download, run: xattr -d -r com.apple.quarantine ($original | path dirname | to nuon)"
  } else if $outcome.stderr =~ '(?i)not executable|permission ?denied' {
    "programs may not run from that directory, as on a noexec mount; choose another with --dir"
  } else if $outcome.exit_code == -9 and $nu.os-info.name == macos {
    $"it may be damaged, or macOS may have rejected its signature; unpack it again, or run: codesign --force --sign - ($original | to nuon)"
  } else if $outcome.exit_code == -4 {
    "this processor lacks an instruction that it needs"
  } else {
    let output = if ($outcome.stderr | str trim | is-empty) { $"exit code ($outcome.exit_code)" } else { summarize-error $outcome.stderr }
    $"it may be damaged, so unpack it again \(($output)\)"
  }
}

def read-header [path: string] { open --raw $path | into binary | first 4096 }

# Returns the target (such as linux-x64) that an executable's ELF, Mach-O or PE header describes, or null.
def executable-target [path: string] {
  let hex = (try { read-header $path | encode hex } catch { '' })
  let matches = ([
    [header target];
    ['^7F454C46.{28}3E00' linux-x64] ['^7F454C46.{28}B700' linux-arm64]
    ['^CFFAEDFE07000001' darwin-x64] ['^CFFAEDFE0C000001' darwin-arm64]
    ['^4D5A.*504500006486' windows-x64] ['^4D5A.*5045000064AA' windows-arm64]
  ] | where {|it| $hex =~ $it.header })
  if ($matches | is-empty) { return null }
  $matches.0.target + (if (loader-path $path) =~ musl { '-musl' } else { '' })
}

def loader-path [path: string] {
  read-header $path | decode latin1 | parse --regex '(?<path>/lib\w*/ld-[\w.-]+)' | get path | get 0? | default ''
}

def has-loader [path: string] {
  let loader = (loader-path $path)
  $loader == '' or ($loader | path exists)
}

def host-target [] {
  let system = ($nu.os-info.name | str replace macos darwin)
  let processor = ($nu.os-info.arch | str replace x86_64 x64 | str replace aarch64 arm64)
  # Nushell is often linked statically, so /bin/sh is used to detect the system's C library.
  let is_musl = ($system == linux and (try { (loader-path /bin/sh) =~ musl } catch { false }))
  $"($system)-($processor)(if $is_musl { '-musl' })"
}

# ---- Changing files ----

# This run's staging directory. It is inside the destination, so that moving a file out of it is an atomic rename.
def staging-directory [directory: string] { $directory | path join $".($PROJECT)-($nu.pid)" }

# Runs `work` with a staging directory in each directory. Directories created on the way are removed if `work` fails.
def with-staging [directories: list<string>, work: closure] {
  let created = ($directories | each {|directory| missing-ancestors $directory } | flatten | uniq | sort --reverse)
  let failure = (try {
    for directory in $directories {
      clean-staging $directory
      create-staging $directory
    }
    do $work
    null
  } catch {|error| $error.msg })
  for directory in $directories { clean-staging $directory }
  if $failure != null {
    for directory in $created { remove-if-empty $directory }
    fail $failure
  }
}

# On 0.98, `mkdir` resets the permissions of an existing directory, so it is only called with a new path.
def create-staging [directory: string] {
  # Windows would report only that the path was not found.
  let existing = (missing-ancestors $directory | path dirname | prepend $directory | last)
  if ($existing | path type) == file { fail $"Cannot write to ($directory): part of the path is a file, not a directory" }
  try { mkdir (staging-directory $directory) } catch {|error| fail $"Cannot write to ($directory): (summarize-error $"($error.msg)\n($error.debug)")" }
}

# Deletes this run's staging directory, and stale ones. A run leaves one behind if it is killed, or if Windows does not
# let it delete a running plugin.
def clean-staging [directory: string] {
  for path in (list-leftovers $directory) {
    run-captured 'rm --recursive --permanent $env.DIRECTORY' {DIRECTORY: $path} | ignore
  }
}

# Returns this run's staging directory, if it exists, and those of runs that have ended.
def list-leftovers [directory: string] {
  let names = (try { list-names $directory } catch { [] })
  $names | parse --regex '^(?<name>\.(?<project>.+)-(?<pid>\d+))$' | where {|it|
    $it.project == $PROJECT and (try { ($it.pid | into int) == $nu.pid or ($it.pid | into int) not-in (ps).pid } catch { false })
  } | each {|it| $directory | path join $it.name }
}

def report-leftovers [directory: string] {
  for path in (list-leftovers $directory) {
    print $"Old plugin files remain in ($path), because they are still running or cannot be deleted."
    print $"  Close every Nushell, then run this installer again, or: rm --recursive --permanent ($path | to nuon)"
  }
}

# Replaces files by renaming, since a running executable cannot be overwritten. If a rename or `finish` fails, every
# replacement is rolled back.
def apply-replacements [replacements: list, finish: closure] {
  try {
    for replacement in $replacements {
      if (exists $replacement.target) and not ($replacement.is_ours and (try-hard-link $replacement.target $replacement.backup)) {
        move-file $replacement.target $replacement.backup
      }
      move-file $replacement.staged $replacement.target
    }
    do $finish
  } catch {|error|
    for replacement in $replacements { roll-back $replacement }
    fail $error.msg
  }
}

def roll-back [replacement: record] {
  let is_placed = not (exists $replacement.staged)
  if $is_placed and ($nu.os-info.name == windows or not (exists $replacement.backup)) {
    move-file $replacement.target $replacement.staged
  }
  if (exists $replacement.backup) and ($is_placed or not (exists $replacement.target)) {
    move-file $replacement.backup $replacement.target
  }
}

# Backs up a file as a hard link, and returns whether that worked. The original then stays in place until it is
# replaced, so a working plugin remains even if the installer is killed.
def try-hard-link [path: string, name: string] {
  if $nu.os-info.name == windows or ($path | path type) != file { return false }
  try { (^ln $path $name | complete).exit_code == 0 } catch { false }
}

def move-file [from: string, to: string] {
  let output = (try { mv --force $from $to; '' } catch {|error| $"($error.msg)\n($error.debug)" })
  if (exists $from) { fail $"Cannot move ($from) to ($to): (summarize-error $output)" }
}

def delete-executable [path: string] {
  let output = (run-captured 'rm --permanent $env.FILE' {FILE: $path}).stderr
  if not (exists $path) {
    print $"Removed ($path)"
    return
  }
  if $nu.os-info.name != windows { fail $"Cannot delete ($path): (summarize-error $output)" }
  # Windows cannot delete a running executable, but can rename it.
  create-staging ($path | path dirname)
  move-file $path (staging-directory ($path | path dirname) | path join ($path | path basename))
  print $"Moved ($path) aside, because Windows cannot delete a running program"
}

def remove-if-empty [directory: string] {
  try { if (list-names $directory | is-empty) { rm --permanent $directory } }
}

# ---- The registry ----

# Edits a copy of the registry, then renames it into place. `plugin add` truncates the file before writing it, so on
# a full disk an edit in place would lose every plugin. `verb` is add, rm or unbridge.
def edit-registry [registry: string, verb: string, subjects: list<string>] {
  let draft = (staging-directory ($registry | path dirname) | path join plugin.msgpackz)
  let code = if $verb == unbridge { $UNBRIDGE } else { $"plugin ($verb) --plugin-config $env.DRAFT $env.SUBJECT" }
  let lock_file = (acquire-lock $registry)
  let failure = (try {
    if (exists $registry) { copy-verified $registry $draft }
    for subject in $subjects {
      # Refresh the lock file's modification time, so that other writers do not consider it stale.
      '' | save --force $lock_file
      let outcome = (run-captured $code {DRAFT: $draft, SUBJECT: $subject})
      let is_complete = (try { open --raw $draft | from msgpackz | is-not-empty } catch { false })
      if $outcome.exit_code != 0 or not $is_complete {
        fail $"Cannot update ($subject | path basename) in ($registry): (summarize-error $outcome.stderr)"
      }
    }
    move-file $draft $registry
    null
  } catch {|error| $error.msg })
  delete-lock-file $lock_file
  if $failure != null { fail $failure }
}

# Locks the registry in the same way as `evergreen add`: create a lock file beside it, and proceed if there is no other.
# Otherwise remove it and retry. The `.turn-PID` suffix must stay, because released versions look for it.
def acquire-lock [registry: string] {
  let prefix = $"($registry | path basename).turn-"
  let lock_file = $"($registry).turn-($nu.pid)"
  loop {
    try { '' | save --force $lock_file } catch {|error| fail $"Cannot write ($lock_file): (summarize-error $"($error.msg)\n($error.debug)")" }
    let others = (do { cd ($registry | path dirname); ls --all }
      | where {|it| $it.name | str starts-with $prefix }
      | insert pid {|it| try { $it.name | str replace $prefix '' | into int } catch { $nu.pid } }
      | where pid != $nu.pid)
    if ($others | is-empty) { break }
    delete-lock-file $lock_file
    # `ps` can fail if a process exits while it runs. In that case, assume that every owner is still running.
    # On Windows it has no status column.
    let running = (try { (ps --long | where {|it| $it.status? != Zombie }).pid } catch { $others.pid })
    # A lock file is stale if its owner has exited. After a minute, assume that the PID was reused by another program.
    let stale = ($others | where {|it|
      $it.pid not-in $running or ((date now) - ($it.modified? | default (date now)) | math abs) > 1min
    })
    for lock in $stale { delete-lock-file $"($registry).turn-($lock.pid)" }
    sleep ((random int 10..100) * 1ms)
  }
  $lock_file
}

def delete-lock-file [path: string] {
  run-captured 'rm --force --permanent $env.FILE' {FILE: $path} | ignore
}

def read-registry [registry: string] {
  if not (exists $registry) { return [] }
  try {
    let bytes = (open --raw $registry | into binary)
    if ($bytes | bytes length) == 0 { [] } else { $bytes | from msgpackz | get plugins }
  } catch { fail $"Cannot read the plugin registry ($registry); if it is damaged, rename or delete it" }
}

def report-replaced [before: list, plugins: list] {
  for plugin in $plugins {
    for old in ($before | where {|it| $it.name == $plugin.name and $plugin.target not-in (follow-links $it.filename) }) {
      let shell = if $old.shell? != null { $"--shell ($old.shell | to nuon) " } else { '' }
      let undo = if (exists $old.filename) { $"To restore it: plugin add ($shell)($old.filename | to nuon)" } else {
        "That file no longer exists."
      }
      print $"Replaced the registered plugin ($old.name), which was ($old.filename). ($undo)"
    }
  }
}

# Lists the plugins that `evergreen add --all` would bridge, found by running it on a copy of the registry.
def report-unbridged [registry: string] {
  let before = (read-registry $registry)
  let bridge = ($before | where name == evergreen and name in $PLUGINS).filename
  let direct = ($before | where {|it| $it.name not-in $PLUGINS and $it.shell? == null }).name
  if ($bridge | is-empty) or ($direct | is-empty) { return }
  let directory = ($registry | path dirname)
  let draft = (staging-directory $directory | path join plugin.msgpackz)
  let names = (try {
    create-staging $directory
    copy-verified $registry $draft
    let code = 'plugin use --plugin-config plugin.msgpackz evergreen; evergreen add --all --plugin-config plugin.msgpackz'
    do { cd (staging-directory $directory); run-captured $code {} } | ignore
    (read-registry $draft | where {|it| $it.name in $direct and $it.shell? != null }).name
  } catch { [] })
  clean-staging $directory
  if ($names | is-empty) { return }
  let verb = if ($names | length) == 1 { 'is' } else { 'are' }
  print $"($names | length) of your other plugins ($verb) stale, or will be after an upgrade of Nushell: ($names | str join ', ')."
  print "To keep them working, run this once: evergreen add --all"
}

# Warns about `plugin use` of a removed plugin, which makes Nushell reject the whole config file.
def report-plugin-use [names: list<string>] {
  let files = ([(try { $nu.config-path }) (try { $nu.env-path })] | compact)
  for file in $files {
    let text = (try { open --raw $file | decode utf-8 } catch { '' })
    for name in ($names | where {|name| $text =~ $"\(?m)^[^#\\n]*plugin\\s+use\\s.*\(\\b|nu_plugin_)($name)\\b" }) {
      print $"Take `plugin use ($name)` out of ($file), or Nushell will reject that file."
    }
  }
}

# Reports commands that two plugins both define. Nushell loads the registry in order, so the later plugin wins.
def report-hidden [entries: list, names: list<string>] {
  let loaded = ($entries | each {|it| {name: $it.name, commands: ($it.commands? | default [] | get sig.name)} })
  for later in ($loaded | enumerate) {
    let winner = $later.item
    for loser in ($loaded | first $later.index | where {|it| $it.name in $names or $winner.name in $names }) {
      let hidden = ($loser.commands | where {|command| $command in $winner.commands })
      if ($hidden | is-empty) { continue }
      print $"The plugin ($winner.name) hides these commands of ($loser.name): ($hidden | sort | str join ', ')."
      print $"  To use the commands of ($loser.name), put `plugin use ($loser.name)` in config.nu, or run `plugin rm ($winner.name)`."
    }
  }
}

# ---- Paths ----

# `$nu.plugin-path` is missing under `nu -n`, and on some releases when the config directory does not exist.
def registry-path [] {
  let known = (try { $nu.plugin-path | path expand })
  resolve-path ($known | default (user-directory XDG_CONFIG_HOME APPDATA .config | path join nushell plugin.msgpackz))
}

def default-directory [] { user-directory XDG_DATA_HOME LOCALAPPDATA .local/share | path join $PROJECT }

# Only this project writes to the default directory. If that is a symlink, its target may contain the user's files.
def is-default-directory [directory: string] { (default-directory | path type) == dir and $directory == (resolve-path (default-directory)) }

def user-directory [xdg: string, windows: string, unix: string] {
  let variables = ($env | transpose name value | where name in [$xdg $windows] and value != '')
  let chosen = ($variables | where name == $xdg)
  if ($chosen | is-not-empty) { return $chosen.0.value }
  match $nu.os-info.name {
    windows => $variables.0.value
    macos => ('~/Library/Application Support' | path expand)
    _ => ('~' | path expand | path join $unix)
  }
}

# Resolves symlinks as the registry does. `path expand` alone resolves none if the end of the path does not exist.
def resolve-path [path: string] {
  let full = ($path | path expand)
  if (missing-ancestors $full | is-empty) { return $full }
  resolve-path ($full | path dirname) | path join ($full | path basename)
}

# Returns the path with its directory resolved, and then each link's target in turn, even if the last one is missing.
def follow-links [path: string] {
  mut steps = []
  mut next = $path
  loop {
    let step = (resolve-path ($next | path dirname) | path join ($next | path basename))
    if $step in $steps { break }
    $steps = ($steps | append $step)
    if (try { $step | path type }) != symlink { break }
    $next = ($step | path dirname | path join (ls --long --directory $step).0.target)
  }
  $steps
}

# Returns the path and its ancestors, as far as they do not exist.
def missing-ancestors [path: string] {
  let parent = ($path | path dirname)
  if (exists $path) or $parent in ['' $path] { [] } else { [$path] | append (missing-ancestors $parent) }
}

def exists [path: string] { try { $path | path exists --no-symlink } catch { false } }

def list-names [directory: string] {
  cd $directory
  ls --all | get name
}

# ---- Errors ----

# Runs code in a child Nushell, to capture what it and its plugins print. Values are passed as environment variables,
# so they are never parsed as code.
def run-captured [code: string, values: record] {
  let script = (['try {' $code '} catch {|error| print --stderr $error.msg $error.debug; exit 1 }'] | str join ' ')
  with-env $values { run-external $nu.current-exe '--no-config-file' '--commands' $script | complete }
}

# Reduces a failed command's output to one line. The wording of these errors varies by release and operating system.
def summarize-error [output: string] {
  let known = ([
    [pattern text];
    ['(?i)no space left|not enough space|storage ?full' 'the disk is full']
    ['(?i)quota ?exceeded' 'the disk quota is used up']
    ['(?i)read-?only ?file ?system|write protected' 'the file system is read-only']
    ['(?i)permission ?denied|access is denied' 'permission denied']
    ['(?i)not ?a ?directory|(file|already) ?exists' 'part of the path is a file, not a directory']
  ] | where {|it| $output =~ $it.pattern })
  $known.text | append ($output | lines | str trim | where {|line| $line != '' }) | get 0? | default 'the operation did not complete'
}

def fail [message: string] {
  error make --unspanned {msg: $message}
}
