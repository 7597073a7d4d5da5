# Hooks for pre-commit. They run the c2copt that is installed; see docs/workflow.md.
- id: c2copt
  name: c2copt
  description: Renew the optimized code in C files
  entry: c2copt -i
  language: system
  files: \.c$
  require_serial: true
- id: c2copt-check
  name: c2copt --check
  description: Fail if the optimized code in a C file is stale
  entry: c2copt --check
  language: system
  files: \.c$
  require_serial: true
