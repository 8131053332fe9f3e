"""What HTML pages share: templates that escape all text, and pictures held in the page."""

import base64
import io
from pathlib import Path

import jinja2
from matplotlib.figure import Figure


def page_environment() -> jinja2.Environment:
    return jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )


def embedded(figure: Figure, dots_per_inch: int = 150) -> str:
    """The figure as the address of an image."""
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=dots_per_inch)
    return f"data:image/png;base64,{base64.b64encode(buffer.getvalue()).decode()}"
