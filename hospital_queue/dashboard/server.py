"""What the server process needs, once."""

import sys

import streamlit as st
from starlette.formparsers import MultiPartParser

from ..engine.warm_up import warm_up_in_background


@st.cache_resource(show_spinner=False, max_entries=1)
def prepare() -> None:
    """Keep uploads off the disk, and start compiling if that is needed."""
    # Streamlit's web server puts any upload over 1 MB in a temporary file. Patient data must never reach the disk.
    MultiPartParser.spool_max_size = sys.maxsize
    warm_up_in_background()
