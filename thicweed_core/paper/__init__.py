"""The figures of the THiCweed papers, for any data sets. docs/figures.md describes each."""
