"""Formulas as people type them: read into a tree, which is evaluated and typeset. Nothing typed is ever run."""
