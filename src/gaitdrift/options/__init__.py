"""Every option, declared once. The checks of a study file, config.yaml and docs/options.md all derive from here."""
