"""Where the dashboard's pages and the sample cases are: in the checkout, or inside an installed package."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
ROOT = _PACKAGE / "_bundled" if (_PACKAGE / "_bundled" / "app.py").exists() else _PACKAGE.parent
SAMPLES = ROOT / "sample_cases"
