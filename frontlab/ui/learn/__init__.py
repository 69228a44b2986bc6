"""The Learn page: lessons to read, handle and predict."""

from frontlab.ui.learn.page import LearnPage

__all__ = ["LearnPage"]
