"""The refined method: a mixture of motifs on a Markov background. See docs/refined-method.md."""
