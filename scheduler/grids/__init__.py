"""The dashboard's editable tables, and how typed text becomes a case. Nothing here draws."""
