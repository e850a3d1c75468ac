"""The refined method: a mixture of motifs over a GC-matched background. See docs/refined-method.md."""
