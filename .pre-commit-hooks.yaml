- id: kwfix
  name: kwfix
  description: Repair how Python code passes keyword arguments.
  entry: kwfix --force-exclude
  language: node
  types_or: [python, pyi, jupyter]
  # kwfix has threads of its own.
  require_serial: true
  minimum_pre_commit_version: 2.9.2

- id: kwfix-check
  name: kwfix --check
  description: Fail on any finding, with or without a fix, and change nothing.
  entry: kwfix --check --force-exclude
  language: node
  types_or: [python, pyi, jupyter]
  require_serial: true
  minimum_pre_commit_version: 2.9.2
