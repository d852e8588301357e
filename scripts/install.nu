#!/usr/bin/env nu

# Copy the nu-evergreen plugins to a per-user folder, and register them with this Nushell.
#
# It is safe to run again, also while the plugins are in use.
def main [
  ...plugins: string  # Which ones, such as `len` or `str_tools`; all if left out
  --dir: string       # Where they go; give it again to uninstall
  --from: string      # The folder that holds the executables; by default this script's own
  --uninstall         # Unregister and delete them instead
] {
  let folder = ($dir | default (data-home | path join nu-evergreen) | path expand)
  let wanted = ($plugins | str replace --regex '^nu_plugin_' '' | str replace --all '-' '_')
  if $uninstall {
    uninstall $wanted $folder
  } else {
    install $wanted ($from | default $env.FILE_PWD | path expand) $folder
  }
}

def install [wanted: list<string>, source: string, folder: string] {
  let found = (executables $source)
  if ($found | is-empty) { fail $"There are no nu_plugin_ executables in ($source)" }
  for name in $wanted {
    if $name not-in $found.name { fail $"There is no plugin ($name); choose from ($found.name | str join ', ')" }
  }
  let registry = (registry)
  # Without its folder, `plugin add` fails on 0.98.
  mkdir ($registry | path dirname) $folder

  for plugin in ($found | only $wanted) {
    let target = ($folder | path join ($plugin.path | path basename))
    if $plugin.path != $target { replace $plugin.path $target }
    plugin add --plugin-config $registry $target
    print $"Installed ($target)"
  }
  print "Restart Nushell to use them."
}

def uninstall [wanted: list<string>, folder: string] {
  # A folder of the user's choice may hold other people's plugins.
  let names = if ($wanted | is-empty) { [len str_tools ulid] } else { $wanted }
  let found = (executables $folder | only $names)
  if ($found | is-empty) { print $"Nothing to remove in ($folder)" }
  let registry = (registry)
  for plugin in $found {
    # By path, so that another plugin that has since taken the name stays registered.
    if (registered $registry $plugin.path) { plugin rm --plugin-config $registry $plugin.name }
    discard $plugin.path
    print $"Removed ($plugin.path)"
  }
  if ($found | is-not-empty) and (ls --all $folder | is-empty) { rm --permanent $folder }
}

def only [names: list<string>] {
  where {|plugin| ($names | is-empty) or $plugin.name in $names }
}

def executables [folder: string] {
  if not ($folder | path exists) { return [] }
  cd $folder
  ls | get name | parse --regex '^(?<file>nu_plugin_(?<name>\w+)(?:\.exe)?)$'
  | each {|it| {name: $it.name, path: ($folder | path join $it.file)} }
}

# A running executable cannot be written to, but another can be renamed into its place.
def replace [source: string, target: string] {
  let fresh = $"($target).new"
  cp $source $fresh
  if $nu.os-info.name == windows and ($target | path exists) { discard $target }
  mv --force $fresh $target
}

# Windows will not delete a running executable, but lets it be renamed. The next run clears that away.
def discard [path: string] {
  let old = $"($path).old"
  if ($old | path exists) { try { rm --permanent $old } }
  try { rm --permanent $path } catch { mv --force $path $old }
}

def registered [registry: string, path: string] {
  ($registry | path exists) and $path in (open --raw $registry | from msgpackz | get plugins.filename)
}

# `$nu` has no registry under `nu -n`, nor on some releases while the configuration folder is missing.
def registry [] {
  let known = (try { $nu.plugin-path | path expand })
  $known | default (config-home | path join nushell plugin.msgpackz)
}

def config-home [] { home-for XDG_CONFIG_HOME APPDATA .config }

def data-home [] { home-for XDG_DATA_HOME LOCALAPPDATA .local/share }

def home-for [xdg: string, windows: string, unix: string] {
  let variables = ($env | transpose name value | where name in [$xdg $windows] and value != '')
  let chosen = ($variables | where name == $xdg)
  if ($chosen | is-not-empty) { return $chosen.0.value }
  match $nu.os-info.name {
    windows => $variables.0.value
    macos => ('~/Library/Application Support' | path expand)
    _ => ('~' | path expand | path join $unix)
  }
}

def fail [message: string] {
  error make --unspanned {msg: $message}
}
