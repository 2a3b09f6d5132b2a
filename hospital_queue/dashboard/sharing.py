"""The link, the report, the workbook and the scenario file."""

from functools import partial
from urllib.parse import parse_qs, urlsplit

import streamlit as st

from ..display.documents.section import Context
from ..display.widgets import state
from ..display.widgets.elements import download_button
from ..features.what_if.comparing.page import save_button
from ..report.assembly import gather, report_html, report_workbook
from ..scenario.links import FINGERPRINT, LOCAL_ADDRESS, to_link


def show(page: str) -> None:
    """The Report and Share buttons of a page."""
    scenario, address = state.scenario(), st.context.url or LOCAL_ADDRESS + page
    report = partial(gather, scenario, Context(list(state.visit().kept), state.visit().levers), address)
    download_button("Report", lambda: report_html(report()), f"{scenario.kind.clinic}-report.html", "description")
    with st.popover("Share", icon=":material/share:"):
        st.markdown(f"**Link to this {scenario.kind.clinic}**")
        st.code(link := to_link(scenario, address), language=None, wrap_lines=True, width=420)
        if urlsplit(address).hostname in ("localhost", "127.0.0.1"):
            st.caption("It opens for a colleague who runs the app too. The report opens anywhere.", width=420)
        if FINGERPRINT in parse_qs(urlsplit(link).query):
            st.caption(
                "It is too long for a link, which opens only in this browser: send the scenario file.", width=420
            )
        with st.container(horizontal=True):
            name = f"{scenario.kind.clinic}-report.xlsx"
            download_button("Excel workbook", lambda: report_workbook(report()), name, "table")
            save_button("save from share")
