"""The Problems page: write a problem in formulas, try it, and keep it."""

from frontlab.ui.editor.page import EditorPage

__all__ = ["EditorPage"]
