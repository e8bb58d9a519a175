"""The subcommands of `esn2`. Each imports what it needs as it runs: `esn2 fit` loads no Panel."""
