"""One module a command: `configure(parser)` adds its options, `execute(arguments)` runs it."""
