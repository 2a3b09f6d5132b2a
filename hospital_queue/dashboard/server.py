"""What the server process needs, once."""

import gc

import streamlit as st
from starlette.formparsers import MultiPartParser

from ..model.warm_up import warm_up_in_background


@st.cache_resource(show_spinner=False, max_entries=1)
def prepare() -> None:
    # Streamlit's web server puts any upload over 1 MB in a temporary file. Patient data must never reach the disk.
    MultiPartParser.spool_max_size = 2**62
    warm_up_in_background()


@st.cache_resource(show_spinner=False, max_entries=1)
def settle() -> None:
    """Streamlit collects garbage after every run. Once a page has loaded the libraries, spare it from walking them."""
    gc.freeze()
