"""The dashboard's own browser code: the modules in assets/, served as they are, and their place on a page."""

from hashlib import sha256
from pathlib import Path
from typing import Any

import plotly
import streamlit as st
from starlette.requests import Request
from starlette.responses import FileResponse, Response
from starlette.routing import Route

from scheduler.charts.with_plotly import ZOOM_SCRIPT

ASSETS = Path(__file__).with_name("assets")
_OURS = [*sorted(ASSETS.glob("*.js")), ZOOM_SCRIPT]
_SERVED = {path.name: path for path in [*_OURS, Path(plotly.__file__).parent / "package_data" / "plotly.min.js"]}
_VERSION = sha256(b"".join([plotly.__version__.encode(), *(path.read_bytes() for path in _OURS)])).hexdigest()[:12]

# Streamlit's own script shows where the dashboard is served from. A tab left open through an upgrade starts afresh.
_LOADER = """
if ((window.blockoutVersion ??= "{version}") !== "{version}") location.reload();
const home = document.querySelector('script[src*="static/js/"]').src;
const loading = import(new URL("../../_blockout/{version}/{name}.js", home));
export default async (component) => (await loading).default(component);
"""


def component(name: str, key: str, data: dict[str, Any], **callbacks: Any) -> Any:
    """Run assets/NAME.js here, with this data. Returns what it has reported."""
    script = _LOADER.format(version=_VERSION, name=name)
    return st.components.v2.component(name, js=script, isolate_styles=False)(key=key, data=data, **callbacks)


def _script(request: Request) -> Response:
    if (path := _SERVED.get(request.path_params["name"])) is None:
        return Response(status_code=404)
    return FileResponse(path, media_type="text/javascript", headers={"Cache-Control": "max-age=31536000, immutable"})


ROUTES = [Route("/{base:path}_blockout/{version}/{name}", _script)]
