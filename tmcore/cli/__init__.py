"""The `tmcore` command. Modules here import the engine late, so that errors come at once."""
