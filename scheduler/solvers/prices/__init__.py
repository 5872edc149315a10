"""The price bound: small shortest-path problems that prices tie together. See docs/engine.md."""
