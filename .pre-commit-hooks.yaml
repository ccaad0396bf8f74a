# Formats are told by content and workbooks are binary, so every file is passed. The `--` keeps a
# file's name from being read as a flag; if you set `args`, end them with it.
- id: connlint
  name: connlint
  description: Finds passwords in data connection files. pre-commit builds connlint from source.
  entry: connlint scan
  args: ["--"]
  language: rust
  types: [file]
  require_serial: true

- id: connlint-installed
  name: connlint
  description: The same, with the connlint that is already on the PATH.
  entry: connlint scan
  args: ["--"]
  language: system
  types: [file]
  require_serial: true

- id: connlint-fix
  name: connlint fix
  description: Removes passwords where that is safe, and fails on what is left. pre-commit builds connlint from source.
  entry: connlint fix --write
  args: ["--"]
  language: rust
  types: [file]
  require_serial: true
