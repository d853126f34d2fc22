"""The linear system: condensed, ordered, factorised and solved."""
