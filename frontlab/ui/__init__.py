"""The explorer. Importing this package must not import Panel: the worker lives here too."""
